// Package spool keeps the rows of a file where they can be read again.
package spool

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
)

// Rows keeps the rows of a file in a temporary one, to be read many times and in
// any order. The file that they came from may be a pipe, slow to parse, or larger than memory.
type Rows struct {
	Source string
	Width  int

	sparse bool
	file   *os.File
	linked bool // the file still has a name
	writer *bufio.Writer
	starts []int64 // of each row in the file, and then its end
	record []byte
}

// A record is a row's line, the bytes of each value, the indices if it is sparse, and the values.
// Those are bytes, float32 or float64: the least that holds all of them exactly.
const recordHeader = 8 + 1

// Keep returns the rows that will be read from r.
func Keep(r *data.Reader) (*Rows, error) {
	f, err := os.CreateTemp("", "sketchgen-rows")
	if err != nil {
		return nil, noRoom(r.Name, err)
	}
	rows := &Rows{Source: r.Name, Width: r.Width, sparse: r.Sparse, file: f, writer: bufio.NewWriterSize(f, 1<<20), starts: []int64{0}}
	rows.linked = os.Remove(f.Name()) != nil // Where an open file can be removed, nothing is left after a crash.
	watch := r.Watch
	r.Watch = func(row data.Row) {
		rows.add(row)
		if watch != nil {
			watch(row)
		}
	}
	return rows, nil
}

func noRoom(source string, err error) error {
	return fmt.Errorf("%s: its rows are read several times, but no copy can be made: %w: set TMPDIR, or give -rows", source, err)
}

func (r *Rows) add(row data.Row) {
	size := sizeOf(row.Value)
	b := append(binary.LittleEndian.AppendUint64(r.record[:0], uint64(row.Line)), byte(size))
	for _, i := range row.Index {
		b = binary.LittleEndian.AppendUint32(b, uint32(i))
	}
	b = slices.Grow(b, size*len(row.Value))[:len(b)+size*len(row.Value)]
	switch values := b[len(b)-size*len(row.Value):]; size {
	case 1:
		for k, v := range row.Value {
			values[k] = byte(v)
		}
	case 4:
		for k, v := range row.Value {
			binary.LittleEndian.PutUint32(values[4*k:], math.Float32bits(float32(v)))
		}
	default:
		for k, v := range row.Value {
			binary.LittleEndian.PutUint64(values[8*k:], math.Float64bits(v))
		}
	}
	_, _ = r.writer.Write(b) // Flush reports the error.
	r.record, r.starts = b, append(r.starts, r.starts[r.Len()]+int64(len(b)))
}

func sizeOf(values []float64) int {
	k := 0
	for k < len(values) && float64(byte(values[k])) == values[k] {
		k++
	}
	if k == len(values) {
		return 1
	}
	for _, v := range values[k:] {
		if float64(float32(v)) != v {
			return 8
		}
	}
	return 4
}

// Flush makes the rows so far readable.
func (r *Rows) Flush() error {
	err := r.writer.Flush()
	if err != nil {
		return noRoom(r.Source, err)
	}
	return nil
}

// Len returns how many there are.
func (r *Rows) Len() int { return len(r.starts) - 1 }

// A cursor reads rows into memory of its own, so each goroutine needs one.
type cursor struct {
	rows *Rows
	held []byte
	at   int64 // of those bytes in the file
	row  data.Row
}

const readAhead = 1 << 18

// record returns the record of row i. It reads ahead if the rows come in order.
func (c *cursor) record(i int) ([]byte, error) {
	r, heldEnd := c.rows, c.at+int64(len(c.held))
	start, end := r.starts[i], r.starts[i+1]
	if start < c.at || end > heldEnd {
		length := int(end - start)
		if c.at <= start && start <= heldEnd {
			length = max(length, int(min(readAhead, r.starts[r.Len()]-start)))
		}
		c.at, c.held = start, slices.Grow(c.held[:0], length)[:length]
		_, err := r.file.ReadAt(c.held, start)
		if err != nil {
			c.held = nil
			return nil, noRoom(r.Source, err)
		}
	}
	return c.held[start-c.at : end-c.at], nil
}

// Reader returns a function that reads row i, without its labels. The row lasts until the next call.
func (r *Rows) Reader() func(i int) (data.Row, error) { return (&cursor{rows: r}).read }

// DenseReader is [Rows.Reader] for rows with their zeros.
func (r *Rows) DenseReader() func(i int) (data.Row, error) {
	read, room := r.Reader(), make([]float64, r.Width)
	return func(i int) (data.Row, error) {
		row, err := read(i)
		return data.Row{Value: row.Dense(room), Line: row.Line}, err
	}
}

func (c *cursor) read(i int) (data.Row, error) {
	record, err := c.record(i)
	if err != nil {
		return data.Row{}, err
	}
	size, values := int(record[recordHeader-1]), record[recordHeader:]
	row := data.Row{Value: c.row.Value[:0], Line: int(binary.LittleEndian.Uint64(record))}
	if c.rows.sparse {
		n := len(values) / (4 + size)
		row.Index = slices.Grow(c.row.Index[:0], n+1) // and so never nil
		for k := range n {
			row.Index = append(row.Index, int32(binary.LittleEndian.Uint32(values[4*k:])))
		}
		values = values[4*n:]
	}
	row.Value = slices.Grow(row.Value, len(values)/size)[:len(values)/size]
	switch size {
	case 1:
		for k, v := range values {
			row.Value[k] = float64(v)
		}
	case 4:
		for k := range row.Value {
			row.Value[k] = float64(math.Float32frombits(binary.LittleEndian.Uint32(values[4*k:])))
		}
	default:
		for k := range row.Value {
			row.Value[k] = math.Float64frombits(binary.LittleEndian.Uint64(values[8*k:]))
		}
	}
	c.row = row
	return row, nil
}

// Close removes the temporary file. A nil Rows has none.
func (r *Rows) Close() error {
	if r == nil {
		return nil
	}
	err := r.file.Close()
	if r.linked {
		err = errors.Join(err, os.Remove(r.file.Name()))
	}
	return err
}
