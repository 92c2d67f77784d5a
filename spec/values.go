package spec

import (
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A value converts between the text of a key and its field in a Spec.
type value interface {
	// parse sets the field. Its error reads as a sentence after the key's name.
	parse(s *Spec, text string) error
	// format returns text that parses to the field, or "" if the field is zero.
	format(s *Spec) string
	schema() object
}

// whole is an integer from 1 to limit.
type whole struct {
	field  func(*Spec) *int
	limit  int
	wayOut string
}

func (w whole) parse(s *Spec, text string) (err error) {
	*w.field(s), err = parseCount(text, w.limit, w.wayOut)
	return err
}

func (w whole) format(s *Spec) string { return unlessZero(*w.field(s)) }

func (w whole) schema() object { return object{"type": "integer", "minimum": 1, "maximum": w.limit} }

// lengths is the value of the key input.
type lengths struct{}

// thousandsComma matches 1,024, which is a number and also a list.
var thousandsComma = regexp.MustCompile(`^\d{1,3}(,\d{3})+$`)

func (lengths) parse(s *Spec, text string) error {
	if thousandsComma.MatchString(text) {
		return fmt.Errorf("%s is ambiguous: write a length without commas, or a list in brackets", show(text))
	}
	items := splitList(text)
	if len(items) > sketch.MaxPlainDegree {
		return fmt.Errorf("lists %d vectors, above the limit of %d on the degree: use fewer",
			len(items), sketch.MaxPlainDegree)
	}
	var total int64
	for _, item := range items {
		n, err := parseCount(strings.TrimSpace(item), maxInput, "reduce the dimension first")
		if err != nil {
			return err
		}
		s.Input, total = append(s.Input, n), total+int64(n)
	}
	if total > maxInput {
		return fmt.Errorf("adds up to %d, above the limit of %d: reduce the dimensions first", total, maxInput)
	}
	return nil
}

func (lengths) format(s *Spec) string {
	switch len(s.Input) {
	case 0:
		return ""
	case 1:
		return strconv.Itoa(s.Input[0])
	}
	return formatList(s.Input)
}

func formatList[T any](items []T) string { return strings.ReplaceAll(fmt.Sprint(items), " ", ", ") }

// splitList reads "[a, b]" and "a,b" alike.
func splitList(text string) []string {
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		text = text[1 : len(text)-1]
	}
	return strings.Split(text, ",")
}

func (lengths) schema() object {
	one := whole{limit: maxInput}.schema()
	return object{"oneOf": []object{one, {"type": "array", "items": one, "minItems": 1, "maxItems": sketch.MaxPlainDegree}}}
}

// coefficients is the value of a key that has a number for each degree.
type coefficients struct{ field func(*Spec) *[]float64 }

func (c coefficients) parse(s *Spec, text string) error {
	items := splitList(text)
	if len(items) > sketch.MaxTerms {
		return fmt.Errorf("lists %d, above the limit of %d: stop at degree %d",
			len(items), sketch.MaxTerms, sketch.MaxPlainDegree)
	}
	values := make([]float64, len(items))
	for l, item := range items {
		if err := (number{func(*Spec) *float64 { return &values[l] }, true}).parse(s, strings.TrimSpace(item)); err != nil {
			return fmt.Errorf("at degree %d: %w", l, err)
		}
	}
	if slices.Max(values) == 0 {
		return errors.New("are all 0: make one positive")
	}
	*c.field(s) = values
	return nil
}

func (c coefficients) format(s *Spec) string {
	return when(*c.field(s) != nil, formatList(*c.field(s)))
}

func (coefficients) schema() object {
	return object{"type": "array", "items": number{zero: true}.schema(), "minItems": 1, "maxItems": sketch.MaxTerms}
}

// order is the value of that key.
type order struct{}

func (order) parse(s *Spec, text string) error {
	n, ok := parseInteger(text)
	if !ok || !n.IsUint64() || n.Uint64() > 1 {
		return fmt.Errorf("%s is not an order of the kernel: use 0 or 1", show(text))
	}
	s.Order = int(n.Int64())
	return nil
}

func (order) format(s *Spec) string { return unlessZero(s.Order) }

func (order) schema() object { return object{"type": "integer", "minimum": 0, "maximum": 1} }

// seed is the value of the key seed.
type seed struct{}

func (seed) parse(s *Spec, text string) error {
	n, ok := parseInteger(text)
	if !ok || !n.IsUint64() {
		return fmt.Errorf("%s is not a seed: use a whole number from 0 to %d", show(text), uint64(math.MaxUint64))
	}
	s.Seed = n.Uint64()
	return nil
}

func (seed) format(s *Spec) string { return unlessZero(s.Seed) }

func (seed) schema() object {
	return object{"type": "integer", "minimum": 0, "maximum": uint64(math.MaxUint64)}
}

// number is a finite, positive real, or one that may also be zero.
type number struct {
	field func(*Spec) *float64
	zero  bool
}

