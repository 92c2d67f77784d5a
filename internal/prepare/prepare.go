// Package prepare turns the raw columns of a table into the input of a sketch.
//
// It is the definition of the spec key prepare. All that differs from one sort of column to another is in its [Kind].
package prepare

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Column says how one raw column becomes inputs. Each field is the key of the same
// name, unless it says otherwise. A zero field stands for the key's default.
//
// A number x gives the input Weight × (Curve(x) − Center) / Scale. A text gives one
// input for each of the Categories: Weight for its own, and 0 for the others. With
// Values or Vectors, it gives a few inputs instead: Weight times those of its category, or 0.
type Column struct {
	Name   string // the key column; "" if columns go by their order
	Unused bool   // it is not read
	// NoInput is "input: none": only tables read it.
	NoInput bool

	Center, Scale, Weight float64
	// Curve has points (x, y) in ascending order of x. Straight lines join them, and the first and the last line go on.
	Curve [][2]float64
	// Gap stands in for a missing number. Without it, the input is then 0.
	Gap *float64
	// Flag, unless it is 0, adds an input that is Flag for a missing number and otherwise 0.
	Flag float64
	// InfiniteGap is "infinite: gap": an infinite number counts as missing.
	InfiniteGap bool
	// Unit is what a file writes beside each number, such as $ or kg. Decimal is the mark, "point" or "comma", of such a text in JSON.
	Unit, Decimal string
	// Range has the least and the greatest number. One beyond them counts as the nearer one.
	Range *[2]float64
	// Trend, unless it is 0, adds a last input: Trend times how far a number is past the greatest of Range, over the width of that.
	// A regression may have a slope for this input, so that it goes on where the others have been clamped.
	Trend float64
	// Date is "ymd", "dmy" or "mdy" for a column of dates. Each stands for its days since 1970, and is then a number like any other.
	Date string
	// Yearly, Weekly and Daily each add two inputs to a date's, unless they are 0: that times the cosine and the sine of its place in the cycle.
	Yearly, Weekly, Daily float64
	// Words is "text: words", for free text.
	Words bool

	Categories []string    // nil for a column of numbers
	Values     []float64   // one for each of those, or nil
	Vectors    [][]float64 // or else several for each, or nil
	// ByValue is "match: value": a text also matches a category that has its [spelling.Meaning].
	ByValue bool

	// GapNumbers and GapWords are together the key gaps: more cells that count as missing.
	GapNumbers []float64
	GapWords   []string
	// Typical is an ordinary cell, which the generated Explain compares with.
	Typical *string

	tables *Tables // see [WithTables]
}

// AddGap makes a text one more spelling of a gap.
func (c *Column) AddGap(text string) {
	meaning := spelling.Meaning(text)
	x, err := strconv.ParseFloat(meaning, 64)
	switch {
	case c.IsGap(text):
	case err == nil && x-x == 0:
		c.GapNumbers = append(slices.Clip(c.GapNumbers), x)
	default:
		c.GapWords = append(slices.Clip(c.GapWords), meaning)
	}
}

// Gaps returns the key gaps.
func (c Column) Gaps() (texts []string) {
	for _, x := range c.GapNumbers {
		texts = append(texts, spelled(x))
	}
	return append(texts, c.GapWords...)
}

// IsGap reports whether a text is a usual way to write a gap, or one of the column's own.
func (c *Column) IsGap(text string) bool {
	if c.GapNumbers == nil && c.GapWords == nil {
		return spelling.IsGap(text)
	}
	meaning := spelling.Meaning(text)
	x, err := strconv.ParseFloat(meaning, 64)
	return meaning == "" || slices.Contains(c.GapWords, meaning) || err == nil && slices.Contains(c.GapNumbers, x)
}

// UnlessGap returns a text, or "" if it is a gap.
func (c *Column) UnlessGap(text string) string {
	if c.IsGap(strings.TrimSpace(text)) {
		return ""
	}
	return text
}

