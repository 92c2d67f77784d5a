package data

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// Category returns the text of a number in a file that has no texts. NaN is a gap.
func Category(number float64) string {
	if math.IsNaN(number) {
		return ""
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// A preparation turns the columns of a file into inputs.
type preparation struct {
	*prepare.Preparer
	columns []prepare.Column
	textual []int // the places of those that hold texts
	largest float64
	single  bool
	sparse  bool // rows are, and stay so

	numbers, inputs []float64
	texts           []string
	odd             map[prepare.Oddity]*oddCells
}

// oddCells counts those of one column that have one doubt.
type oddCells struct {
	rows, line int
	first      string
}

// newPreparation also makes the contents those of prepared rows.
func newPreparation(o Options, c *Contents) *preparation {
	n := len(o.Prepare)
	c.Width, c.Sparse = prepare.Inputs(o.Prepare), c.Sparse && prepare.OnlyScales(o.Prepare)
	if o.Trained.Columns != nil {
		c.Columns = o.Trained.Columns
	}
	return &preparation{
		Preparer: prepare.New(o.Prepare), columns: o.Prepare, textual: prepare.Texts(o.Prepare), largest: cmp.Or(o.Largest, math.MaxFloat64), single: o.Single, sparse: c.Sparse,
		numbers: make([]float64, n), inputs: make([]float64, c.Width), texts: make([]string, n), odd: map[prepare.Oddity]*oddCells{},
	}
}

func (p *preparation) apply(row Row) (Row, error) {
	if p.sparse {
		for k, i := range row.Index {
			x := p.rounded(row.Value[k])
			p.note(prepare.Oddity{Column: int(i), Doubt: p.Cell(row.Value[k:], int(i), x, "")}, x, row.Line)
		}
		return row, p.check(row)
	}
	row.Index, row.Value = nil, row.Dense(p.numbers)
	for _, i := range p.textual {
		if row.Text == nil {
			p.texts[i] = Category(row.Value[i])
		} else {
			p.texts[i] = row.Text[i]
		}
	}
	for i, x := range row.Value {
		row.Value[i] = p.rounded(x)
	}
	for _, o := range p.Row(p.inputs, row.Value, p.texts) {
		p.note(o, row.Value[o.Column], row.Line)
	}
	row.Value, row.Text = p.inputs, nil
	return row, p.check(row)
}

func (p *preparation) note(o prepare.Oddity, number float64, line int) {
	if o.Doubt == prepare.Usual {
		return
	}
	if p.odd[o] == nil {
		p.odd[o] = &oddCells{line: line, first: fmt.Sprint(number)}
		if p.single {
			p.odd[o].first = fmt.Sprint(float32(number))
		}
		if p.columns[o.Column].IsText() {
			p.odd[o].first = fmt.Sprintf("%.40q", p.texts[o.Column])
		}
	}
	p.odd[o].rows++
}

func (p *preparation) rounded(x float64) float64 {
	if p.single {
		return float64(float32(x))
	}
	return x
}

// check refuses a row that the preparation has taken beyond the range of the precision.
func (p *preparation) check(row Row) error {
	k := slices.IndexFunc(row.Value, func(v float64) bool { return !(math.Abs(v) <= p.largest) })
	if k < 0 {
		return nil
	}
	input := k
	if row.Index != nil {
		input = int(row.Index[k])
	}
	return fmt.Errorf("row %d: prepare turns %s into %g, which is too large: mend the cell", row.Line, p.name(p.ColumnOf(input)), row.Value[k])
}

func (p *preparation) name(i int) string {
	if p.columns[i].Name == "" {
		return fmt.Sprint("its column ", i+1)
	}
	return fmt.Sprintf("%.40q", p.columns[i].Name)
}

// remarks names the commonest oddities, and counts the others.
func (p *preparation) remarks() (remarks []string) {
	const most = 12
	all := slices.SortedFunc(maps.Keys(p.odd), func(a, b prepare.Oddity) int {
		return cmp.Or(p.odd[b].rows-p.odd[a].rows, a.Column-b.Column, int(a.Doubt-b.Doubt))
	})
	for _, o := range all[:min(len(all), most)] {
		cells := p.odd[o]
		rows, example := count(cells.rows, "row"), fmt.Sprintf("such as %s in row %d", cells.first, cells.line)
		remarks = append(remarks, p.name(o.Column)+" "+map[prepare.Doubt]string{
			prepare.NewGap:     fmt.Sprintf("has a gap in %s, from row %d on, but had none in training", rows, cells.line),
			prepare.Unseen:     fmt.Sprintf("has none of its categories in %s, %s", rows, example),
			prepare.Far:        fmt.Sprintf("is far outside the range of training in %s, %s", rows, example),
			prepare.Unreadable: fmt.Sprintf("has no date in %s, %s", rows, example),
		}[o.Doubt])
	}
	if len(all) > most {
		remarks = append(remarks, fmt.Sprintf("there are %d more such findings, each in at most %s", len(all)-most, count(p.odd[all[most]].rows, "row")))
	}
	return remarks
}

// Oddities returns warnings that count the cells so far which the generated Check would name.
func (r *Reader) Oddities() (warnings []string) {
	if r.prepared == nil {
		return nil
	}
	for _, remark := range r.prepared.remarks() {
		warnings = append(warnings, fmt.Sprintf("%s: %s: those predictions deserve less trust.", r.Name, remark))
	}
	return warnings
}
