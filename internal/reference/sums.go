package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Known answers are printed in generated files, which must be the same on every
// machine. So the sums below are gonum's portable ones, not its assembly.

// apply returns Wx.
func apply(w *mat.Dense, x []float64) []float64 {
	rows, _ := w.Dims()
	y, terms := make([]float64, rows), make([]float64, len(x))
	for j := range y {
		y[j] = floats.SumCompensated(floats.MulTo(terms, w.RawRowView(j), x))
	}
	return y
}

// Dot returns x·y.
func Dot(x, y []float64) float64 {
	return floats.SumCompensated(floats.MulTo(make([]float64, len(x)), x, y))
}

// Norm returns ‖x‖, without overflow on the way.
func Norm(x []float64) float64 {
	largest := floats.Norm(x, math.Inf(1))
	if largest == 0 {
		return 0
	}
	scaled := make([]float64, len(x))
	for i, v := range x {
		scaled[i] = v / largest
	}
	return largest * math.Sqrt(Dot(scaled, scaled))
}
