// Package spectrum finds waves whose mean, over all directions, follows a polynomial kernel between unit vectors.
//
// At the distance r, such vectors have x·y = 1 − r²/2, so the polynomial is a function of r from 0 to 2. It is no
// radial kernel, as its Fourier transform is negative in places. But a mixture of waves comes near it, the nearer the higher the degree.
package spectrum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Spectrum has a row for each length of a frequency: that length, and its weight.
type Spectrum [][]float64

// Total returns the sum of the weights.
func (s Spectrum) Total() (sum float64) {
	for _, row := range s {
		sum += row[1]
	}
	return sum
}

// At returns the kernel of the spectrum at a distance, for directions in so many dimensions.
func (s Spectrum) At(dimensions int, distance float64) (sum float64) {
	for _, row := range s {
		sum += row[1] * Wave(dimensions, row[0]*distance)
	}
	return sum
}

// Wave returns the mean of cos(t u₁) over the unit vectors u of d dimensions.
func Wave(d int, t float64) float64 {
	switch {
	case d == 1 || t == 0:
		return math.Cos(t)
	case d == 3:
		return math.Sin(t) / t
	}
	// The latitude φ of u has a density in proportion to cos^(d−2) φ, which is next to nothing beyond reach.
	reach := min(math.Pi/2, 9/math.Sqrt(float64(d-2)))
	steps := 32 + int(min(t*reach, 1<<16))
	var sum, total float64
	for i := range steps {
		sin, cos := math.Sincos((float64(i) + 0.5) / float64(steps) * reach)
		density := math.Pow(cos, float64(d-2))
		sum, total = sum+density*math.Cos(t*sin), total+density
	}
	return sum / total
}

// A Target is the kernel (Gamma x·y + Coef0)^Degree, to be followed by directions in so many dimensions.
type Target struct {
	Dimensions, Degree int
	Gamma, Coef0       float64
}

// At returns the kernel between unit vectors that are so far apart.
func (t Target) At(distance float64) float64 {
	return math.Pow(t.Coef0+t.Gamma*(1-distance*distance/2), float64(t.Degree))
}

// steps is how many distances a spectrum is fitted to and judged at.
const steps = 128

// Miss returns how far a spectrum is from the kernel at the worst, as a fraction of k(x,x).
func (t Target) Miss(s Spectrum) (worst float64) {
	for i := range steps + 1 {
		distance := 2 * float64(i) / steps
		worst = max(worst, math.Abs(s.At(t.Dimensions, distance)-t.At(distance))/t.At(0))
	}
	return worst
}

// Fit returns the spectrum with the least squared error over all distances. Those of a sample, if there is one, count far more.
func (t Target) Fit(sample []float64) (s Spectrum) {
	const lengths, ofSample = 160, 50
	counts := slices.Repeat([]float64{1}, steps+1)
	for _, distance := range sample {
		counts[min(steps, int(distance/2*steps+0.5))] += ofSample * steps / float64(len(sample))
	}
	// Near 0 the kernel is a Gaussian, whose frequencies have about this length.
	typical := math.Sqrt(float64(t.Degree) * t.Gamma / (t.Gamma + t.Coef0) * float64(t.Dimensions))
	length := func(j int) float64 { return typical * (2 + 4/math.Sqrt(float64(t.Dimensions))) * float64(j) / lengths }
	waves, kernel := mat.NewDense(steps+1, lengths, nil), mat.NewVecDense(steps+1, nil)
	for i, count := range counts {
		distance := 2 * float64(i) / steps
		kernel.SetVec(i, math.Sqrt(count)*t.At(distance)/t.At(0))
		for j := range lengths {
			waves.Set(i, j, math.Sqrt(count)*Wave(t.Dimensions, length(j)*distance))
		}
	}
	for j, weight := range nonNegative(waves, kernel) {
		if weight > 0 {
			s = append(s, []float64{length(j), weight * t.At(0)})
		}
	}
	return s
}

// nonNegative returns the x ≥ 0 with the least ‖Ax − b‖, by the active sets of Lawson and Hanson.
func nonNegative(a *mat.Dense, b *mat.VecDense) []float64 {
	_, n := a.Dims()
	x := make([]float64, n)
	var free []int
	for range 3 * n {
		var miss, slopes mat.VecDense
		miss.MulVec(a, mat.NewVecDense(n, x))
		miss.SubVec(b, &miss)
		slopes.MulVec(a.T(), &miss)
		next := floats.MaxIdx(slopes.RawVector().Data)
		if slopes.AtVec(next) < 1e-10*mat.Dot(b, b) || slices.Contains(free, next) {
			break
		}
		// Go towards the best x for the free columns. One that reaches 0 on the way is free no more.
		for free = append(free, next); len(free) > 0; {
			best := leastSquares(a, b, free)
			if best == nil {
				return x
			}
			step, blocked := 1.0, -1
			for k, j := range free {
				if best[k] < 0 && x[j]/(x[j]-best[k]) < step {
					step, blocked = x[j]/(x[j]-best[k]), k
				}
			}
			for k, j := range free {
				x[j] += step * (best[k] - x[j])
			}
			if blocked < 0 {
				break
			}
			x[free[blocked]], free = 0, slices.Delete(free, blocked, blocked+1)
		}
	}
	return x
}

// leastSquares returns the best weights of some columns, or nil if those depend on one another.
func leastSquares(a *mat.Dense, b *mat.VecDense, columns []int) []float64 {
	some := mat.NewDense(b.Len(), len(columns), nil)
	for k, j := range columns {
		some.SetCol(k, mat.Col(nil, j, a))
	}
	var x mat.VecDense
	if err := x.SolveVec(some, b); err != nil {
		return nil
	}
	return x.RawVector().Data
}
