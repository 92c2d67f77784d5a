package data

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/parquet"
	"github.com/sketchgen/sketchgen/internal/data/typed"
	"github.com/sketchgen/sketchgen/internal/spelling"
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

	fields   []typed.Column // as they were when the layout was made, and then the absent ones
	used     []int          // the columns that are read
	direct   []bool         // by column: its numbers need not be spelled
	epochs   map[int]epochUnit
	numerals []int // the inputs whose texts are read as numbers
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

func isParquet(head []byte, name string) bool {
	magic := string(head[:min(len(head), len(parquet.Magic))])
	return (magic == parquet.Magic || magic == parquet.EncryptedMagic) && (!isText(head) || strings.HasSuffix(name, ".parquet"))
}

func openParquet(src *source, o Options) (*frame, error) {
	file, err := src.whole()
	if err != nil {
		return nil, err
	}
	rows, err := parquet.Open(file)
	if err != nil {
		return nil, err
	}
	f := newFrame("Parquet", rows, o)
	if err := f.readSample(); err != nil {
		return nil, err
	}
	return f, f.settle()
}

// settle decides what each column is.
func (f *frame) settle() error {
	f.fields = slices.Clone(f.rows.Columns())
	for _, name := range f.absent {
		f.fields = append(f.fields, typed.Column{Name: name})
	}
	if err := f.arrange(); err != nil {
		return err
	}
	if f.arrays { // Only those that are used need have the same rows.
		if err := f.readSample(); err != nil {
			return err
		}
	}
	f.record.cells, f.decoded = make([]string, f.columns), make([]typed.Cell, f.columns)
	f.findEpochs()
	sample := f.spellSample()
	f.shape = shape{width: f.columns, mixed: f.options.takesTables()}
	f.tellColumns(sample)
	f.begin(sample)
	f.findDigits(sample)
	f.findDirect()
	return nil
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

// arrange sets the layout, and tells the file which columns it can skip.
func (f *frame) arrange() (err error) {
	l := layout{columns: len(f.fields), vectorColumns: vectorColumns{lengths: map[int]int{}, arrays: f.arrays}}
	var spare []int
	for c, field := range f.fields {
		var s vectorSurvey
		for _, r := range f.ahead {
			s.add(r.cell(c))
		}
		if n := max(field.Length, s.length(f.options.Raw)); n > 0 && !f.options.onlyLabels {
			l.lengths[c] = n
		}
		if field.Opaque != "" || len(f.fields) > 1 && l.lengths[c] == 0 && isIndexName(field.Name) {
			spare = append(spare, c)
		}
		l.columnNames = append(l.columnNames, field.Name)
	}
	if slices.Equal(l.columnNames, []string{""}) {
		l.columnNames = nil
	}
	opaque := f.opaque()
	if len(opaque) > 0 && len(spare) == l.columns {
		return f.errOpaque(l, opaque[0])
	}
	if f.layout, err = l.arranged(f.options, spare); err != nil {
		return err
	}
	if len(opaque) > 0 && !f.picked && !f.options.onlyLabels && (f.arrays || !f.options.takesTables()) { // It may well hold the vectors.
		return f.errOpaque(l, opaque[0])
	}
	_, roles := f.roleRemarks()
	f.used = f.allBut(nil)
	if f.inputs != nil {
		f.used = slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.inputs, f.labels(), roles))))
	}
	for _, c := range f.used {
		switch {
		case f.fields[c].Opaque != "":
			return f.errOpaque(l, c)
		case (f.isLabel(c) || slices.Contains(roles, c)) && (f.fields[c].Length > 0 || f.shows(c, typed.List)):
			return fmt.Errorf("column %s holds lists, but labels, groups, times and weights are single values: name another", l.name(c))
		}
	}
	for _, c := range f.allBut(f.used) {
		if c < len(f.fields)-len(f.absent) {
			f.rows.Skip(c)
		}
	}
	return nil
}

// isIndexName reports whether pandas has made up a column's name, for an index that had none.
func isIndexName(name string) bool {
	return strings.HasPrefix(name, "__index_level_") || name == "Unnamed: 0" || name == "__null_dask_index__"
}

// opaque returns the columns that cannot be read.
func (f *frame) opaque() (columns []int) {
	for c, field := range f.fields {
		if field.Opaque != "" {
			columns = append(columns, c)
		}
	}
	return columns
}

func (f *frame) errOpaque(l layout, c int) error {
	return fmt.Errorf("column %s holds %s, which cannot be read: save it as numbers, as texts or as lists of numbers, or pick others with -columns", l.name(c), f.fields[c].Opaque)
}

// shows reports whether the sample has a cell of some kind in column c.
func (f *frame) shows(c int, kind typed.Kind) bool {
	return slices.ContainsFunc(f.ahead, func(r typedRow) bool { return r.cell(c).Kind == kind })
}

