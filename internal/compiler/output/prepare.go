package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// preparation is what the templates know of the key prepare.
type preparation struct {
	Fields  []field
	Numbers []field // those that are used and hold numbers
	// Array says that a row is one, as its columns are numbers with no names. Sparse says that it may then stay sparse.
	Array, Sparse, HasTexts bool
	// These say that some used column has "match: value", or "infinite: gap".
	ByValue, InfiniteGaps bool

	columns []prepare.Column
	single  bool
}

// A field is a column, with its place in generated code.
type field struct {
	prepare.Column
	Field               string
	Place, Input, Entry int // among the columns, of its first input, and among the numbers

	single bool
}

// Preparation returns that of the spec, or nil.
func (k *sketcher) Preparation() *preparation {
	if k.Prepare == nil {
		return nil
	}
	p, input := &preparation{columns: k.Prepare, single: k.Single()}, 0
	for i, name := range fieldNames(k.Prepare) {
		f := field{k.Prepare[i], name, i, input, len(p.Numbers), p.single}
		p.Fields, input = append(p.Fields, f), input+f.Inputs()
		switch {
		case f.Unused:
		case f.IsText():
			p.HasTexts, p.ByValue = true, p.ByValue || f.ByValue
		default:
			p.Numbers, p.InfiniteGaps = append(p.Numbers, f), p.InfiniteGaps || f.InfiniteGap
		}
	}
	p.Array = prepare.Names(k.Prepare) == nil && !slices.ContainsFunc(k.Prepare, prepare.Column.IsText)
	p.Sparse = p.Array && prepare.OnlyScales(k.Prepare)
	return p
}

// fieldNames returns an exported and distinct name for each column. Where several
// would have the same, the first keeps it, and the others get _2, _3 and so on.
func fieldNames(columns []prepare.Column) []string {
	names, uses := make([]string, len(columns)), map[string]int{}
	for i, c := range columns {
		name := fieldName(c.Name, i)
		if uses[name]++; uses[name] > 1 { // No other name has an underscore.
			name += fmt.Sprint("_", uses[name])
		}
		names[i] = name
	}
	return names
}

// fieldName turns "monthly charges ($)" into MonthlyCharges, and "2nd" into Column2nd.
func fieldName(column string, place int) string {
	const longest = 60 // letters
	// A letter that is newer than Go 1.22 would not compile there.
	known := strings.Map(func(r rune) rune {
		if !quote.IsKnown(r) {
			return ' '
		}
		return r
	}, column)
	var name []rune
	for word := range strings.FieldsFuncSeq(norm.NFC.String(known), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		for i, r := range word {
			if i == 0 && quote.IsKnown(unicode.ToUpper(r)) {
				r = unicode.ToUpper(r)
			}
			name = append(name, r)
		}
	}
	switch name = name[:min(len(name), longest)]; {
	case len(name) == 0:
		return fmt.Sprint("Column", place+1)
	case !unicode.IsUpper(name[0]):
		return "Column" + string(name)
	}
	return string(name)
}

// Remark returns the comment on a field, or "".
func (f field) Remark() string {
	var remarks []string
	if f.Name != "" && !strings.EqualFold(f.Name, f.Field) {
		remarks = append(remarks, "the column "+quote.Short(f.Name, 80))
	}
	if f.Unused {
		remarks = append(remarks, "unused")
	} else if list := quote.List(f.Categories, 70, " "); f.IsText() && len(list) < 68 {
		remarks = append(remarks, "one of "+list)
	}
	return strings.Join(remarks, "; ")
}

// A switchCase is that of one category: its literal, and the statement that sets its input.
type switchCase struct{ Text, Assignment string }

// Cases returns one for each category.
func (f field) Cases() (cases []switchCase) {
	texts, _ := f.spellings()
	for k, text := range texts {
		input, value := f.Category(k)
		cases = append(cases, switchCase{quote.Text(text), fmt.Sprintf("dst[%d] = %s", f.Input+input, floatLiteral(value, f.single))})
	}
	return cases
}

// Own returns the literals of the categories that only their own spelling matches, as another has their meaning.
func (f field) Own() []string {
	_, own := f.spellings()
	return own
}

// spellings returns the text that the switch has for each category, and the result of [field.Own].
func (f field) spellings() (texts, own []string) {
	if !f.ByValue {
		return f.Categories, nil
	}
	matcher := prepare.NewMatcher(f.Categories, true)
	for k, category := range f.Categories {
		meaning := prepare.Meaning(category)
		if owner, _ := matcher.Find(meaning); owner == k {
			texts = append(texts, meaning)
		} else {
			texts, own = append(texts, category), append(own, quote.Text(category))
		}
	}
	return texts, own
}

// Literal returns the entry of a column of numbers, without its braces.
func (f field) Literal() string {
	text := fmt.Sprint("input: ", f.Input)
	add := func(name string, value float64, single bool) {
		if value != 0 {
			text += fmt.Sprintf(", %s: %s", name, floatLiteral(value, single))
		}
	}
	add("center", f.Center, false)
	add("factor", f.Factor(), false)
	add("gap", f.Number(math.NaN()), f.single)
	add("flag", f.Flag, f.single)
	if f.InfiniteGap {
		text += ", infiniteGap: true"
	}
	if f.Curve == nil {
		return text
	}
	var points []string
	for _, point := range f.Curve {
		points = append(points, fmt.Sprintf("{%v, %v}", point[0], point[1]))
	}
	return text + ", curve: [][2]float64{\n" + inLines(points) + "\n}"
}

func floatLiteral(x float64, single bool) string {
	if single {
		return strconv.FormatFloat(float64(float32(x)), 'g', -1, 32)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// inLines joins the items of a literal into lines of a readable length.
func inLines(items []string) string {
	const columns = 100
	var text strings.Builder
	width := 0
	for i, item := range items {
		if width += len(item) + 2; i > 0 && width > columns {
			text.WriteString("\n")
			width = len(item)
		}
		text.WriteString(item + ", ")
	}
	return text.String()
}

// A preparedRow is the literals of a row and of its inputs.
type preparedRow struct{ Row, Want string }

// Known returns a row of gaps, and rows with numbers below, among and above the usual ones.
func (p *preparation) Known() (known []preparedRow) {
	for n, offset := range []float64{math.NaN(), -3.5, 0.25, 4} {
		numbers, texts := prepare.Example(p.columns, n, offset)
		var row, want []string
		for i, f := range p.Fields {
			if p.single {
				numbers[i] = float64(float32(numbers[i]))
			}
			switch {
			case f.IsText():
				row = append(row, quote.Text(texts[i]))
			case f.InfiniteGap && math.IsInf(numbers[i], 0):
				row = append(row, map[bool]string{true: "float32(math.Inf(1))", false: "math.Inf(1)"}[p.single])
			case numbers[i]-numbers[i] != 0:
				row, numbers[i] = append(row, "gap"), math.NaN()
			default:
				row = append(row, floatLiteral(numbers[i], p.single))
			}
		}
		inputs := make([]float64, prepare.Inputs(p.columns))
		prepare.New(p.columns).Row(inputs, numbers, texts)
		for _, v := range inputs {
			want = append(want, floatLiteral(v, p.single))
		}
		known = append(known, preparedRow{inLines(row), inLines(want)})
	}
	return known
}

// Tolerance returns the error that an input may have, relative to 1 and to itself.
func (p *preparation) Tolerance() float64 {
	if p.single {
		return 1e-6
	}
	return 1e-12
}
