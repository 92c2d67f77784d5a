package data

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A frame reads a table whose cells have types: Parquet, JSON, or the arrays of an archive.
// Numbers and vectors pass as they are. Any other cell is spelled as in a CSV file, and read as it would be there.
type frame struct {
	tabular
	format string
	rows   typed.Source
	ahead  []typedRow // read, but not yet passed on
	// keyed says that the columns are the keys of JSON: a row may lack some or bring new ones, and dates may be numbers.
	keyed  bool
	absent []string // the keys that a model needs, and no row has

	fields       []typed.Column // as they were when the layout was made, and then the absent ones
	used         []int          // the columns that are read
	direct       []bool         // by column: its numbers need not be spelled
	epochs       map[int]epochColumn
	spelledLists map[int]bool // the columns whose lists have passed as texts
	numerals     []int        // the inputs whose texts are read as numbers
}

type typedRow struct {
	cells []typed.Cell
	line  int
}

// cell returns a null for a column that the row lacks.
func (r typedRow) cell(c int) typed.Cell {
	if c < len(r.cells) {
		return r.cells[c]
	}
	return typed.Cell{}
}

// newFrame returns one that needs its sample, and then [frame.settle].
func newFrame(format string, rows typed.Source, o Options) *frame {
	return &frame{tabular: tabular{options: o}, format: format, rows: rows}
}

// readSample reads ahead as many rows as a table's sample has, or fewer if they are long.
func (f *frame) readSample() error {
	for size := 0; len(f.ahead) < sampleLines && (size < sampleBytes || len(f.ahead) < 4); {
		cells, line, err := f.rows.Next()
		switch ended := errors.Is(err, io.EOF); {
		case ended && f.ahead == nil:
			return ErrNoRows
		case ended, err != nil && f.options.Rows > 0 && len(f.ahead) >= f.options.Rows: // -rows may stop short of damage.
			return nil
		case err != nil:
			return err
		}
		cells = slices.Clone(cells)
		for c := range cells {
			cells[c].List = slices.Clone(cells[c].List)
			size += 8 + 8*len(cells[c].List) + len(cells[c].Text)
		}
		f.ahead = append(f.ahead, typedRow{cells, line})
	}
	return nil
}

// spell returns a cell as a CSV file with decimal points would have it.
func (f *frame) spell(c int, cell typed.Cell) string {
	if f.isEpoch(c, cell) {
		return epochDate(cell.Number)
	}
	return strings.TrimSpace(cell.String())
}

func (f *frame) contents() Contents {
	c := f.tabular.contents()
	c.CodedLabel = c.CodedLabel || f.digits[f.label] && f.numeric[f.label]
	if counted, ok := f.rows.(interface{ Rows() int64 }); ok {
		c.declared = counted.Rows()
	}
	return c
}

func (f *frame) next() (Row, error) {
	r, err := f.nextTyped()
	if err != nil {
		return Row{}, err
	}
	if o := &f.options; len(r.cells) > f.columns && o.Columns == "" && o.Trained.Columns == nil && f.vectors == nil {
		return Row{}, fmt.Errorf("row %d: it has the key %.40q, which the rows above lack: fill it in there, or pick the inputs with -columns", r.line, f.lateKeys()[0])
	}
	f.record.line = r.line
	// A float32 is worth its shortest digits, as in a CSV file, to a model that would see the difference.
	spellsSingles := f.options.takesTables() && !f.options.Single
	for _, c := range f.used {
		cell := r.cell(c)
		if err := f.checkCell(c, cell); err != nil {
			return Row{}, err
		}
		f.typedNumbers[c] = cell.Kind == typed.Number
		if cell.Kind == typed.Number && len(f.digits) > 0 {
			delete(f.digits, c)
		}
		isDirect := cell.Kind == typed.Number && f.direct[c] && !math.IsNaN(cell.Number) && (!cell.Single || !spellsSingles)
		if isDirect || cell.Kind == typed.List && slices.Contains(f.vectors, c) {
			f.decoded[c], f.record.cells[c] = cell, ""
		} else {
			f.decoded[c], f.record.cells[c] = typed.Cell{}, f.spell(c, cell)
		}
	}
	row, err := f.readRow()
	if err == nil {
		err = f.readStanding(&row, f.plainly)
	}
	return row, err
}

// checkCell refuses one that would be misread, and notes a list that is no vector.
func (f *frame) checkCell(c int, cell typed.Cell) error {
	switch {
	case cell.Nesting == typed.Ragged:
		return f.errRagged(c)
	case cell.Kind == typed.List && !slices.Contains(f.vectors, c):
		f.spelledLists[c] = true
	case !f.direct[c] && f.isEpoch(c, cell):
		return f.checkEpoch(c, cell.Number)
	}
	return nil
}

func (f *frame) nextTyped() (r typedRow, err error) {
	if len(f.ahead) > 0 {
		r, f.ahead[0], f.ahead = f.ahead[0], typedRow{}, f.ahead[1:]
		return r, nil
	}
	r.cells, r.line, err = f.rows.Next()
	return r, err
}
