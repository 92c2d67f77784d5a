package output

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// preparation is what the templates know of the columns. The code for them comes from their kinds.
type preparation struct {
	Fields []field
	// Array says that a row is one, as its columns are numbers with no names. Sparse says that it may then stay sparse.
	Array, Sparse            bool
	Doc, Setup, Declarations string // of all kinds
	// Serves says that there are the calls on whole rows. Marks says that Check needs the statements to have run.
	Serves, Marks bool
	Tables        *tables // or nil

	columns []prepare.Column
	single  bool
}

// A field is a column, with its code.
type field struct {
	prepare.Field
	Statement, Check, remark string
}

// Preparation returns nil for a model that has none.
func (k *sketcher) Preparation() *preparation {
	columns := k.Model.Preparation
	if columns == nil {
		return nil
	}
	p, input := &preparation{columns: columns, single: k.Single(), Array: prepare.Names(columns) == nil, Serves: prepare.Serves(columns)}, 0
	p.Tables = newTables(columns)
	used := map[prepare.Kind][]prepare.Field{}
	for i, name := range fieldNames(columns) {
		f, kind := prepare.Field{Column: columns[i], Field: name, Place: i, Input: input, Axes: p.Tables.axesOf(i)}, prepare.KindOf(columns[i])
		p.Fields, p.Array, input = append(p.Fields, field{Field: f, remark: "unused"}), p.Array && kind == prepare.Numbers, input+f.Inputs()
		if !f.Unused {
			used[kind] = append(used[kind], f)
		}
	}
	p.Sparse = p.Array && prepare.OnlyScales(columns)
	for _, kind := range prepare.Kinds() {
		if used[kind] != nil {
			p.add(used[kind], kind.Code(prepare.Generator{Name: k.Name, Private: k.Private, Single: p.single, Array: p.Array, Serves: p.Serves}, used[kind]))
		}
	}
	if p.Tables != nil {
		p.Tables.writeLookups(k.Private, p.Fields, p.Marks)
	}
	return p
}

func (p *preparation) add(fields []prepare.Field, code prepare.Code) {
	p.Doc, p.Setup, p.Declarations = p.Doc+code.Doc, strings.TrimSpace(p.Setup+"\n"+code.Setup), p.Declarations+code.Declarations
	for i, f := range fields {
		p.Fields[f.Place] = field{Field: f, Statement: code.Statements[i]}
		if p.Serves {
			p.Fields[f.Place].Check, p.Marks = code.Checks[i], p.Marks || code.Marks
		}
		if code.Remarks != nil {
			p.Fields[f.Place].remark = code.Remarks[i]
		}
	}
}

// fieldNames returns an exported and distinct name for each column. Where several
// would have the same, the first keeps it, and the others get _2, _3 and so on.
func fieldNames(columns []prepare.Column) []string {
	names, uses := make([]string, len(columns)), map[string]int{}
	if prepare.Serves(columns) {
		uses["UnmarshalJSON"]++ // The row has that method.
	}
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

// Declaration returns the field's line in the struct of a row, for numbers of a type.
func (f field) Declaration(float machine.Type) string {
	text, remarks := f.Field.Field+" "+float.String(), []string{f.remark}
	if f.IsText() {
		text = f.Field.Field + " string"
	}
	if f.Name != "" && !strings.EqualFold(f.Name, f.Field.Field) {
		remarks = []string{"the column " + quote.Short(f.Name, 80), f.remark}
	}
	if remark := strings.TrimSuffix(strings.Join(remarks, "; "), "; "); remark != "" {
		text += " // " + remark
	}
	return text
}

// A preparedRow is the literals of a row and of its inputs.
type preparedRow struct {
	Row, Want string
	Odd       string // the places of the columns that Check names
}

// Known returns a row of gaps, and rows with numbers below, among and above the usual ones.
func (p *preparation) Known() (known []preparedRow) {
	preparer := prepare.New(p.columns)
	offsets := []float64{math.NaN(), -3.5, 0.25, 4}
	if p.Serves { // Further rows lie outside each range.
		offsets = append(offsets, 0, 0, 0, 0)
	}
	for n, offset := range offsets {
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
				row = append(row, quote.Float(numbers[i], p.single))
			}
		}
		inputs := make([]float64, prepare.Inputs(p.columns))
		var odd []string
		for _, o := range preparer.Row(inputs, numbers, texts) {
			odd = append(odd, fmt.Sprint(o.Column))
		}
		for i, v := range inputs {
			want = append(want, quote.Float(v/preparer.Unit(i, len(inputs)), p.single))
		}
		known = append(known, preparedRow{quote.InLines(row), quote.InLines(want), quote.InLines(odd)})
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
