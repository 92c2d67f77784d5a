package spec

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// Column says how one raw column of a table becomes inputs. It has a field for each
// key of an entry of prepare: Name (the key column), Unused, Center, Scale, Weight,
// Curve, Range, Trend, Date, Gap, Flag, InfiniteGap (infinite: gap), Categories, ByValue
// (match: value), Values, GapNumbers and GapWords (together the key gaps), Typical, Unit and Decimal.
// It also has NoInput (input: none), Vectors, Yearly, Weekly, Daily and Words (text: words).
// docs/spec.md defines them.
type Column = prepare.Column

// columns is the value of the key prepare. Its text is the list on one line.
type columns struct{}

func (columns) parse(s *Spec, text string) error {
	var found problems
	roots := readYAML("its text", []byte(text), &found)
	if len(roots) == 1 {
		s.Prepare = newNodeReader("its text", &found).columns(roots[0])
		if s.tables != nil && s.tables.Suit(s.Prepare) == nil {
			s.Prepare = prepare.WithTables(s.Prepare, s.tables)
		}
	}
	if len(found) > 0 {
		return fmt.Errorf("is no sound list of columns: %s", found[0].message)
	}
	if len(roots) != 1 {
		return errors.New(notColumns)
	}
	return nil
}

func (columns) format(s *Spec) string {
	return when(len(s.Prepare) > 0, "["+strings.Join(formatColumns(s.Prepare), ", ")+"]")
}

func (columns) schema() object {
	properties := object{}
	for _, key := range columnKeys() {
		properties[key.Name] = schemaOfValue(key.Value(new(Column)))
	}
	return object{"type": "array", "minItems": 1, "items": object{"type": "object", "additionalProperties": false, "properties": properties}}
}

// schemaOfValue and formatValue take the place that a [prepare.EntryKey] gives.
func schemaOfValue(place any) object {
	anyNumber, text := object{"type": "number"}, object{"type": []string{"string", "number", "boolean"}}
	pair := object{"type": "array", "items": anyNumber, "minItems": 2, "maxItems": 2}
	switch p := place.(type) {
	case *string, prepare.Cell:
		return text
	case prepare.Word:
		return object{"enum": p.Words}
	case **[2]float64:
		return pair
	case *bool:
		return boolean{}.schema()
	case *float64, **float64:
		return anyNumber
	case prepare.Positive:
		return number{}.schema()
	case prepare.Either:
		return object{"enum": slices.DeleteFunc([]string{p.Usual, p.Other}, func(word string) bool { return word == "" })}
	case *[][]float64:
		return object{"type": "array", "items": schemaOfValue(new([]float64)), "minItems": 1}
	case *[]string, prepare.Gaps:
		return object{"type": "array", "items": text, "minItems": 1}
	case *[]float64:
		return object{"type": "array", "items": anyNumber, "minItems": 1}
	}
	return object{"type": "array", "items": pair, "minItems": 2}
}

// formatValue returns "" for a key that is not set.
func formatValue(place any) string {
	var items []string
	switch p := place.(type) {
	case *string:
		return when(*p != "", quoteText(*p))
	case *bool:
		return unlessZero(*p)
	case *float64:
		return unlessZero(*p)
	case **float64:
		if *p != nil {
			return fmt.Sprint(**p)
		}
	case prepare.Positive:
		return unlessZero(*p.Number)
	case prepare.Either:
		return when(*p.Flag, p.Other)
	case prepare.Word:
		return *p.Text
	case prepare.Cell:
		if *p.Text != nil {
			return quoteCell(**p.Text)
		}
	case prepare.Gaps:
		for _, text := range p.Gaps() {
			items = append(items, quoteCell(text))
		}
		return when(items != nil, "["+strings.Join(items, ", ")+"]")
	case **[2]float64:
		if *p != nil {
			return formatList((*p)[:])
		}
	case *[]float64:
		return when(*p != nil, formatList(*p))
	case *[]string:
		for _, text := range *p {
			items = append(items, quoteText(text))
		}
		return when(*p != nil, "["+strings.Join(items, ", ")+"]")
	case *[][]float64:
		for _, vector := range *p {
			items = append(items, formatList(vector))
		}
		return when(*p != nil, "["+strings.Join(items, ", ")+"]")
	case *[][2]float64:
		for _, point := range *p {
			items = append(items, formatList(point[:]))
		}
		return when(*p != nil, "["+strings.Join(items, ", ")+"]")
	}
	return ""
}

