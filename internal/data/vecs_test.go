package data

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTheNameOfAVecsFileDecides(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"a.ivecs", vecsOf([]int32{1 << 30, -1}), "[1.073741824e+09 -1]"},
		{"a.FVECS.gz", zipped(vecsOf([]int32{1})), "[1.401298464324817e-45]"},
		{"a.fvecs", npyOf("<f4", "False", "(2, 3)", floats32), plain},
		{"a.fvecs", "", "it has no rows"},
		{"a.fvecs", "\x03\x00", "row 1, column 1: the file is truncated"},
		{"a.fvecs", twoVecs[:13], "row 1, column 3: the file is truncated"},
		{"a.fvecs", vecsOf([]float32{1}, []float32{2, 3}), "row 2: it states a length of 2, but the rows before it have 1"},
		{"a.fvecs", "\x00\x00\x00\x00" + twoVecs, "row 1: it states a length of 0"},
		{"a.fvecs", "\xfd\xff\xff\xff" + floats32, "row 1: it states a length of -3"},
		{"a.fvecs", "\x00\x00\x00\x03" + floats32, "row 1: it states a length of 50331648"},
		{"a.bvecs", twoVecs, "row 2: it states a length of"},
		{"a.bin", twoVecs[:13], "neither .npy, IDX nor a whole .fvecs"},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		err := os.WriteFile(path, []byte(c.content), 0o644)
		if err != nil {
			t.Fatal(err)
		}
		got, err := readAll(path, Options{})
		if got != c.want && !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%q in %s gives %q, %v; want %s", c.content, c.name, got, err, c.want)
		}
	}
}

// These rows reach past what the reader looks ahead, or start like a gzip file.
func TestLongRowsOfAnUnnamedFvecs(t *testing.T) {
	for _, length := range []int{lookahead/4 - 2, lookahead/4 - 1, lookahead / 4, 0x8b1f} {
		row := slices.Repeat([]float32{0.5}, length)
		got, err := readAll(save(t, vecsOf(row, row)), Options{})
		if got != fmt.Sprint(row, row) {
			t.Errorf("two rows of %d give %.40q, %v", length, got, err)
		}
	}
}

func TestAnUnnamedVecsFileIsToldByItsNumbers(t *testing.T) {
	for _, row := range [][]int32{
		{1, 2, 3, 4, 5, 6, 7, 8},
		{9e6, 2e7, 5e8, 12, 3e7, 1e8, 7e7, 4e8},
		{999999999, 123456789, 87654321, 500000000, 250000000, 31415926, 750000000, 271828182},
	} {
		got, err := readAll(save(t, vecsOf(row, row)), Options{})
		if want := fmt.Sprint("[", float64(row[0]), " ", float64(row[1])); !strings.HasPrefix(got, want) {
			t.Errorf("%v gives %.60q, %v", row, got, err)
		}
	}
	floats := []float32{0.5, -3, 1e-9, 0, 1e12, 7, 0.25, -1e-3}
	if got, err := readAll(save(t, vecsOf(floats, floats)), Options{}); !strings.HasPrefix(got, "[0.5 -3 ") {
		t.Errorf("%v gives %.60q, %v", floats, got, err)
	}
}
