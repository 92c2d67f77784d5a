package parquet

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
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
		arrowZones(base64.StdEncoding.EncodeToString(message), func(_, zone string) {
			if !bytes.Contains(message, []byte(zone)) {
				t.Errorf("the zone %q comes from nowhere", zone)
			}
		})
	})
}
