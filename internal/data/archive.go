package data

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// An archive has several arrays under their names, as .npz and safetensors do. It is a [typed.Source]
// whose columns are the arrays: one with several axes holds vectors, and one with a single axis a value for each row.
type archive struct {
	members []member
	columns []typed.Column
	cells   []typed.Cell
	first   *member // of those that are read, once they are
	row     int
}

// A member is an array of an archive.
type member struct {
	name string
	header
	// unreadable is the reason why it cannot be read, or nil.
	unreadable error
	// open returns the bytes behind the header.
	open func() (*source, error)

	skipped bool
	array   *array
}

// openArchive reads a lone array as any other, so that the flags can pick from its columns.
func openArchive(name string, members []member, o Options) (format, error) {
	if len(members) == 0 {
		return nil, ErrNoRows
	}
	if m := members[0]; len(members) == 1 {
		if o.Columns == m.name {
			o.Columns = ""
		}
		m.format = fmt.Sprintf("the array %.40q of %s", m.name, name)
		return m.start(o)
	}
	a := &archive{members: members, cells: make([]typed.Cell, len(members))}
	for _, m := range members {
		a.columns = append(a.columns, m.column())
	}
	f := newFrame(name, a, o)
	f.arrays = true
	return f, f.settle()
}

func (m *member) start(o Options) (*array, error) {
	if m.unreadable != nil {
		return nil, m.unreadable
	}
	src, err := m.open()
	if err != nil {
		return nil, err
	}
	return newArray(src, o, m.header)
}

func (m *member) column() typed.Column {
	c := typed.Column{Name: m.name}
	switch {
	case m.unreadable != nil || m.element.names != nil:
		c.Opaque = "pickled objects, records or an unusual type"
	case len(m.shape) == 0 || slices.Min(m.shape) == 0:
		c.Opaque = "no rows"
	case volume(m.shape[1:], maxWidth) == 1:
	case m.element.fields[0].isText() || volume(m.shape[1:], maxWidth) > maxWidth:
		c.Opaque = "rows of texts or of too many numbers"
	default:
		c.Length = int(volume(m.shape[1:], maxWidth))
	}
	return c
}

func (a *archive) Columns() []typed.Column { return a.columns }
func (a *archive) Skip(column int)         { a.members[column].skipped = true }
func (a *archive) Rows() int64             { return a.first.shape[0] }

// start opens the members that are read.
func (a *archive) start() (err error) {
	for c := range a.members {
		m := &a.members[c]
		if m.skipped {
			continue
		}
		if a.first == nil {
			a.first = m
		}
		if m.shape[0] != a.Rows() {
			return fmt.Errorf("the array %.40q has %d rows, but %.40q has %d: name arrays that belong together, with -columns and -label",
				m.name, m.shape[0], a.first.name, a.Rows())
		}
		// The frame judges the numbers. An array of single values has no inputs, so that they may be texts.
		o := Options{Raw: true, Use: Learning, onlyLabels: a.columns[c].Length == 0}
		if m.array, err = m.start(o); err != nil {
			return m.placed(err)
		}
	}
	return nil
}

func (m *member) placed(err error) error { return fmt.Errorf("the array %.40q: %w", m.name, err) }

func (a *archive) Next() ([]typed.Cell, int, error) {
	if a.first == nil {
		if err := a.start(); err != nil {
			return nil, 0, err
		}
	}
	ended := false
	for c := range a.members {
		m := &a.members[c]
		if m.skipped {
			continue
		}
		row, err := m.array.next()
		switch d := m.element.fields[0].dtype; {
		case errors.Is(err, io.EOF): // The others go on to their ends too, where their sums are checked.
			ended = true
		case err != nil:
			return nil, 0, m.placed(err)
		case a.columns[c].Length > 0:
			a.cells[c] = typed.Cell{Kind: typed.List, List: row.Value}
		default:
			a.cells[c] = d.cell(m.array.raw)
		}
	}
	if ended {
		return nil, 0, io.EOF
	}
	a.row++
	return a.cells, a.row, nil
}

// cell decodes one element.
func (d dtype) cell(b []byte) typed.Cell {
	if d.isText() {
		return typed.Cell{Kind: typed.Text, Text: d.text(b)}
	}
	c := typed.Cell{Kind: typed.Number, Number: d.number(b), Single: d.size < 8}
	if math.Abs(c.Number) >= typed.MostExact {
		c.Text = d.text(b)
	}
	return c
}
