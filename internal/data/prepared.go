package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// readCells is readInputs for a table that may have gaps and texts.
func (t *table) readCells(row *Row) error {
	t.texts = slices.Grow(t.texts[:0], len(row.Value))[:len(row.Value)]
	row.Text = t.texts
	for i := range row.Value {
		c := t.source(i)
		cell := t.record.cells[c]
		row.Text[i], row.Value[i] = cell, math.NaN()
		switch {
		case t.options.column(i).Unused:
			continue
		case t.options.isText(i) && !utf8.ValidString(cell):
			return cellError(row.Line, c+1, "%s", spelling.NotUnicode(cell))
		case t.options.isText(i) || spelling.IsGap(cell):
			continue
		}
		decimal := t.decimal
		v, err := t.number(cell)
		if t.options.Raw && !t.numeric[c] { // A category such as 1,5 says nothing of the file's numbers.
			t.decimal = decimal
		}
		switch {
		case err == nil:
			row.Value[i] = v
		case !t.options.Raw, t.numeric[c] && errors.Is(err, errAmbiguous):
			return t.refuse(c, err)
		}
	}
	return nil
}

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
	unseen          []unseen // by column
}

// unseen counts the texts of a column that are none of its categories.
type unseen struct {
	rows  int
	first string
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
		numbers: make([]float64, n), inputs: make([]float64, c.Width), texts: make([]string, n), unseen: make([]unseen, n),
	}
}

func (p *preparation) apply(row Row) (Row, error) {
	if p.sparse {
		for k, i := range row.Index {
			row.Value[k] = p.rounded(row.Value[k]) * p.columns[i].Factor()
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
	for _, i := range p.Row(p.inputs, row.Value, p.texts) {
		p.unseen[i] = unseen{p.unseen[i].rows + 1, cmp.Or(p.unseen[i].first, strings.Clone(p.texts[i]))}
	}
	row.Value, row.Text = p.inputs, nil
	return row, p.check(row)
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

func (p *preparation) remarks() (remarks []string) {
	for i, u := range p.unseen {
		if u.rows > 0 && len(remarks) < mostListed {
			remarks = append(remarks, fmt.Sprintf("%s has none of its categories in %s, such as %.40q", p.name(i), count(u.rows, "row"), u.first))
		}
	}
	return remarks
}
