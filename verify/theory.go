package verify

import (
	"math"

	"github.com/sketchgen/sketchgen/spec"
)

// Kernel returns the value that the features of x and y estimate, and their mean.
func Kernel(s spec.Spec, x, y []float64) float64 {
	return math.Pow(dot(lift(s, x), lift(s, y)), float64(s.Degree))
}

// Variance returns the exact variance, over seeds, of the estimate z(x)·z(y).
// For complex features the estimate is the real part of Σ z(x) conj z(y).
func Variance(s spec.Spec, x, y []float64) float64 {
	p := pairOf(s, x, y)
	return variance(s, p) * math.Pow(p.lengths[0]*p.lengths[1], float64(2*s.Degree))
}

// WorstError returns the greatest standard deviation of the estimate over all x
// and y, as a fraction of √(k(x,x) k(y,y)). It searches a grid of the two
// moments that the variance depends on.
func WorstError(s spec.Spec) float64 {
	const steps = 32
	d := float64(liftedDim(s))
	if d == 1 {
		return math.Sqrt(variance(s, pair{s: 1, c: 1}))
	}
	worst := 0.0
	for i := range steps + 1 {
		cosine := float64(i) / steps
		least, most := cosine*cosine/d, (1+cosine*cosine)/2
		for j := range steps + 1 {
			worst = max(worst, variance(s, pair{s: cosine, c: least + (most-least)*float64(j)/steps}))
		}
	}
	return math.Sqrt(worst)
}

// variance is Variance for lifted vectors of unit length.
func variance(s spec.Spec, p pair) float64 { return max(0, srhtVariance(s, p)) }

// A pair holds what the variances need to know of two lifted vectors: their
// lengths and, at unit length, s = x·y and c = Σ xᵢ²yᵢ².
type pair struct {
	s, c    float64
	lengths [2]float64
}

func pairOf(s spec.Spec, x, y []float64) pair {
	x, y = lift(s, x), lift(s, y)
	p := pair{lengths: [2]float64{norm(x), norm(y)}}
	if p.lengths[0] == 0 || p.lengths[1] == 0 {
		return p
	}
	for i := range x {
		term := (x[i] / p.lengths[0]) * (y[i] / p.lengths[1])
		p.s += term
		p.c += term * term
	}
	return p
}

// a is Σ xᵢyᵢxⱼyⱼ over i ≠ j.
func (p pair) a() float64 { return p.s*p.s - p.c }

// b is Σ xᵢ²yⱼ² over i ≠ j.
func (p pair) b() float64 { return 1 - p.c }

// g is (s² + a)^degree − s^(2 degree): the variance of a product of independent
// factors, each with mean s and variance a.
func (p pair) g(degree int, a float64) float64 { return a * p.slope(degree, a) }

// slope is g(a)/a, as a sum in which nothing cancels.
func (p pair) slope(degree int, a float64) float64 {
	sum, power := 0.0, 1.0
	for range degree {
		sum, power = sum*(p.s*p.s+a)+power, power*p.s*p.s
	}
	return sum
}

func liftedDim(s spec.Spec) int {
	if s.Coef0 > 0 {
		return s.InputDim() + 1
	}
	return s.InputDim()
}