// spellSample returns the sample as a table would have it, without its vectors.
func (f *frame) spellSample() []record {
	records := make([]record, len(f.ahead))
	for i, r := range f.ahead {
		records[i] = record{cells: make([]string, f.columns), line: r.line}
		for _, c := range f.used {
			if !slices.Contains(f.vectors, c) {
				records[i].cells[c] = f.spell(c, r.cell(c))
			}
		}
	}
	return records
}

// spell writes a number with the decimal mark of the file's texts, since both are parsed alike.
func (f *frame) spell(c int, cell typed.Cell) string {
	text := strings.TrimSpace(cell.String())
	switch unit, isEpoch := f.epochs[c]; {
	case cell.Kind != typed.Number || text == "":
	case isEpoch && !f.isGivenGap(c, text):
		return unit.date(cell.Number)
	case f.decimal == ',':
		return strings.Replace(text, ".", ",", 1)
	case strings.Contains(text, "."):
		f.decimal = '.'
	}
	return text
}

// findDigits keeps texts such as postal codes from being taken for numbers, where the columns are still to be told apart.
// A text with a fraction or a unit is a number all the same, as programs often store prices so and no flag would say it.
func (f *frame) findDigits(sample []record) {
	f.digits = map[int]bool{}
	for _, c := range f.used {
		isQuantity := func(r record) bool {
			cell := r.cells[c]
			return strings.Trim(cell, "0123456789") != "" && !spelling.IsGap(cell) && (isNumber(cell) || isAmount(cell))
		}
		switch {
		case f.shows(c, typed.Number) || c+1 == f.order || c+1 == f.weight || c+1 == f.group:
		case f.options.Use == Learning && f.isLabel(c) && len(f.more) == 0 || f.options.Raw && !f.isLabel(c):
			f.digits[c] = !slices.ContainsFunc(sample, isQuantity)
		}
		if f.numeric[c] && f.shows(c, typed.Text) && !f.digits[c] && !f.amounts[c] && f.options.Raw && !slices.Contains(f.categorical, c) {
			f.numerals = append(f.numerals, c)
		}
	}
}

// findDirect finds the inputs whose numbers mean nothing but themselves.
func (f *frame) findDirect() {
	o := &f.options
	f.direct = make([]bool, f.columns)
	for i := range f.inputCount() {
		c := f.source(i)
		if f.isInVector(i) || o.column(i).Unused {
			continue
		}
		_, isDate := f.dates[c]
		_, isEpoch := f.epochs[c]
		isText := o.isText(i) || isDate || isEpoch || slices.Contains(f.categorical, c) || slices.Contains(f.prose, c)
		hasUnit := f.inputGauge.units != nil && f.inputGauge.units[i] != "" || f.shows(c, typed.Text)
		f.direct[c] = !isText && !hasUnit && f.gaps == nil && c+1 != f.order
	}
}

func (f *frame) contents() Contents {
	c := f.tabular.contents()
	c.CodedLabel = c.CodedLabel || f.digits[f.label] && f.numeric[f.label]
	if counted, ok := f.rows.(interface{ Rows() int64 }); ok {
		c.declared = counted.Rows()
	}
	return c
}

func (f *frame) describe() account {
	opaque := f.opaque()
	a := account{format: f.format, inputs: len(f.values), remarks: slices.Concat(f.remarks(opaque...), f.amountRemarks(), f.epochRemarks())}
	remark := func(format string, columns []int) {
		if len(columns) > 0 {
			a.remarks = append(a.remarks, fmt.Sprintf(format, f.list(columns)))
		}
	}
	remark("left out %s (of a type that is not read)", opaque)
	remark("kept the digits of %s as texts", slices.DeleteFunc(slices.Sorted(maps.Keys(f.digits)), func(c int) bool { return !f.digits[c] || !f.numeric[c] }))
	remark("took the texts of %s for numbers", f.numerals)
	if late := f.lateKeys(); late != nil {
		a.remarks = append(a.remarks, fmt.Sprintf("left out the %s, which the first rows lack", list("key", quoted(late), len(late))))
	}
	return a
}

// lateKeys returns those that have come since the layout was made.
func (f *frame) lateKeys() (names []string) {
	for _, c := range f.rows.Columns()[f.columns-len(f.absent):] {
		names = append(names, c.Name)
	}
	return names
}

func quoted(names []string) (all []string) {
	for _, name := range names {
		all = append(all, fmt.Sprintf("%.40q", name))
	}
	return all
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

func (f *frame) nextTyped() (r typedRow, err error) {
	if len(f.ahead) > 0 {
		r, f.ahead[0], f.ahead = f.ahead[0], typedRow{}, f.ahead[1:]
		return r, nil
	}
	r.cells, r.line, err = f.rows.Next()
	return r, err
}
