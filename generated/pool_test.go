package generated_test

import (
	"math"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/generated"
)

// Rows that repeat are the worst case, as their roundings all lean one way. A plain float32 sum is off by about 1%.
func TestPoolOfAMillionRows(t *testing.T) {
	const kinds, repeats = 5, 200_000
	if testing.Short() {
		t.Skip("it sketches a million rows")
	}
	s, x, z := generated.NewTabular(), rows(kinds), make([]float32, kinds*out)
	var sum [out]float32
	if err := s.SketchBatch(z, x); err != nil {
		t.Fatal(err)
	}
	if err := s.Pool(&sum, slices.Repeat(x, repeats)); err != nil {
		t.Fatal(err)
	}
	var off, size float64
	for j, got := range sum {
		var want float64
		for r := range kinds {
			want += repeats * float64(z[r*out+j])
		}
		off, size = math.Hypot(off, float64(got)-want), math.Hypot(size, want)
	}
	if !(off <= 2e-6*size) {
		t.Errorf("the relative error is %.2g", off/size)
	}
}
