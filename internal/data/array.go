package data

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
)

// array reads the rows of a .npy or IDX file. Its first axis counts them, and the
// others are flattened.
type array struct {
	*Reader
	header
	dtype
	layout
	rows, done int64
	width      int

	raw    []byte // one row
	values []float64
	// A file in Fortran order is read in blocks of rows, column by column.
	block       []byte
	first, held int64
}

func (r *Reader) openArray(readHeader func(*bufio.Reader) (header, error), labels bool) (format, error) {
	h, err := readHeader(r.source.Reader)
	if err != nil {
		return nil, err
	}
	a := &array{Reader: r, header: h}
	if a.dtype, err = parseDtype(h.dtype); err != nil {
		return nil, err
	}
	if err := a.measure(labels); err != nil {
		return nil, err
	}
	switch {
	case labels && a.width != 1:
		return nil, fmt.Errorf("its rows have %d columns, but a file of labels has one: save one label for each row", a.width)
	case labels:
		a.layout = layout{inputs: []int{}}
	case a.isText():
		return nil, cellError(1, 1, "it holds text: save numbers instead, as with astype(float)")
	default:
		if a.layout, err = r.arrange(a.width, nil); err != nil {
			return nil, err
		}
	}
	if a.fortran = a.fortran && a.width > 1 && len(a.shape) > 1; a.fortran && (r.source.size < 0 || r.source.zipped) {
		// The copy starts with a byte that no zipped file does.
		a.header.size = 1
		if err := r.source.spool(io.MultiReader(zero{}, r.source.Reader)); err != nil {
			return nil, err
		}
		return a, a.checkSize()
	}
	return a, nil
}

type zero struct{}

func (zero) Read(p []byte) (int, error) { return copy(p, "\x00"), io.EOF }

// measure finds the rows and the width, and refuses a header that cannot be true.
func (a *array) measure(labels bool) error {
	if len(a.shape) == 0 || slices.Min(a.shape) <= 0 {
		return errNoRows
	}
	a.rows = a.shape[0]
	width := int64(1)
	for _, n := range a.shape[1:] {
		if width *= min(n, maxWidth+1); width > maxWidth {
			break
		}
	}
	if len(a.shape) == 1 && !labels && a.rows == int64(cmp.Or(a.options.Vector, a.options.Width)) { // one vector
		a.rows, width = 1, a.rows
	}
	if width > maxWidth || width*int64(a.dtype.size) > 8*maxWidth || a.rows > 1<<60/(width*int64(a.dtype.size)) {
		return fmt.Errorf("its header claims the shape %v, and a row may have at most %d numbers: check that the file is whole", a.shape, maxWidth)
	}
	a.width = int(width)
	return a.checkSize()
}

func (a *array) rowBytes() int64 { return int64(a.width) * int64(a.dtype.size) }

func (a *array) checkSize() error {
	src := a.Reader.source
	has := src.size - a.header.size
	if src.size < 0 || src.zipped || has >= a.rows*a.rowBytes() {
		return nil
	}
	row, column := has/a.rowBytes(), has%a.rowBytes()/int64(a.dtype.size)
	if a.fortran {
		row, column = has/int64(a.dtype.size)%a.rows, has/int64(a.dtype.size)/a.rows
	}
	return cellError(int(row)+1, int(column)+1, "the file is truncated, as its header claims the shape %v: copy or save it again", a.shape)
}

func (a *array) next() (Row, error) {
	if a.done == a.rows {
		return Row{}, a.end()
	}
	row := Row{Line: int(a.done) + 1}
	if a.raw == nil {
		a.raw, a.values = make([]byte, a.rowBytes()), make([]float64, a.Width)
	}
	if a.fortran {
		if err := a.gather(); err != nil {
			return row, cellError(row.Line, 1, "%v", broken(err))
		}
	} else if n, err := io.ReadFull(a.Reader.source, a.raw); err != nil {
		return row, cellError(row.Line, n/a.dtype.size+1, "%v", broken(err))
	}
	a.done++

	if row.Value = a.values; a.inputs == nil {
		a.numbers(row.Value, a.raw)
	}
	for i, c := range a.inputs {
		row.Value[i] = a.number(a.raw[c*a.dtype.size:])
	}
	if i := a.options.firstUnusable(row.Value); i >= 0 {
		return row, cellError(row.Line, a.layout.source(i)+1, "%s", a.options.unusable(row.Value[i]))
	}
	if a.label >= 0 {
		row.Label = a.text(a.raw[a.label*a.dtype.size:])
		if why := badLabel(row.Label); why != "" {
			return row, cellError(row.Line, a.label+1, "%s", why)
		}
	}
	return row, nil
}

// end reads on, because only then does gzip check its sum.
func (a *array) end() error {
	if a.fortran {
		return io.EOF
	}
	rest, err := io.ReadAll(io.LimitReader(a.Reader.source, 16<<20))
	switch a.Trailer = rest; {
	case err != nil:
		return broken(err)
	case len(rest) > 0 && !a.options.Trailer:
		return fmt.Errorf("row %d: more data follows the shape %v that its header claims: save one array to a file", a.rows+1, a.shape)
	}
	return io.EOF
}

// gather fills raw from a file in Fortran order, where the first axis runs fastest.
func (a *array) gather() error {
	size := int64(a.dtype.size)
	if a.done == a.first+a.held {
		a.first, a.held = a.done, min(a.rows-a.done, max(1, (16<<20)/a.rowBytes()))
		a.block = slices.Grow(a.block[:0], int(a.held*a.rowBytes()))[:a.held*a.rowBytes()]
		for c := range int64(a.width) {
			stored, rest := int64(0), c // Reverse the order of the axes.
			for _, n := range slices.Backward(a.shape[1:]) {
				stored, rest = stored*n+rest%n, rest/n
			}
			if _, err := a.Reader.source.file.ReadAt(a.block[c*a.held*size:][:a.held*size], a.header.size+(stored*a.rows+a.first)*size); err != nil {
				return err
			}
		}
	}
	for c := range int64(a.width) {
		copy(a.raw[c*size:], a.block[(c*a.held+a.done-a.first)*size:][:size])
	}
	return nil
}
