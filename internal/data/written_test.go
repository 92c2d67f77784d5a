package data

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/spelling"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

// These tests read files that other programs wrote. testdata/write.py says which of them have the same rows.

const written = "testdata/written"

func filesOf(t testing.TB, dir string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "*"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("%s has no files: %v", dir, err)
	}
	return paths
}

func contentOf(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// saveAs is save for a file whose name matters.
func saveAs(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// meanings returns a line for each row with what train would make of its cells, and then the units and the names.
func meanings(path string, o Options) (lines []string, err error) {
	r, err := Open(path, o)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	for {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		var cells []any
		for i, x := range row.Value {
			if cells = append(cells, x); !math.IsNaN(x) || row.Text == nil {
				continue
			}
			cells[i] = row.Text[i]
			if days, offset := spelling.Moment(row.Text[i], "ymd"); !math.IsNaN(days) {
				cells[i] = fmt.Sprintf("%.9f%+.4f", days, offset)
			}
		}
		lines = append(lines, fmt.Sprintf("%s%#v", row.Label, cells))
	}
	for _, seen := range r.Seen {
		if seen.Amounts {
			lines = append(lines, seen.First.Unit)
		}
	}
	if o.Raw {
		lines = append(lines, fmt.Sprint(r.Columns))
	}
	return lines, nil
}

// original returns the file whose rows another should have, and the options for both.
func original(path string) (string, Options) {
	dir, name := filepath.Split(path)
	if strings.HasPrefix(name, "vectors") {
		return dir + "vectors.npy", Options{}
	}
	return dir + name[:strings.IndexAny(name, "-.")] + ".csv", Options{Raw: true, Label: "y", Use: Learning}
}

func checkFolder(t *testing.T, dir string) {
	t.Helper()
	for _, path := range filesOf(t, dir) {
		same, o := original(path)
		want, err := meanings(same, o)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range []string{path, saveAs(t, filepath.Base(path)+".gz", zipped(contentOf(t, path)))} {
			got, err := meanings(path, o)
			if err != nil || len(got) != len(want) {
				t.Errorf("%s has %d lines, want %d: %v", path, len(got), len(want), err)
				continue
			}
			for i := range want {
				if got[i] != want[i] {
					t.Errorf("%s: line %d is\n%.400s, want\n%.400s", path, i+1, got[i], want[i])
					break
				}
			}
		}
	}
}

func TestWrittenFiles(t *testing.T) { checkFolder(t, written) }

func TestSlowOtherWriters(t *testing.T) {
	testenv.Slow(t)
	if out, err := exec.CommandContext(t.Context(), testenv.Python(), "-c", "import duckdb, fastparquet, polars, pyarrow, safetensors").CombinedOutput(); err != nil {
		t.Skipf("needs $PYTHON with the packages that .ci/run takes from conda-forge: %s", out)
	}
	write := func(rows, length string) string {
		dir := t.TempDir()
		if out, err := exec.CommandContext(t.Context(), testenv.Python(), "testdata/write.py", dir, rows, length).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		checkFolder(t, dir)
		return dir
	}
	write("3000", "20")
	write("40", "900")
	checkDamage(t, write("12", "5"), 3)
}

func TestDamagedFiles(t *testing.T) { checkDamage(t, written, 23) }

// checkDamage cuts each file off, and changes a byte of it, at every so many places.
func checkDamage(t *testing.T, dir string, step int) {
	t.Helper()
	for _, path := range filesOf(t, dir) {
		_, o := original(path)
		name, content := filepath.Base(path), contentOf(t, path)
		whole, _ := meanings(path, o)
		scratch := saveAs(t, name, "")
		read := func(content string) ([]string, error) {
			if err := os.WriteFile(scratch, []byte(content), 0o644); err != nil {
				t.Fatal(err)
			}
			return meanings(scratch, o)
		}
		var before, after runtime.MemStats
		for at := 0; at < len(content); at += max(step, len(content)/(2000/step)) {
			// A text that ends with a line, or within a plain cell, looks whole.
			if got, err := read(content[:at]); err == nil && !isText([]byte(content)) {
				t.Errorf("%s: its first %d bytes pass for %d rows", name, at, len(got))
			}
			changed := []byte(content)
			changed[at] ^= []byte{0xff, 1, 0x80, 0x10}[at%4]
			runtime.ReadMemStats(&before)
			got, err := read(string(changed))
			runtime.ReadMemStats(&after)
			if spent := after.TotalAlloc - before.TotalAlloc; spent > 64<<20 {
				t.Errorf("%s: a change of byte %d takes %d MiB", name, at, spent>>20)
			}
			if err == nil && hasSums[name] && fmt.Sprint(got) != fmt.Sprint(whole) {
				t.Errorf("%s: a change of byte %d passes, and changes the rows", name, at)
			}
		}
	}
}

// hasSums lists files of one column of vectors whose every number is under a checksum.
var hasSums = map[string]bool{"vectors-lz4.parquet": true, "vectors-zstd-v2.parquet": true, "vectors-packed.npz": true, "vectors.npz": true}

func FuzzWrittenFiles(f *testing.F) {
	names := []string{"f", "f.fbin", "f.safetensors", "f.jsonl"}
	for _, path := range filesOf(f, written) {
		f.Add([]byte(contentOf(f, path)), uint8(len(path)))
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content []byte, choice uint8) {
		path := filepath.Join(dir, names[choice%4])
		if err := os.WriteFile(path, content, 0o644); err != nil {
			t.Fatal(err)
		}
		o := []Options{{}, {Raw: true, Label: "-1", Use: Learning}, {Label: "1"}, {Columns: "1-2"}, {Labels: path}}[choice/4%5]
		if _, err := readAll(path, o); err != nil && !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
