package parquet

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A cursor puts the cells of a column together from the levels and the values of its pages.
type cursor struct {
	leaf int
	levels
	valueType
	pages pages
	page  // what is left of the current one
	list  []float64
	axes  axes
}

// maxList bounds the memory of one cell, as a few bytes can stand for any number of equal items.
const maxList = 1 << 24

func (c *cursor) start(file *io.SectionReader, chunk *format.ColumnMetaData, s *scratch) {
	c.pages.start(file, chunk)
	c.pages.scratch = s
	c.page = page{}
}

// isSpent reports whether the chunk has no more values.
func (c *cursor) isSpent() bool { return c.count == 0 && c.pages.left == 0 }

// fill turns the page if need be.
func (c *cursor) fill() (err error) {
	for c.count == 0 && err == nil {
		c.page, err = c.pages.next(c.levels, c.valueType)
	}
	return err
}

func (c *cursor) read(cell *typed.Cell) error {
	if err := c.fill(); err != nil {
		return err
	}
	if c.repeated > 0 {
		return c.readList(cell)
	}
	*cell = typed.Cell{}
	if c.defined == 0 || c.definitions[0] == c.defined {
		*cell = c.cell(c.take(c.size))
	}
	c.pass(1)
	return nil
}

// readList flattens lists within lists, as the further axes of an array are. A list may go on over several pages.
func (c *cursor) readList(cell *typed.Cell) error {
	if c.repetitions[0] != 0 {
		return errors.New("a row starts within a list")
	}
	c.list = c.list[:0]
	c.axes.reset(c.levels)
	for more := true; more; {
		n := 1 + bytes.IndexByte(c.repetitions[1:], 0)
		if n == 0 {
			n = c.count
		}
		if len(c.list)+n > maxList {
			return unknown("a list of over 16,777,216 items")
		}
		c.axes.add(c.repetitions[:n], c.definitions[:n])
		c.appendItems(c.definitions[:n])
		c.pass(n)
		if c.isSpent() {
			break
		}
		if err := c.fill(); err != nil {
			return err
		}
		more = c.repetitions[0] != 0
	}
	*cell = typed.Cell{}
	if len(c.list) > 0 {
		*cell = typed.Cell{Kind: typed.List, Single: c.single, Nesting: c.axes.nesting(), List: c.list}
	}
	return nil
}

func (c *cursor) appendItems(definitions []byte) {
	if n := len(definitions); bytes.Count(definitions, []byte{c.defined}) == n {
		c.appendNumbers(n)
		return
	}
	for _, level := range definitions {
		switch {
		case level == c.defined:
			c.appendNumbers(1)
		case level >= c.item:
			c.list = append(c.list, math.NaN())
		}
	}
}

func (c *cursor) appendNumbers(n int) {
	c.list = slices.Grow(c.list, n)[:len(c.list)+n]
	c.numbers(c.list[len(c.list)-n:], c.take(n*c.size))
}
