package parquet

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// Package data compares the rows with what other programs wrote. These tests are of what those files lack.

func open(content []byte) (*Reader, error) {
	return Open(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))))
}

func fixtures(f *testing.F) (contents [][]byte) {
	f.Helper()
	paths, _ := filepath.Glob("../testdata/written/*.parquet") // The pattern is sound.
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		contents = append(contents, content)
	}
	return contents
}

func encoded(t *testing.T, structure any) []byte {
	t.Helper()
	b, err := thrift.Marshal(new(thrift.CompactProtocol), structure)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// An entry of a column of optional lists of optional numbers.
type entry struct {
	repetition, definition byte
	number                 uint32
}

// fileOf returns a file of one such column.
func fileOf(t *testing.T, rows int64, pages ...[]entry) []byte {
	t.Helper()
	file, entries := []byte(Magic), 0
	for _, p := range pages {
		var repetitions, definitions, numbers []byte
		for _, e := range p { // Each level is a run of its own.
			repetitions, definitions = append(repetitions, 2, e.repetition), append(definitions, 2, e.definition)
			if e.definition == 3 {
				numbers = le.AppendUint32(numbers, e.number)
			}
		}
		length := le.AppendUint32(nil, uint32(2*len(p)))
		body := slices.Concat(length, repetitions, length, definitions, numbers)
		h := format.PageHeader{UncompressedPageSize: int32(len(body)), CompressedPageSize: int32(len(body)), DataPageHeader: thrift.New(
			format.DataPageHeader{NumValues: int32(len(p)), RepetitionLevelEncoding: format.RLE, DefinitionLevelEncoding: format.RLE})}
		file, entries = slices.Concat(file, encoded(t, &h), body), entries+len(p)
	}
	chunk := format.ColumnMetaData{Type: format.Int32, NumValues: int64(entries), DataPageOffset: int64(len(Magic)), TotalCompressedSize: int64(len(file) - len(Magic))}
	one := thrift.New(int32(1))
	footer := encoded(t, &format.FileMetaData{
		Schema: []format.SchemaElement{
			{NumChildren: one},
			{Name: "v", NumChildren: one, RepetitionType: thrift.New(format.Optional), ConvertedType: thrift.New(deprecated.List)},
			{Name: "list", NumChildren: one, RepetitionType: thrift.New(format.Repeated)},
			{Name: "element", Type: thrift.New(format.Int32), RepetitionType: thrift.New(format.Optional)},
		},
		NumRows: rows, RowGroups: []format.RowGroup{{NumRows: rows, Columns: []format.ColumnChunk{{MetaData: chunk}}}},
	})
	return slices.Concat(file, footer, le.AppendUint32(nil, uint32(len(footer))), []byte(Magic))
}

func TestListsWithNullsOverSeveralPages(t *testing.T) {
	pages := [][]entry{{{0, 3, 1}, {1, 2, 0}}, {{1, 3, 2}}, {{1, 3, 3}, {0, 0, 0}, {0, 1, 0}}, {{0, 3, 4}}}
	for rows, want := range map[int64]string{4: "[1, NaN, 2, 3];;;[4];EOF", 3: "more values than rows", 5: "fewer values than rows"} {
		r, err := open(fileOf(t, rows, pages...))
		got := ""
		for err == nil {
			var cells []typed.Cell
			if cells, _, err = r.Next(); err == nil {
				got += cells[0].String() + ";"
			}
		}
		if got += err.Error(); !strings.Contains(got, want) {
			t.Errorf("%d rows read as %s, want %s", rows, got, want)
		}
	}
}

func TestHadoopFramesOfLZ4(t *testing.T) {
	half := bytes.Repeat([]byte("ab"), 50)
	block := make([]byte, lz4.CompressBlockBound(len(half)))
	n, err := lz4.CompressBlock(half, block, nil)
	if err != nil {
		t.Fatal(err)
	}
	frame := append(binary.BigEndian.AppendUint64(nil, uint64(len(half))<<32|uint64(n)), block[:n]...)
	got := make([]byte, 2*len(half))
	if err := decompress(format.Lz4, got, bytes.Repeat(frame, 2)); err != nil || !bytes.Equal(got, bytes.Repeat(half, 2)) {
		t.Errorf("two frames give %q, %v", got, err)
	}
	if decompress(format.Lz4, got, frame) == nil {
		t.Error("one frame passes for two")
	}
}

func TestClaimsGetNoRoom(t *testing.T) {
	if _, err := decodeLevels(nil, append(binary.AppendUvarint(nil, 1<<31), 1), 1, 8); err == nil {
		t.Error("a run of a billion levels passes for 8")
	}
	list := binary.AppendUvarint([]byte{0x15, 2, 0x19, 0xfc}, 1<<31-1) // a version, and the length of a schema
	var footer format.FileMetaData
	if _, err := decodeThrift(list, &footer); err == nil || footer.Schema != nil {
		t.Errorf("room is made for %d fields: %v", len(footer.Schema), err)
	}
}

// FuzzRows wants a file to have the rows that it declares, or else an error with a way out.
func TestColumnsShareTheirScratch(t *testing.T) {
	content, err := os.ReadFile("../testdata/written/table-deltas.parquet")
	if err != nil {
		t.Fatal(err)
	}
	r, err := open(content)
	if err == nil {
		_, _, err = r.Next()
	}
	if err != nil || slices.ContainsFunc(r.cursors, func(c *cursor) bool { return c.pages.scratch != &r.scratch }) {
		t.Errorf("a column has its own: %v", err)
	}
}

func FuzzRows(f *testing.F) {
	for _, content := range fixtures(f) {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		r, err := open(content)
		rows := int64(0)
		for ; err == nil && rows < 1000; rows++ {
			_, _, err = r.Next()
		}
		switch {
		case errors.Is(err, io.EOF) && rows-1 != r.Rows():
			t.Errorf("it has %d rows of %d", rows-1, r.Rows())
		case err != nil && !errors.Is(err, io.EOF) && !strings.Contains(err.Error(), "save"):
			t.Errorf("the error has no way out: %v", err)
		}
	})
}

// FuzzZones wants nothing that the note does not have.
func FuzzZones(f *testing.F) {
	for _, content := range fixtures(f) {
		r, err := open(content)
		if err != nil {
			f.Fatal(err)
		}
		for _, note := range r.footer.KeyValueMetadata {
			if message, err := base64.StdEncoding.DecodeString(note.Value); err == nil {
				f.Add(message)
			}
		}
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		for _, zone := range notesOf([]format.KeyValue{{Key: "ARROW:schema", Value: base64.StdEncoding.EncodeToString(message)}}).zones {
			if !bytes.Contains(message, []byte(zone.String())) {
				t.Errorf("the zone %q comes from nowhere", zone)
			}
		}
	})
}
