// Package prepare turns the raw columns of a table into the input of a sketch.
//
// It is the definition of the spec key prepare. The commands apply it to the rows of
// files, and generated code is checked against it.
package prepare

import (
	"cmp"
	"math"
	"slices"
)

// Column says how one raw column becomes inputs. Each field is the key of the same
// name, unless it says otherwise. A zero field stands for the key's default.
//
// A number x gives the input Weight × (Curve(x) − Center) / Scale. A text gives one
// input for each of the Categories: Weight for its own, and 0 for the others. With
// Values, it gives a single input instead: Weight times the value of its category, or 0.
type Column struct {
	Name   string // the key column; "" if columns go by their order
	Unused bool   // it gives no input

	Center, Scale, Weight float64
	// Curve has points (x, y) in ascending order of x. Straight lines join them, and the first and the last line go on.
	Curve [][2]float64
	// Gap stands in for a missing number. Without it, the input is then 0.
	Gap *float64
	// Flag, unless it is 0, adds an input that is Flag for a missing number and otherwise 0.
	Flag float64
	// InfiniteGap is "infinite: gap": an infinite number counts as missing.
	InfiniteGap bool

	Categories []string  // nil for a column of numbers
	Values     []float64 // one for each of those, or nil
	// ByValue is "match: value": a text also matches a category that has its [Meaning].
	ByValue bool
}

// IsText reports whether the column holds categories.
func (c Column) IsText() bool { return c.Categories != nil }

// Inputs returns how many the column gives.
func (c Column) Inputs() int {
	switch {
	case c.Unused:
		return 0
	case c.IsText() && c.Values == nil:
		return len(c.Categories)
	case c.Flag != 0:
		return 2
	}
	return 1
}

// Factor returns what multiplies a number once its center is off, or the input of a row's own category.
func (c Column) Factor() float64 { return cmp.Or(c.Weight, 1) / cmp.Or(c.Scale, 1) }

// Category returns which of the column's inputs category k sets, and to what.
func (c Column) Category(k int) (input int, value float64) {
	if c.Values == nil {
		return k, c.Factor()
	}
	return 0, c.Factor() * c.Values[k]
}

// IsMissing reports whether a number is a gap.
func (c Column) IsMissing(x float64) bool { return math.IsNaN(x) || c.InfiniteGap && math.IsInf(x, 0) }

// Number returns the first input of a column of numbers.
func (c Column) Number(x float64) float64 {
	switch {
	case c.IsMissing(x) && c.Gap == nil:
		return 0
	case c.IsMissing(x):
		x = *c.Gap
	}
	if c.Curve != nil {
		i := 1
		for i < len(c.Curve)-1 && x > c.Curve[i][0] {
			i++
		}
		from, to := c.Curve[i-1], c.Curve[i]
		x = from[1] + float64((x-from[0])/(to[0]-from[0])*(to[1]-from[1]))
	}
	return (x - c.Center) * c.Factor()
}

// Inputs returns how many the columns give together.
func Inputs(columns []Column) (n int) {
	for _, c := range columns {
		n += c.Inputs()
	}
	return n
}

// Names returns that of each column, or nil if they go by their order.
func Names(columns []Column) []string {
	if !slices.ContainsFunc(columns, func(c Column) bool { return c.Name != "" }) {
		return nil
	}
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return names
}

// OnlyScales reports whether each column is only multiplied by a number, so that a sparse row stays sparse.
func OnlyScales(columns []Column) bool {
	return !slices.ContainsFunc(columns, func(c Column) bool {
		return c.Inputs() != 1 || c.IsText() || c.Center != 0 || c.Curve != nil || c.InfiniteGap
	})
}

// A Preparer applies columns to rows. It is safe for concurrent use.
type Preparer struct {
	columns  []Column
	starts   []int // the first input of each column
	matchers []Matcher
}

// New returns the preparer of some columns.
func New(columns []Column) *Preparer {
	p := &Preparer{columns, make([]int, len(columns)), make([]Matcher, len(columns))}
	start := 0
	for i, c := range columns {
		p.starts[i] = start
		if c.IsText() {
			p.matchers[i] = NewMatcher(c.Categories, c.ByValue)
		}
		start += c.Inputs()
	}
	return p
}

// Row sets dst to the inputs of a row, in which column i has numbers[i] or texts[i].
func (p *Preparer) Row(dst, numbers []float64, texts []string) {
	clear(dst)
	for i := range p.columns {
		switch c, start := &p.columns[i], p.starts[i]; {
		case c.Unused:
		case c.IsText():
			if k, known := p.matchers[i].Find(texts[i]); known {
				input, value := c.Category(k)
				dst[start+input] = value
			}
		default:
			dst[start] = c.Number(numbers[i])
			if c.Flag != 0 && c.IsMissing(numbers[i]) {
				dst[start+1] = c.Flag
			}
		}
	}
}

// Knows reports whether a text is one of the categories of column i.
func (p *Preparer) Knows(i int, text string) bool {
	_, known := p.matchers[i].Find(text)
	return known
}

// ColumnOf returns the column that gives an input.
func (p *Preparer) ColumnOf(input int) int {
	after, _ := slices.BinarySearch(p.starts, input+1)
	return after - 1
}

// Example returns row n of some for tests. Its numbers lie so many deviations from the middle of
// their columns. Its texts take the categories in turn, after a gap and one that is none of them.
// Where a column takes other spellings of a value, some rows have those.
func Example(columns []Column, n int, offset float64) (numbers []float64, texts []string) {
	for i, c := range columns {
		middle, deviation := c.Center, cmp.Or(c.Scale, 1)
		if c.Curve != nil {
			middle, deviation = c.Curve[len(c.Curve)/2][0], (c.Curve[len(c.Curve)-1][0]-c.Curve[0][0])/6
		}
		text := map[int]string{1: "none of the categories"}[n]
		if n > 1 && c.IsText() {
			text = c.Categories[(n+i)%len(c.Categories)]
		}
		if c.ByValue && (n == 0 || n/len(c.Categories)%2 == 1) {
			text = respelled(text)
		}
		number := middle + float64((offset+float64(i%8)/64)*deviation)
		if math.Abs(c.Number(number)) > 1e30 { // Beyond its steep end, a curve soon leaves the range of float32.
			number = middle
		}
		if c.InfiniteGap && n == 2 {
			number = math.Inf(1 - i%2*2)
		}
		numbers, texts = append(numbers, number), append(texts, text)
	}
	return numbers, texts
}

// respelled returns another text with the same meaning, if there is one.
func respelled(text string) string {
	meaning := Meaning(text)
	for _, other := range []string{"N/A", "TRUE", "False", meaning + ".0", meaning + "0"} {
		if other != text && Meaning(other) == meaning {
			return other
		}
	}
	return text
}