// spelled returns a number as a file would have it.
func spelled(x float64) string {
	if size := math.Abs(x); size >= 1e21 || size != 0 && size < 1e-9 {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Serves reports whether the generated code of some columns has the calls that take a whole row, such as Check.
// Older specs have no key typical, and keep the API that they had.
func Serves(columns []Column) bool {
	return slices.ContainsFunc(columns, func(c Column) bool { return c.Typical != nil })
}

// TrendInput returns the place of the input of the key trend, or -1.
func TrendInput(columns []Column) int {
	i := slices.IndexFunc(columns, func(c Column) bool { return c.Trend != 0 && !c.Unused })
	if i < 0 {
		return -1
	}
	return Inputs(columns[:i]) + Numbers.Inputs(columns[i]) - 1
}

// IsText reports whether the column's cells are texts, and not numbers.
func (c Column) IsText() bool { return KindOf(c).Info().Text }

// Inputs returns how many the column gives.
func (c Column) Inputs() int {
	if c.Unused || c.NoInput {
		return 0
	}
	return KindOf(c).Inputs(c)
}

// Factor returns what multiplies a number once its center is off, or the input of a row's own category.
func (c Column) Factor() float64 { return cmp.Or(c.Weight, 1) / cmp.Or(c.Scale, 1) }

// Inputs returns how many the columns give together, with the sums of any tables.
func Inputs(columns []Column) int {
	n := TablesOf(columns).Sums()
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

// OnlyScales reports whether each column turns a number into one input, and 0 into 0, so that a sparse row stays sparse.
func OnlyScales(columns []Column) bool {
	return TablesOf(columns) == nil && !slices.ContainsFunc(columns, func(c Column) bool {
		return KindOf(c) != Numbers || c.Inputs() != 1 || c.Center != 0 || c.Curve != nil || c.InfiniteGap || c.Number(0) != 0
	})
}

// A Preparer applies columns to rows. It is safe for concurrent use.
type Preparer struct {
	starts   []int     // the first input of each column
	encoders []Encoder // nil for an unused column
	tables   *summer   // or nil
}

// New returns the preparer of some columns.
func New(columns []Column) *Preparer {
	p, start := &Preparer{make([]int, len(columns)), make([]Encoder, len(columns)), nil}, 0
	if t := TablesOf(columns); t != nil {
		p.tables = newSummer(t, columns)
	}
	for i, c := range columns {
		p.starts[i], start = start, start+c.Inputs()
		if !c.Unused {
			p.encoders[i] = KindOf(c).Encoder(c)
		}
	}
	return p
}

// An Oddity is a cell that is unlike the training rows.
type Oddity struct {
	Column int
	Doubt
}

// Row sets dst to the inputs of a row, in which column i has numbers[i] or texts[i]. It returns what the generated Check would name.
func (p *Preparer) Row(dst, numbers []float64, texts []string) (odd []Oddity) {
	clear(dst)
	for i := range p.encoders {
		if doubt := p.Cell(dst[p.starts[i]:], i, numbers[i], texts[i]); doubt != Usual {
			odd = append(odd, Oddity{i, doubt})
		}
	}
	if p.tables != nil {
		odd = p.tables.sum(dst[len(dst)-p.tables.Sums():], numbers, texts, odd)
	}
	return odd
}

// Cell runs the [Encoder] of one column, if that is used.
func (p *Preparer) Cell(dst []float64, column int, number float64, text string) Doubt {
	if p.encoders[column] == nil {
		return Usual
	}
	return p.encoders[column](dst, number, text)
}

// Unit returns the size that an input has when it is of an ordinary size, among so many.
func (p *Preparer) Unit(input, inputs int) float64 {
	if p.tables != nil && input >= inputs-p.tables.Sums() {
		return Faint
	}
	return 1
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

// TypicalRow returns the key typical of each column, or else a gap.
func TypicalRow(columns []Column) (numbers []float64, texts []string) {
	numbers, texts = make([]float64, len(columns)), make([]string, len(columns))
	for i, c := range columns {
		if numbers[i] = c.typicalNumber(); c.Typical != nil {
			texts[i] = *c.Typical
		}
	}
	return numbers, texts
}
