package data

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// FuzzArrays starts from the binary formats, which the fuzzer of texts would seldom reach.
func FuzzArrays(f *testing.F) {
	matrix := NPYMatrix([][]float64{{1, 2, 3}, {4, 5, 6}})
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(matrix); err != nil || w.Close() != nil {
		f.Fatal(err)
	}
	header := "{'descr': [('a', '<i2', (2,)), ('y', '<U1')], 'fortran_order': False, 'shape': (1,), }\n"
	for _, content := range [][]byte{
		matrix, packed.Bytes(), bytes.Replace(matrix, []byte("False"), []byte("True "), 1),
		[]byte("\x93NUMPY\x01\x00" + string(rune(len(header))) + "\x00" + header + "\x01\x00\x02\x00a\x00\x00\x00"),
		{0, 0, 8, 2, 0, 0, 0, 1, 0, 0, 0, 3, 7, 8, 9},
		{2, 0, 0, 0, 0, 0, 0x80, 0x3f, 0, 0, 0, 0x40},
	} {
		for name := range uint8(4) {
			f.Add(content, name)
		}
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content []byte, choice uint8) {
		path := filepath.Join(dir, []string{"f.npy", "f.fvecs", "f.ivecs", "f.bvecs"}[choice%4])
		if err := os.WriteFile(path, content, 0o644); err != nil {
			t.Fatal(err)
		}
		o := []Options{{}, {Label: "-1"}, {Labels: path}, {Vector: 3, Trailer: true}}[choice/4%4]
		if _, err := readAll(path, o); err != nil && !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func FuzzColumnLists(f *testing.F) {
	for _, list := range []string{"2-3,age", "name:3,number:1", "-1", "4-", "a, b"} {
		f.Add(list)
	}
	names := []string{"age", "a, b", "5", "3", "x-y"}
	f.Fuzz(func(t *testing.T, list string) {
		picked, err := pickColumns(list, len(names), names)
		if err != nil {
			return
		}
		sorted := slices.Compact(slices.Sorted(slices.Values(picked)))
		if len(sorted) == 0 || len(sorted) < len(picked) || sorted[0] < 0 || sorted[len(sorted)-1] >= len(names) {
			t.Errorf("%q picks %v", list, picked)
		}
	})
}
