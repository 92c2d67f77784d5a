package spool_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, text string) *data.Reader {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rows")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	r, err := data.Open(path, data.Options{})
	must(t, err)
	t.Cleanup(func() { _ = r.Close() })
	return r
}

// The rows have values of every width, and fill several reads ahead.
func TestRowsComeBackExactlyInAnyOrder(t *testing.T) {
	values := []string{"0", "255", "256", "-1", "0.5", "0.1", "1e300", "16777217"}
	var dense, sparse strings.Builder
	for i := range 30000 {
		a, b := values[i%8], values[i/8%8]
		fmt.Fprintf(&dense, "%s,7,%s\n", a, b)
		fmt.Fprintln(&sparse, []string{"1", "1 2:" + a, "1 1:" + a + " 70000:" + b}[(i+2)%3])
	}
	for _, text := range []string{dense.String(), sparse.String()} {
		r, folder, watched := open(t, text), t.TempDir(), 0
		t.Setenv("TMPDIR", folder)
		r.Watch = func(data.Row) { watched++ }
		rows, err := spool.Keep(r)
		must(t, err)
		want, err := r.Sample(30000)
		must(t, err)
		must(t, rows.Flush())
		if rows.Len() != 30000 || watched != 30000 {
			t.Fatalf("it keeps %d rows, and an earlier watcher sees %d", rows.Len(), watched)
		}
		read, shuffled := rows.Reader(), rand.New(rand.NewPCG(1, 2)).Perm(30000)
		for _, i := range slices.Concat(slices.Sorted(slices.Values(shuffled)), shuffled[:2000]) {
			got, err := read(i)
			must(t, err)
			if w := want[i]; !slices.Equal(got.Value, w.Value) || !slices.Equal(got.Index, w.Index) || (got.Index != nil) != r.Sparse || got.Line != w.Line {
				t.Fatalf("row %d is %+v, want %+v", i, got, w)
			}
		}
		whole, err := rows.DenseReader()(3)
		if err != nil || len(whole.Value) != r.Width || whole.Index != nil {
			t.Errorf("with its zeros, a row has %d values of %d, and the error %v", len(whole.Value), r.Width, err)
		}
		must(t, rows.Close())
		if left, _ := os.ReadDir(folder); len(left) > 0 {
			t.Errorf("it leaves %v behind", left)
		}
	}
}

func TestNoRoomNamesTheWayOut(t *testing.T) {
	r := open(t, "1,2\n")
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	if _, err := spool.Keep(r); !strings.Contains(fmt.Sprint(err), "set TMPDIR") {
		t.Errorf("the error is %v", err)
	}
}