func (n number) parse(s *Spec, text string) error {
	want := "a number above 0, such as 0.5"
	if n.zero {
		want = "0 or a positive number, such as 0.5"
	}
	if prefixed.MatchString(text) {
		whole, _ := parseInteger(text)
		text = whole.String()
	}
	if !decimal.MatchString(text) {
		return fmt.Errorf("%s is not a finite number: use %s", show(text), want)
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	switch {
	case err != nil, x == 0 && strings.ContainsAny(mantissa, "123456789"):
		return fmt.Errorf("%s is beyond the range of float64: use %s", show(text), want)
	case x < 0:
		return fmt.Errorf("%s is negative, so no features have this kernel as their inner product: use %s", show(text), want)
	case x == 0 && !n.zero:
		return fmt.Errorf("%s is zero: use %s", show(text), want)
	}
	*n.field(s) = math.Abs(x) // -0 is 0
	return nil
}

func (n number) format(s *Spec) string { return unlessZero(*n.field(s)) }

func (n number) schema() object {
	if n.zero {
		return object{"type": "number", "minimum": 0}
	}
	return object{"type": "number", "exclusiveMinimum": 0}
}

type boolean struct{ field func(*Spec) *bool }

func (b boolean) parse(s *Spec, text string) error {
	switch strings.ToLower(text) {
	case "true", "yes", "y", "on":
		*b.field(s) = true
	case "false", "no", "n", "off":
		*b.field(s) = false
	default:
		return fmt.Errorf("%s is neither true nor false: use one of those", show(text))
	}
	return nil
}

func (b boolean) format(s *Spec) string { return unlessZero(*b.field(s)) }

func (boolean) schema() object { return object{"type": "boolean"} }

// choice is one of a list of words, in any letter case.
type choice[T ~string] struct {
	field func(*Spec) *T
	words []string
}

func oneOf[T ~string](field func(*Spec) *T, words ...T) value {
	c := choice[T]{field: field}
	for _, w := range words {
		c.words = append(c.words, string(w))
	}
	return c
}

func (c choice[T]) parse(s *Spec, text string) error {
	word := strings.ToLower(text)
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("%s is unknown: %s", show(text), suggest(word, c.words))
	}
	*c.field(s) = T(word)
	return nil
}

func (c choice[T]) format(s *Spec) string { return string(*c.field(s)) }

func (c choice[T]) schema() object { return object{"type": "string", "enum": c.words} }

// identifier is a Go name. It is the only free text of a spec, so this check
// is what keeps a spec from putting code into the output.
type identifier struct {
	field    func(*Spec) *string
	declared bool // it will be declared at package level
}

func (id identifier) parse(s *Spec, text string) error {
	switch {
	case token.IsKeyword(text), text == "_",
		id.declared && (text == "init" || text == "main" || types.Universe.Lookup(text) != nil):
		return fmt.Errorf("%s has a meaning in Go already: choose another", show(text))
	case !token.IsIdentifier(text):
		return fmt.Errorf("%s is not a Go identifier: use letters, digits and _, with no digit first", show(text))
	case len(text) > maxName:
		return fmt.Errorf("%s has %d bytes, above the limit of %d: shorten it", show(text), len(text), maxName)
	}
	*id.field(s) = text
	return nil
}

func (id identifier) format(s *Spec) string { return *id.field(s) }

func (identifier) schema() object {
	return object{"type": "string", "pattern": `^[\p{L}_][\p{L}\p{Nd}_]*$`, "maxLength": maxName}
}

// The bounds on length keep exact arithmetic on a hostile number cheap.
var (
	decimal  = regexp.MustCompile(`^[-+]?(\d[\d_]{0,400}(\.[\d_]{0,400})?|\.\d[\d_]{0,399})([eE][-+]?0{0,9}\d{1,3})?$`)
	prefixed = regexp.MustCompile(`^[-+]?0([xX][[:xdigit:]][[:xdigit:]_]{0,63}|[oO][0-7][0-7_]{0,63}|[bB][01][01_]{0,127})$`)
)

// parseInteger reads 4096, 4_096, 4096.0, 4.096e3, 0x1000 and 0o10000 alike. A
// leading zero does not mean octal.
func parseInteger(text string) (*big.Int, bool) {
	if !decimal.MatchString(text) && !prefixed.MatchString(text) {
		return nil, false
	}
	r, ok := new(big.Rat).SetString(strings.ReplaceAll(text, "_", ""))
	if !ok || !r.IsInt() {
		return nil, false
	}
	return r.Num(), true
}

// thousands matches 1.000, which is one in some countries and a thousand in others.
var thousands = regexp.MustCompile(`^\d{1,3}\.000$`)

func parseCount(text string, limit int, wayOut string) (int, error) {
	n, ok := parseInteger(text)
	switch {
	case thousands.MatchString(text):
		return 0, fmt.Errorf("%s is ambiguous: write it without the point", text)
	case !ok:
		return 0, fmt.Errorf("%s is not a whole number: use one, from 1 up", show(text))
	case n.Sign() <= 0:
		return 0, fmt.Errorf("%s is not positive: use a whole number from 1 up", show(text))
	case n.Cmp(big.NewInt(int64(limit))) > 0:
		return 0, fmt.Errorf("%s is above the limit of %d: %s", show(text), limit, wayOut)
	}
	return int(n.Int64()), nil
}

func unlessZero[T comparable](x T) string {
	var zero T
	if x == zero {
		return ""
	}
	return fmt.Sprint(x)
}

var errNoValue = errors.New("has no value: give it one, or remove the key")
