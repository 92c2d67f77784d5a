package support

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// Landmark sets row to landmark j of some that lie end to end, at unit length if unit is set, and returns it.
func Landmark[S Float](row []float64, all []S, j int, unit bool) []float64 {
	var largest, sum float64
	for i, v := range all[j*len(row):][:len(row)] {
		row[i] = float64(v)
	}
	for i := 0; unit && i < len(row); i++ {
		largest = math.Max(largest, math.Abs(row[i]))
	}
	if largest == 0 {
		return row
	}
	for i := range row {
		row[i] /= largest
		sum += float64(row[i] * row[i])
	}
	return Scaled(row, 1/math.Sqrt(sum), 0, 0)
}

// LandmarkRows returns each such landmark.
func LandmarkRows[S Float](all []S, inputs int, unit bool) [][]float64 {
	rows := make([][]float64, len(all)/inputs)
	for j := range rows {
		rows[j] = Landmark(make([]float64, inputs), all, j, unit)
	}
	return rows
}

// PutLandmarks stores landmarks in panels of the given width. A panel has the first
// input of each of its landmarks, then the second, and so on.
func PutLandmarks[T, S Float](dst []T, width int, all []S, inputs int, unit bool) {
	row := make([]float64, inputs)
	for j := range len(all) / inputs {
		panel := dst[j/width*width*inputs+j%width:]
		for i, v := range Landmark(row, all, j, unit) {
			panel[i*width] = T(v)
		}
	}
}

// InverseLengths returns one over the length of each row with a constant after it, or 0 for no length.
func InverseLengths(rows [][]float64, constant float64) []float64 {
	inverses := make([]float64, len(rows))
	for j, row := range rows {
		if length := math.Hypot(Norm(row, false), constant); length > 0 {
			inverses[j] = 1 / length
		}
	}
	return inverses
}

// RadialKernel returns peak × exp(−rate × f(stretch × ‖x − y‖²)), where f(t) is √t, or
// log(1 + t), or else t. It gives the same bits on every GOARCH.
func RadialKernel(peak, rate, stretch float64, root, log bool) func(x, y []float64) float64 {
	return func(x, y []float64) float64 {
		var t float64
		for i, v := range y[:len(x)] {
			t += float64((x[i] - v) * (x[i] - v))
		}
		t = math.Min(float64(t*stretch), math.MaxFloat64)
		if root {
			t = math.Sqrt(t)
		}
		if sum := 1 + t; log && sum > 1 { // The quotient makes up for the rounding of the sum.
			t = draw.Log(sum) * (t / (sum - 1))
		}
		return peak * draw.Exp(-rate*t)
	}
}

// PolynomialKernel returns (gamma x·y + coef0)^degree times another kernel, unless that is nil. With unit,
// the polynomial is divided by the root of its values at x, x and at y, y. It gives the same bits on every GOARCH.
func PolynomialKernel(gamma, coef0 float64, degree int, unit bool, other func(x, y []float64) float64) func(x, y []float64) float64 {
	base := func(x, y []float64) (dot float64) {
		for i, v := range y[:len(x)] {
			dot += float64(x[i] * v)
		}
		return float64(gamma*dot) + coef0
	}
	return func(x, y []float64) float64 {
		value, b := 1.0, base(x, y)
		if other != nil {
			value = other(x, y)
		}
		if unit && b != 0 {
			b = b / math.Sqrt(base(x, x)) / math.Sqrt(base(y, y))
		}
		for range degree {
			value *= b
		}
		return value
	}
}
