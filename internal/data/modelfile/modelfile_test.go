package modelfile

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/calibrate"
)

// Whatever is read can be saved, and then reads the same.
func FuzzRead(f *testing.F) {
	rows := [][]float64{{1, 2, 3}, {4, 5, 6}}
	for _, about := range []About{
		{},
		{Classes: []string{"a", "b"}, Calibration: &calibrate.Calibration{Slope: 1}, Columns: []string{"x"}, Folded: [][]float64{{1, 2}, {3, 4}}},
		{Ridge: 1, Process: &Process{Rows: 3, Noise: []float64{1}}},
	} {
		content, err := File{rows, about}.Bytes()
		if err != nil {
			f.Fatal(err)
		}
		f.Add(content)
	}
	path := filepath.Join(f.TempDir(), "m.npy")
	read := func(t *testing.T, content []byte) (File, error) {
		if err := os.WriteFile(path, content, 0o644); err != nil {
			t.Fatal(err)
		}
		return Weights(path, 2, "")
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		file, err := read(t, content)
		_, other := Variance(path, 2, 1, About{Ridge: 1})
		for _, err := range []error{err, other} {
			if err != nil && !strings.HasPrefix(err.Error(), path+": ") {
				t.Errorf("the error does not name the file: %v", err)
			}
		}
		if err != nil {
			return
		}
		saved, err := file.Bytes()
		if again, readErr := read(t, saved); err != nil || readErr != nil || !reflect.DeepEqual(again.Rows, file.Rows) {
			t.Errorf("%v reads back as %v: %v, %v", file, again, err, readErr)
		}
	})
}
