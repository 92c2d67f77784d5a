// Package prepare turns the raw columns of a table into the input of a sketch.
//
// It is the definition of the spec key prepare. All that differs from one sort of column to another is in its [Kind].
package prepare

import (
	"cmp"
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
	// ByValue is "match: value": a text also matches a category that has its [spelling.Meaning].
	ByValue bool
}

// IsText reports whether the column's cells are texts, and not numbers.
func (c Column) IsText() bool { return KindOf(c).Info().Text }

// Inputs returns how many the column gives.
func (c Column) Inputs() int {
	if c.Unused {
		return 0
	}
	return KindOf(c).Inputs(c)
}

// Factor returns what multiplies a number once its center is off, or the input of a row's own category.
func (c Column) Factor() float64 { return cmp.Or(c.Weight, 1) / cmp.Or(c.Scale, 1) }

// Inputs returns how many the columns give together.
func Inputs(columns []Column) (n int) {
	for _, c := range columns {
		n += c.Inputs()
	}
	return n
}

// Names returns the name of each column, or nil if they go by their order.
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

// Texts returns the places of the used columns whose cells are texts.
func Texts(columns []Column) (places []int) {
	for i, c := range columns {
		if !c.Unused && c.IsText() {
			places = append(places, i)
		}
	}
	return places
}

// OnlyScales reports whether each column is only multiplied by a number, so that a sparse row stays sparse.
func OnlyScales(columns []Column) bool {
	return !slices.ContainsFunc(columns, func(c Column) bool {
		return KindOf(c) != Numbers || c.Inputs() != 1 || c.Center != 0 || c.Curve != nil || c.InfiniteGap
	})
}

// A Preparer applies columns to rows. It is safe for concurrent use.
type Preparer struct {
	starts   []int     // the first input of each column
	encoders []Encoder // nil for an unused column
}

// New returns the preparer of some columns.
func New(columns []Column) *Preparer {
	p, start := &Preparer{make([]int, len(columns)), make([]Encoder, len(columns))}, 0
	for i, c := range columns {
		p.starts[i], start = start, start+c.Inputs()
		if !c.Unused {
			p.encoders[i] = KindOf(c).Encoder(c)
		}
	}
	return p
}

// Row sets dst to the inputs of a row, in which column i has numbers[i] or texts[i]. It returns the columns that do not know their cell.
func (p *Preparer) Row(dst, numbers []float64, texts []string) (unknown []int) {
	clear(dst)
	for i, encode := range p.encoders {
		if encode != nil && !encode(dst[p.starts[i]:], numbers[i], texts[i]) {
			unknown = append(unknown, i)
		}
	}
	return unknown
}

// ColumnOf returns the column that gives an input.
func (p *Preparer) ColumnOf(input int) int {
	after, _ := slices.BinarySearch(p.starts, input+1)
	return after - 1
}

// Example returns row n of some for tests. See [Kind.Example].
func Example(columns []Column, n int, offset float64) (numbers []float64, texts []string) {
	for i, c := range columns {
		number, text := KindOf(c).Example(c, i, n, offset)
		numbers, texts = append(numbers, number), append(texts, text)
	}
	return numbers, texts
}
