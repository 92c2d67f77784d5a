package spec_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
)

func TestLandmarksInMemoryAndInAFile(t *testing.T) {
	rows := [][]float64{{1, 2}, {3, 0.1}, {-5, 6}}
	literal := spec.Spec{Name: "A", Input: []int{2}, Kernel: spec.Gaussian, Method: spec.Nystrom, Landmarks: "rows.npy"}
	given, err := literal.WithLandmarks(rows).Resolve()
	if err != nil {
		t.Fatal(err)
	}
	packed, _ := binary.Append(nil, binary.LittleEndian, slices.Concat(rows...))
	digest := sha256.Sum256(packed)
	if got, want := given.Shape(), fmt.Sprintf("input=2 output=3 kernel=gaussian method=nystrom landmarks=%x ", digest[:16]); got != want {
		t.Errorf("the shape is %q, want %q", got, want)
	}

	path := spectest.Save(t, modelfile.File{Rows: rows})
	specs, err := spec.Parse(filepath.Join(filepath.Dir(path), "a.yaml"), []byte(given.String()))
	if err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	loaded, err := specs[0].Resolve()
	if err != nil || loaded.Fingerprint() != given.Fingerprint() {
		t.Errorf("from a file that is gone, the shape is %q and the error %v", loaded.Shape(), err)
	}
	if fewer, err := loaded.WithLandmarks(rows[:2]).Resolve(); err != nil || fewer.Output != 2 {
		t.Errorf("two other rows give the output %d and the error %v", fewer.Output, err)
	}
	loaded.Landmarks = "other.npy"
	if _, err := loaded.Resolve(); !strings.Contains(fmt.Sprint(err), "other.npy") {
		t.Errorf("another file is not read: %v", err)
	}
}

func TestLandmarksRefused(t *testing.T) {
	start := "name: A\ninput: 2\nmethod: nystrom\n"
	file := fmt.Sprintf("landmarks: %q\n", spectest.Save(t, modelfile.File{Rows: [][]float64{{1, 2}, {3, 4}, {5, 6}}}))
	for text, want := range map[string]string{
		start:                         `landmarks is missing: add it, as in "landmarks: landmarks.npy", or let sketchgen train choose them`,
		start + "landmarks: none.npy": "4:12: landmarks must be a .npy file with rows of 2 finite numbers",
		start + file + "output: 4":    "5:9: output 4 differs from the 3 landmarks",
		start + file + "field: ctr":   "field ctr is not one of method nystrom",
		start + file + "craft: 8":     "craft is not used by method nystrom",
		start + file + "degree: 40":   "landmarks has k(x,x) of about 1e56 in row 2",
		start + file + "kernel: ntk":  "method nystrom does not sketch kernel ntk",

		start + file + "compat: sklearn":                                "method nystrom contradicts compat sklearn",
		start + file + "kernel: rq\nsigma: 1e15\nalpha: 1e15":           "kernel rq falls too slowly or too fast",
		start + file + "kernel: imq\ndraws: 4\nmodulation: {degree: 1}": "draws is not used by method nystrom",
		start + file + "kernel: imq\nmodulation: {method: srht}":        `method "srht" is not used by a modulation under method nystrom`,
		start + file + "kernel: imq\nmodulation: {split: true}":         "split is not used by method exact",
		start + "kernel: imq\nmodulation: {degree: 1}":                  "landmarks is missing",
		strings.Replace(start, "2", "3", 1) + file:                      "landmarks has rows of 2 numbers, but the input has 3",
		strings.Replace(start, "2", "[1, 1]", 1) + file:                 "method nystrom takes one vector",
		"name: A\ninput: 2\noutput: 4\n" + file:                         "landmarks is not used by method srht",
	} {
		_, err := spec.Parse("a.yaml", []byte(text))
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s\ngives %v, want only %s", text, err, want)
		}
	}
	literal := spec.Spec{Name: "A", Input: []int{1}, Kernel: spec.Gaussian, Method: spec.Nystrom, Landmarks: "rows.npy"}
	for want, rows := range map[string][][]float64{
		"has no numbers":              nil,
		"above the limit of 32768":    slices.Repeat([][]float64{{1}}, 32769),
		"1 finite numbers in row 2":   {{1}, {math.NaN()}},
		"1 finite numbers in row 3":   {{1}, {2}, {}},
		"beyond the range of float32": {{1e39}},
	} {
		if _, err := literal.WithLandmarks(rows).Resolve(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