// formatColumns returns each as a YAML mapping on one line.
func formatColumns(all []Column) []string {
	lines := make([]string, len(all))
	for i := range all {
		var pairs []string
		for _, key := range columnKeys() {
			if text := formatValue(key.Value(&all[i])); text != "" {
				pairs = append(pairs, key.Name+": "+text)
			}
		}
		lines[i] = "{" + strings.Join(pairs, ", ") + "}"
	}
	return lines
}

var plainWord = regexp.MustCompile(`^[A-Za-z_]\w*$`)

// quoteText leaves a word bare only if every reader of YAML takes it for that text.
func quoteText(text string) string {
	special := []string{"null", "true", "false", "yes", "no", "y", "n", "on", "off"}
	if plainWord.MatchString(text) && !slices.Contains(special, strings.ToLower(text)) {
		return text
	}
	return quote.Text(text)
}

var plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d*[1-9])?$`)

// quoteCell also leaves a number bare, if that is its shortest spelling.
func quoteCell(text string) string {
	if plainNumber.MatchString(text) {
		return text
	}
	return quoteText(text)
}

// frozenKeys are in the digest by their places, or not at all, as they change no input. Any later key is there by its name.
var frozenKeys = strings.Fields("column unused center scale weight gap flag infinite curve match categories values typical unit decimal")

// digestOfColumns stands for them in the shape. It has what decides the inputs, and so no names.
func digestOfColumns(all []Column) string {
	hash := sha256.New()
	for _, c := range all {
		line := "unused"
		if !c.Unused {
			line = fmt.Sprintf("%v %v %v %v %v %+q %v", c.Center, cmp.Or(c.Scale, 1), cmp.Or(c.Weight, 1), c.Flag, c.Curve, c.Categories, c.Values)
		}
		if !c.Unused && c.Gap != nil {
			line += fmt.Sprint(" ", *c.Gap)
		}
		line += when(!c.Unused && c.InfiniteGap, " infinite=gap") + when(!c.Unused && c.ByValue, " match=value")
		for _, key := range columnKeys() {
			if !slices.Contains(frozenKeys, key.Name) && !c.Unused {
				text := formatValue(key.Value(&c))
				line += when(text != "", " "+key.Name+"="+text)
			}
		}
		hash.Write([]byte(line + "\n"))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// preparedInput is the default of the key input.
func preparedInput(s *Spec) string {
	return when(s.Prepare != nil, strconv.Itoa(max(1, prepare.Inputs(s.Prepare))))
}

// beyondFloat32 reports whether a gap or a category gives such an input.
func beyondFloat32(c Column) bool {
	largest := c.Weight
	for _, v := range slices.Concat(c.Values, slices.Concat(c.Vectors...)) {
		largest = max(largest, math.Abs(v*c.Factor()))
	}
	return !(max(math.Abs(c.Number(math.NaN())), c.Flag, c.Yearly, c.Weekly, c.Daily, largest) <= math.MaxFloat32)
}

func isInvalid(c Column) bool { return prepare.KindOf(c).Validate(c) != "" }

func prepareFits(s Spec) string {
	switch n := prepare.Inputs(s.Prepare); {
	case s.Prepare == nil:
	case n == 0 && slices.ContainsFunc(s.Prepare, func(c Column) bool { return !c.Unused }):
		return "prepare makes no input, as only tables would read its columns: add the key tables, or run sketchgen train"
	case n == 0:
		return "prepare has only unused columns: remove unused from one"
	case len(slices.DeleteFunc(slices.Clone(s.Prepare), func(c Column) bool { return c.Trend == 0 })) > 1:
		return "prepare has trend in several columns: keep it in the one that orders the rows"
	case slices.ContainsFunc(s.Prepare, isInvalid): // A spec that is made in Go has not been read.
		c := s.Prepare[slices.IndexFunc(s.Prepare, isInvalid)]
		return fmt.Sprintf("prepare has a fault in its column %.40q: %s", c.Name, prepare.KindOf(c).Validate(c))
	case s.Precision == Float32 && slices.ContainsFunc(s.Prepare, beyondFloat32):
		return "prepare has a column whose inputs are beyond the range of float32: bring its numbers closer to 1, or use precision: float64"
	case n != s.InputDim():
		return fmt.Sprintf("input %d differs from the %d inputs that prepare makes: remove it", s.InputDim(), n)
	}
	return ""
}
