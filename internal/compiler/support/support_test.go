package support

import (
	"math"
	"slices"
	"testing"
)

// The table helpers are tested through generated code, against the reference.
// These have edges that random rows do not reach.

func TestUnitFactorsAtTheEndsOfTheRange(t *testing.T) {
	for _, size := range []float32{math.SmallestNonzeroFloat32, 1e-30, 1, math.MaxFloat32 / 4} {
		x, by := []float32{3 * size, 0, -4 * size}, make([]float32, 2)
		InverseNorm(by, []float32{x[0] * x[0], x[2] * x[2]}, x)
		if got := x[0] * by[0] * by[1]; !(math.Abs(float64(got)-0.6) < 1e-6) {
			t.Errorf("(3, 0, −4) × %g starts with %g at unit length", size, got)
		}
	}
	for _, size := range []float64{math.SmallestNonzeroFloat64, math.MaxFloat64 / 4} {
		if got := Cosine([]float64{3 * size, 4 * size}, []float64{1, 0}); !(math.Abs(got-0.6) < 1e-15) {
			t.Errorf("the cosine at size %g is %g", size, got)
		}
	}
}

func TestNormalizeAddsRepeatsFirst(t *testing.T) {
	var row UnitRow[float64]
	index, value := row.Normalize([]int32{7, 2, 0, 2, 5, 5}, []float64{-2, 1, 4, 2, 1, -1}, 4, 6, 9)
	for i := range value {
		value[i] = math.Round(value[i]*1e9) / 1e9
	}
	if !slices.Equal(index, []int32{0, 2, 5, 7}) || !slices.Equal(value, []float64{0.8, 0.6, 0, -1}) {
		t.Errorf("got %v and %v", index, value)
	}
}

func TestNextBlockTakesOneVector(t *testing.T) {
	index, value := []int32{11, 3, 10, 12, 11, 10}, []float32{1, 2, 3, 4, 5, 6}
	blockIndex, blockValue := make([]uint32, 3), make([]float32, 3)
	var sums [2]float32
	blocks := 0
	for next := 0; ; blocks++ {
		if next = NextBlock(blockIndex, blockValue, index, value, next, 10, 2); next < 0 {
			break
		}
		for k, i := range blockIndex {
			sums[i] += blockValue[k]
		}
	}
	if blocks != 2 || sums != [2]float32{9, 6} {
		t.Errorf("%d blocks add up to %v", blocks, sums)
	}
}
