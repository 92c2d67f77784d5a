// Package typed has what the readers of files with types pass to package data: their columns, and the cells of a row.
package typed

import (
	"math"
	"strconv"
	"strings"
)

// A Source reads the rows of such a file.
type Source interface {
	// Columns returns those that are known so far. Later rows may add to them.
	Columns() []Column
	// Next returns a cell for each column and the number by which messages name the row, or io.EOF.
	// The cells last until the next call.
	Next() (cells []Cell, row int, err error)
	// Skip says that the cells of a column are of no more use, so that they need not be decoded.
	Skip(column int)
}

// A Column is what a file says of one.
type Column struct {
	Name string
	// Length is that of its vectors, if the file states it.
	Length int
	// Opaque says what it holds, such as "bytes", if that cannot be read. Its cells are then null.
	Opaque string
	// Lists counts its lists by their length, if the reader has looked ahead for them.
	Lists map[int]int
	// Reading says what its cells are if the reader had a choice, such as "times in UTC".
	Reading string
}

// A Kind is the type of a cell.
type Kind uint8

// The kinds. A date is a text in the form of ISO 8601.
const (
	Null Kind = iota
	Number
	Text
	List // of numbers
)

// A Nesting says what a list was before it was flattened.
type Nesting uint8

// The nestings.
const (
	Flat   Nesting = iota
	Nested         // lists within a list, as the axes of an array
	Ragged         // those, but some are null or of another length
)

// A Cell is one value of a row. The zero value is null.
type Cell struct {
	Kind Kind
	// Single says that the file has its numbers as float32, or shorter.
	Single  bool
	Nesting Nesting
	Number  float64
	// Text is also set for a number that would be spelled otherwise: true, false, or a whole one that a float64 rounds.
	Text string
	List []float64 // with NaN for a null
}

// Bool returns the cell of a truth value.
func Bool(b bool) Cell {
	if b {
		return Cell{Kind: Number, Number: 1, Text: "true"}
	}
	return Cell{Kind: Number, Text: "false"}
}

// MostExact is the magnitude below which a float64 holds every whole number.
const MostExact = 1 << 53

// String spells a cell as a CSV file would have it.
func (c Cell) String() string {
	switch {
	case c.Kind == List:
		items := make([]string, len(c.List))
		for i, x := range c.List {
			items[i] = c.spell(x)
		}
		return "[" + strings.Join(items, ", ") + "]"
	case c.Kind == Number && c.Text == "" && !math.IsNaN(c.Number):
		return c.spell(c.Number)
	}
	return c.Text
}

func (c Cell) spell(x float64) string {
	if c.Single && x != math.Trunc(x) {
		return strconv.FormatFloat(x, 'f', -1, 32)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Half returns the number that the bits of a float16 stand for.
func Half(bits uint16) float64 {
	b := uint32(bits)
	if b>>10&31 == 31 { // Inf and NaN
		return float64(math.Float32frombits(b>>15<<31 | 0xff<<23 | b&1023))
	}
	return float64(math.Float32frombits(b>>15<<31|b&0x7fff<<13)) * 0x1p112 // The exponent has moved to float32's place.
}
