// Package jsonl reads rows from JSON: objects or arrays that follow one another, as in JSON Lines, or that stand in one array.
//
// Unlike encoding/json, it takes the NaN and Infinity that Python writes, and allocates nothing for a number.
package jsonl

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A Reader is a [typed.Source].
type Reader struct {
	parser
	stream
}

// A stream is the state of one pass over a file.
type stream struct {
	from  io.Reader
	room  []byte
	ended bool // the parser has all that is left
	line  int  // on which the parser's text starts

	place   place
	row     int // the number of the last one
	inArray bool
}

// A place is where a stream stands among the rows.
type place int

const (
	outside   place = iota // of any array of rows
	arrayHead              // before its first row
	afterRow
	afterComma
)

// These bound the bytes that are read at a time, and thus those of a row.
const leastRoom, mostRoom = 1 << 18, 1 << 29

// NewReader returns one for text in UTF-8.
func NewReader(from io.Reader) *Reader {
	r := &Reader{parser: parser{places: map[string]int{}}}
	r.Restart(from)
	return r
}

// Restart begins another pass, which keeps the columns and skips none.
func (r *Reader) Restart(from io.Reader) {
	r.stream, r.text, r.at, r.Skim = stream{from: from, room: r.room, line: 1}, nil, 0, false
	clear(r.skipped)
}

// Columns implements [typed.Source]. A nested value has a name such as data[0].embedding, and a row that is only a list of numbers has none.
func (r *Reader) Columns() []typed.Column { return r.columns }

// Skip implements [typed.Source].
func (r *Reader) Skip(column int) { r.skipped[column] = true }

// InArray reports whether the rows so far stood in an array. They then go by their count, and otherwise by their line.
func (r *Reader) InArray() bool { return r.inArray }

// Next implements [typed.Source].
func (r *Reader) Next() ([]typed.Cell, int, error) {
	for {
		r.skipSpace()
		r.drop()
		line := r.line
		isRow, err := r.step()
		switch {
		case errors.Is(err, errShort) && !r.ended:
			r.at = 0
			err = r.readMore()
		case errors.Is(err, errShort) && len(r.text) == 0 && r.place == outside:
			return nil, 0, io.EOF
		case err == nil && isRow && r.inArray:
			r.row++
			return r.cells, r.row, nil
		case err == nil && isRow:
			r.row = line
			return r.cells, r.row, nil
		}
		if err != nil && r.inArray {
			return nil, 0, fmt.Errorf("row %d, on line %d: %w", r.row+1, line, err)
		}
		if err != nil {
			return nil, 0, fmt.Errorf("row %d: %w", line, err)
		}
	}
}

// step parses a row, or a mark of the array around the rows. If it fails, it can be tried again with more text.
func (r *Reader) step() (isRow bool, err error) {
	c, err := r.peek()
	switch {
	case err != nil:
		return false, err
	case c == ']' && (r.place == arrayHead || r.place == afterRow):
		r.at, r.place = r.at+1, outside
		return false, nil
	case c == ',' && r.place == afterRow:
		r.at, r.place = r.at+1, afterComma
		return false, nil
	case r.place == afterRow:
		return false, r.unexpected("a comma or ]")
	case c != '{' && c != '[':
		return false, r.unexpected("an object or an array")
	case c == '[' && r.place == outside:
		r.at++
		if first, err := r.peek(); err != nil {
			return false, err
		} else if (first == '{' || first == '[') && (r.row == 0 || r.inArray) {
			r.place, r.inArray = arrayHead, true
			return false, nil
		}
		r.at = 0
	}
	if err = r.parseRow(); err == nil && r.place != outside {
		r.place = afterRow
	}
	return true, err
}

// drop forgets the text that has been parsed.
func (r *Reader) drop() {
	r.line += bytes.Count(r.text[:r.at], []byte{'\n'})
	r.text, r.at = r.text[r.at:], 0
}

// readMore at least doubles the text, so that a long row is parsed only a few times.
func (r *Reader) readMore() error {
	held, size := len(r.text), max(leastRoom, 2*len(r.text))
	if size > mostRoom {
		return errors.New("it is over 256 MiB long: save one object for each row, as JSON Lines")
	}
	r.room = slices.Grow(append(r.room[:0], r.text...), size-held)
	for len(r.room) < size && !r.ended {
		n, err := r.from.Read(r.room[len(r.room):size])
		r.room, r.ended = r.room[:len(r.room)+n], errors.Is(err, io.EOF)
		if err != nil && !r.ended {
			return err
		}
	}
	r.text = r.room
	return nil
}
