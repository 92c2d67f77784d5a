package data

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
)

// array reads the rows of a .npy, IDX or .fbin file, or of a member of an archive. Its first axis counts them, and the
// others are flattened.
type array struct {
	header
	layout
	options    Options
	file       *source
	rows, done int64
	elements   int64 // of a row
	trailer    []byte

	raw    []byte // one row
	values []float64
	// A file in Fortran order is read in blocks of rows, column by column.
	block       []byte
	first, held int64
}

func openArray(src *source, o Options, readHeader func(*bufio.Reader) (header, error)) (*array, error) {
	h, err := readHeader(src.Reader)
	if err != nil {
		return nil, err
	}
	return newArray(src, o, h)
}

// newArray takes a source that stands behind the header.
func newArray(src *source, o Options, h header) (_ *array, err error) {
	a := &array{header: h, options: o, file: src}
	if err := a.measure(); err != nil {
		return nil, err
	}
	var names []string
	if a.elements == 1 {
		names = a.element.names
	}
	var spare []int
	if len(names) > 1 && names[0] == "index" { // as pandas' to_records adds it
		spare = []int{0}
	}
	a.layout, err = arrange(o, int(a.elements)*len(a.element.fields), names, spare)
	if err != nil {
		return nil, err
	}
	for i := range min(a.inputCount(), len(a.element.fields)) {
		if d, _ := a.element.column(a.source(i)); d.isText() {
			return nil, cellError(1, a.source(i)+1, "it holds text: save numbers instead, as with astype(float)")
		}
	}
	a.fortran = a.fortran && a.elements > 1 && len(a.shape) > 1
	if a.fortran && !src.seekable() {
		// The copy starts with a byte that no compressed file does.
		a.size = 1
		if err := src.spool(io.MultiReader(strings.NewReader("\x00"), src.Reader)); err != nil {
			return nil, err
		}
	}
	return a, a.checkSize()
}

// measure finds the rows and their length, and refuses a header that cannot be true.
func (a *array) measure() error {
	if len(a.shape) == 0 || slices.Min(a.shape) <= 0 {
		return ErrNoRows
	}
	const most = maxWidth + 1 // with a label, or a model's intercept
	a.rows, a.elements = a.shape[0], volume(a.shape[1:], most)
	if len(a.shape) == 1 && a.element.names == nil && a.rows == int64(cmp.Or(a.options.Vector, a.options.Width)) { // one vector
		a.rows, a.elements = 1, a.rows
	}
	if a.elements*int64(len(a.element.fields)) > most || a.rowBytes() > 8*most || a.rows > 1<<60/a.rowBytes() {
		return fmt.Errorf("its header claims the shape %v, and a row may have at most %d numbers: check that the file is whole", a.shape, maxWidth)
	}
	return nil
}

func (a *array) rowBytes() int64 { return a.elements * int64(a.element.size) }

func (a *array) checkSize() error {
	has, size := a.file.size-a.size, int64(a.element.size)
	if !a.file.seekable() || has >= a.rows*a.rowBytes() {
		return nil
	}
	row, column := has/a.rowBytes(), has%a.rowBytes()/size
	if a.fortran {
		row, column = has/size%a.rows, has/size/a.rows
	}
	return cellError(int(row)+1, int(column)+1, "the file is truncated, as its header claims the shape %v: copy or save it again", a.shape)
}

func (a *array) contents() Contents {
	c := a.layout.contents()
	c.declared = a.rows
	return c
}

func (a *array) describe() account {
	shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.shape), "[]"), " ", "×")
	return account{format: a.format, traits: []string{"shape " + shape}, inputs: a.inputCount(), remarks: a.remarks()}
}

func (a *array) next() (Row, error) {
	if a.done == a.rows {
		return Row{}, a.end()
	}
	return a.readRow()
}

func (a *array) readRow() (Row, error) {
	if a.raw == nil {
		a.raw, a.values = make([]byte, a.rowBytes()), make([]float64, a.inputCount())
	}
	row := Row{Line: int(a.done) + 1, Value: a.values}
	if a.fortran {
		if err := a.gather(); err != nil {
			return row, cellError(row.Line, 1, "%v", broken(err))
		}
	} else if n, err := io.ReadFull(a.file, a.raw); err != nil {
		return row, cellError(row.Line, n/a.element.size+1, "%v", broken(err))
	}
	a.done++

	if a.inputs == nil && a.element.names == nil {
		a.element.fields[0].numbers(row.Value, a.raw)
	} else {
		for i := range row.Value {
			d, at := a.element.column(a.source(i))
			row.Value[i] = d.number(a.raw[at:])
		}
	}
	if i := a.options.firstUnusable(row.Value); i >= 0 {
		return row, cellError(row.Line, a.source(i)+1, "%s", a.options.unusable(row.Value[i]))
	}
	err := a.readLabels(&row, func(c int) (string, error) {
		d, at := a.element.column(c)
		if text := d.text(a.raw[at:]); !a.isGivenGap(c, text) {
			return a.options.checkLabel(text, !d.isText(), row.Line, c)
		}
		return "", nil
	})
	if err == nil {
		err = a.readStanding(&row, func(c int) string {
			d, at := a.element.column(c)
			return d.text(a.raw[at:])
		})
	}
	return row, err
}

// maxTrailer leaves room for the names of a model's columns and classes.
const maxTrailer = 1 << 30

// end reads on, to find a second array, and because only then does gzip check its sum.
func (a *array) end() error {
	rest, limit := io.Reader(a.file), int64(1)
	if a.fortran {
		rest = io.NewSectionReader(a.file.file, a.size+a.rows*a.rowBytes(), maxTrailer)
	}
	if a.options.Trailer {
		limit = maxTrailer
	}
	var err error
	a.trailer, err = io.ReadAll(io.LimitReader(rest, limit))
	switch {
	case err != nil:
		return broken(err)
	case len(a.trailer) > 0 && !a.options.Trailer:
		return fmt.Errorf("row %d: more data follows the shape %v that its header claims: save one array to a file", a.rows+1, a.shape)
	}
	return io.EOF
}

// gather fills raw from a file in Fortran order, where the first axis runs fastest.
func (a *array) gather() error {
	size := int64(a.element.size)
	if a.done == a.first+a.held {
		a.first, a.held = a.done, min(a.rows-a.done, max(1, (16<<20)/a.rowBytes()))
		a.block = slices.Grow(a.block[:0], int(a.held*a.rowBytes()))[:a.held*a.rowBytes()]
		for c := range a.elements {
			stored, rest := int64(0), c // Reverse the order of the axes.
			for _, n := range slices.Backward(a.shape[1:]) {
				stored, rest = stored*n+rest%n, rest/n
			}
			if _, err := a.file.file.ReadAt(a.block[c*a.held*size:][:a.held*size], a.size+(stored*a.rows+a.first)*size); err != nil {
				return err
			}
		}
	}
	for c := range a.elements {
		copy(a.raw[c*size:], a.block[(c*a.held+a.done-a.first)*size:][:size])
	}
	return nil
}
