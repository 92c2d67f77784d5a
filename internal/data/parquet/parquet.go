// Package parquet reads the rows of a Parquet file, one page of each column at a time.
//
// The library parquet-go decodes the metadata and the values. Its own reader of pages is not used, since that trusts the
// file: it allocates whatever a header claims, fills a short page from stale memory, and never returns from damaged LZ4.
package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A file starts and ends with Magic, or with EncryptedMagic.
const (
	Magic          = "PAR1"
	EncryptedMagic = "PARE"
)

// A Reader is a [typed.Source].
type Reader struct {
	file    *io.SectionReader
	footer  format.FileMetaData
	columns []typed.Column
	cursors []*cursor // nil for a column that is opaque or skipped
	cells   []typed.Cell

	groups  []format.RowGroup // that have not been started
	left    int64             // rows of the current one
	row     int
	scratch scratch
}

// Open reads the footer of a file.
func Open(file *io.SectionReader) (r *Reader, err error) {
	defer recovered(&err)
	r = &Reader{file: file}
	if err := r.readFooter(); err != nil {
		return nil, err
	}
	s, err := readSchema(r.footer.Schema, notesOf(r.footer.KeyValueMetadata))
	if err != nil {
		return nil, damaged(err)
	}
	rows := int64(0)
	for _, g := range r.footer.RowGroups {
		if len(g.Columns) != s.leaves || g.NumRows < 0 {
			return nil, damaged(errors.New("a row group does not suit the schema"))
		}
		rows += g.NumRows
	}
	if rows != r.footer.NumRows {
		return nil, damaged(fmt.Errorf("its footer counts %d rows, but its row groups %d", r.footer.NumRows, rows))
	}
	r.columns, r.cursors, r.cells, r.groups = s.columns, s.cursors, make([]typed.Cell, len(s.columns)), r.footer.RowGroups
	return r, nil
}

var errEncrypted = errors.New("it is encrypted Parquet: save it without encryption")

func (r *Reader) readFooter() error {
	var tail [8]byte // the footer's length, and the magic
	end := r.file.Size() - int64(len(tail))
	_, err := r.file.ReadAt(tail[:], end)
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	switch {
	case string(tail[4:]) == EncryptedMagic:
		return errEncrypted
	case err != nil || string(tail[4:]) != Magic:
		return errors.New("the file is truncated, as it lacks the footer of Parquet: copy or save it again")
	case length > end:
		return damaged(errors.New("its footer claims to be longer than the file"))
	}
	footer := make([]byte, length)
	if _, err := r.file.ReadAt(footer, end-length); err != nil {
		return damaged(err)
	}
	if _, err := decodeThrift(footer, &r.footer); err != nil {
		return damaged(errors.New("its footer is malformed"))
	}
	if r.footer.EncryptionAlgorithm.Value != nil {
		return errEncrypted
	}
	return nil
}

// Rows returns how many the file has.
func (r *Reader) Rows() int64 { return r.footer.NumRows }

// Columns implements [typed.Source]. A field of a struct is a column such as meta.title.
func (r *Reader) Columns() []typed.Column { return r.columns }

// Skip implements [typed.Source].
func (r *Reader) Skip(column int) { r.cursors[column], r.cells[column] = nil, typed.Cell{} }

// Next implements [typed.Source].
func (r *Reader) Next() (_ []typed.Cell, row int, err error) {
	defer recovered(&err)
	for r.left == 0 {
		if len(r.groups) == 0 {
			return nil, 0, io.EOF
		}
		for _, c := range r.cursors {
			if c != nil {
				c.start(r.file, &r.groups[0].Columns[c.leaf].MetaData, &r.scratch)
			}
		}
		r.left, r.groups = r.groups[0].NumRows, r.groups[1:]
	}
	r.left, r.row = r.left-1, r.row+1
	for i, c := range r.cursors {
		if c == nil {
			continue
		}
		err := c.read(&r.cells[i])
		if err == nil && r.left == 0 && !c.isSpent() {
			err = errors.New("it has more values than rows")
		}
		if err != nil {
			return nil, 0, fmt.Errorf("row %d, column %d %.40q: %w", r.row, i+1, r.columns[i].Name, damaged(err))
		}
	}
	return r.cells, r.row, nil
}

// CountLists sets [typed.Column.Lists] from the first lists of a column, however many nulls come before them.
// It leaves the reader where it is. Any damage that stops it comes again with the rows.
func (r *Reader) CountLists(column, most int) {
	c := r.cursors[column]
	if c == nil || c.repeated == 0 {
		return
	}
	ahead := Reader{
		file: r.file, groups: r.footer.RowGroups, columns: r.columns[column:][:1], cells: make([]typed.Cell, 1),
		cursors: []*cursor{{leaf: c.leaf, levels: c.levels, valueType: c.valueType}},
	}
	lengths := map[int]int{}
	for most > 0 {
		cells, _, err := ahead.Next()
		if err != nil {
			break
		}
		if cells[0].Kind == typed.List {
			lengths[len(cells[0].List)]++
			most--
		}
	}
	r.columns[column].Lists = lengths
}

// An unknown is a feature of Parquet that is not read. It is as likely to be a writer's choice as damage.
type unknown string

func (u unknown) Error() string { return string(u) }

// damaged does not wrap its cause, so that no caller takes that for the end of the rows.
func damaged(cause error) error {
	if feature, ok := errors.AsType[unknown](cause); ok {
		return fmt.Errorf("%s is not read: save the file again with the writer's defaults", feature.Error())
	}
	return fmt.Errorf("the file is damaged (%s): copy or save it again", cause.Error())
}

// recovered makes an error of a panic, which is how the library's decoders meet some damage.
func recovered(err *error) {
	if p := recover(); p != nil {
		*err = damaged(fmt.Errorf("%v", p))
	}
}

// decodeThrift decodes the structure that b starts with, and returns its size. The structure refers to b.
func decodeThrift(b []byte, structure any) (size int, err error) {
	r := boundedThrift{new(thrift.CompactProtocol).NewReaderFromBytes(slices.Clip(b)), len(b)}
	err = thrift.NewDecoder(r).Decode(structure)
	return r.BytesRead(), err
}

// boundedThrift refuses a list with more items than there are bytes left, before room is made for them.
type boundedThrift struct {
	thriftReader
	size int
}

type thriftReader = thrift.Reader // It has a method named Reader, which a field may not hide.

func (r boundedThrift) ReadList() (thrift.List, error) {
	list, err := r.thriftReader.ReadList()
	if err == nil && int(list.Size) > r.size-r.BytesRead() {
		err = io.ErrUnexpectedEOF
	}
	return list, err
}
