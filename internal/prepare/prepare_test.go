package prepare

import (
	"fmt"
	"go/parser"
	"go/token"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// TestRow has its answers from the formulas of docs/spec.md.
func TestRow(t *testing.T) {
	columns := []Column{
		{Center: 40, Scale: 10, Weight: 2},
		{Curve: [][2]float64{{0, 0}, {10, 1}, {110, 2}}, Center: 1, Gap: new(5.0), Flag: 0.5},
		{Unused: true},
		{Categories: []string{"", "a", "b"}, Weight: 3},
		{Categories: []string{"a", "b"}, Values: []float64{-1, 4}, Weight: 0.5},
	}
	gap, p := math.NaN(), New(columns)
	for _, c := range []struct {
		first, second float64
		text          string
		want          []float64
	}{
		{55, 60, "a", []float64{3, 0.5, 0, 0, 3, 0, -0.5}},
		{40, -10, "b", []float64{0, -2, 0, 0, 0, 3, 2}},
		{30, 210, "unseen", []float64{-2, 2, 0, 0, 0, 0, 0}},
		{gap, gap, "", []float64{0, -0.5, 0.5, 3, 0, 0, 0}},
	} {
		got := []float64{9, 9, 9, 9, 9, 9, 9}
		p.Row(got, []float64{c.first, c.second, 7, gap, gap}, []string{"", "", "", c.text, c.text})
		if !floats.EqualApprox(got, c.want, 1e-15) {
			t.Errorf("%v, %v and %q give %v, want %v", c.first, c.second, c.text, got, c.want)
		}
	}
	for input, want := range []int{0, 1, 1, 3, 3, 3, 4} {
		if got := p.ColumnOf(input); got != want || Inputs(columns) != 7 {
			t.Errorf("input %d of %d is from column %d, want %d", input, Inputs(columns), got, want)
		}
	}
}

func TestExamplesStayInRangeOnASteepCurve(t *testing.T) {
	steep := Column{Curve: [][2]float64{{1e-20, -2}, {2e-20, -1}, {1, 0}, {1e20, 2}}}
	for offset := -4.0; offset <= 4; offset++ {
		numbers, _ := Example([]Column{steep}, 1, offset)
		if input := float32(steep.Number(numbers[0])); input-input != 0 {
			t.Errorf("the example %g gives the input %g", numbers[0], input)
		}
	}
}

func TestCodeHasItsNumbersAsGoWritesThem(t *testing.T) {
	code := Numbers.Code(Generator{Name: "M", Private: "m"}, []Field{{Column: Column{Curve: [][2]float64{{0, 0}, {2.3e6, 1}}}, Field: "Income"}})
	if _, err := parser.ParseFile(token.NewFileSet(), "", "package p\n"+code.Declarations, 0); err != nil || !strings.Contains(code.Declarations, "2.3e+06") {
		t.Errorf("the error is %v, in\n%s", err, code.Declarations)
	}
}

// The labels rise with the category, of which the last has too few rows to be believed.
func TestManyCategoriesLearnTheirMeanLabel(t *testing.T) {
	var texts textCells
	var y []float64
	for i := range 282 {
		k := min(i/20, 14)
		texts, y = append(texts, fmt.Sprintf("shop %02d", k)), append(y, float64(k)-6.5+8*math.Sin(float64(i*i)))
	}
	var p Profile
	if err := p.Survey(texts); err != nil {
		t.Fatal(err)
	}
	c, learnt := Categories.(Learner).Learn(p, texts, [][]float64{y}, func(int) float64 { return 1 })
	if !learnt || c.Inputs() != 1 || len(c.Values) != 15 || c.Values[0] > -1 || c.Values[13] < 1 || c.Values[14] > c.Values[13] {
		t.Errorf("it learns %+v", c)
	}
}

type textCells []string

func (c textCells) Len() int            { return len(c) }
func (textCells) Number(int) float64    { return math.NaN() }
func (c textCells) Text(row int) string { return c[row] }
func (textCells) Line(row int) int      { return row }

func TestRangesGapsTrendsAndDates(t *testing.T) {
	number := Column{Center: 10, Range: &[2]float64{0, 20}, GapNumbers: []float64{99999999}}
	date := Column{Date: "dmy", Center: 10, Range: &[2]float64{0, 20}, Trend: 2, GapWords: []string{"never"}, Flag: 3}
	category := Column{Categories: []string{"", "a"}, ByValue: true, GapNumbers: []float64{-1}}
	for _, c := range []struct {
		column Column
		number float64
		text   string
		want   []float64
		doubt  Doubt
	}{
		{number, 25, "", []float64{10}, Usual},
		{number, 25.1, "", []float64{10}, Far},
		{number, math.Inf(-1), "", []float64{-10}, Far},
		{number, float64(float32(99999999)), "", []float64{0}, NewGap},
		{date, 0, "31.01.1970", []float64{10, 0, 1}, Usual},
		{date, 0, "1970-02-20", []float64{10, 0, 3}, Far},
		{date, 0, "9999-12-31", []float64{10, 0, 20}, Far},
		{date, 0, "never", []float64{0, 3, 0}, Usual},
		{date, 0, "soon", []float64{0, 3, 0}, Unreadable},
		{category, 0, "-1.0", []float64{1, 0}, Usual},
		{category, 0, "b", []float64{0, 0}, Unseen},
		{Column{Categories: []string{"a"}}, 0, "NA", []float64{0}, NewGap},
	} {
		got := make([]float64, c.column.Inputs())
		if doubt := New([]Column{c.column}).Cell(got, 0, c.number, c.text); doubt != c.doubt || !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("%v or %q gives %v with doubt %d, want %v with %d", c.number, c.text, got, doubt, c.want, c.doubt)
		}
	}
}
