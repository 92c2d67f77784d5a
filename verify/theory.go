package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/spec"
)

// Kernel returns the value that the features of x and y estimate.
func Kernel(s spec.Spec, x, y []float64) float64 {
	m := momentsOf(s, nil, x, y)
	return m.kernel * m.lengths[0] * m.lengths[1]
}

// Mean returns the mean, over seeds, of the estimate z(x)·z(y). It is the kernel
// unless the spec is [Biased], and NaN if no closed form is known.
func Mean(s spec.Spec, x, y []float64) float64 {
	m := momentsOf(s, nil, x, y)
	if m.bias != 0 {
		return math.NaN()
	}
	return m.mean * m.lengths[0] * m.lengths[1]
}

// Variance returns the exact variance, over seeds, of the estimate z(x)·z(y), or
// NaN if no closed form is known. For complex features the estimate is the real
// part of Σ z(x) conj z(y).
func Variance(s spec.Spec, x, y []float64) float64 {
	m := momentsOf(s, nil, x, y)
	scale := m.lengths[0] * m.lengths[1]
	return m.variance * scale * scale
}

// Biased reports whether the mean of the estimate over seeds differs from the kernel.
func Biased(s spec.Spec) bool {
	parts, _ := s.Parts()
	return slices.ContainsFunc(parts, Biased) ||
		s.Kernel != spec.Polynomial && s.Method == spec.SRHT ||
		s.Method == spec.Squaring && s.Degree > 1 || s.Method == spec.Anchors || s.Scales == spec.Quadrature || s.ChosenDraws() != nil ||
		s.Method == spec.SeriesMethod && (s.Kernel != spec.SeriesKernel || s.Series().Truncation > 0 || s.Terms < len(s.Coefficients))
}

// moments are what the theory says of one estimate, in units of the product of
// the lengths, √k(x,x) and √k(y,y).
type moments struct {
	kernel, mean float64
	bias         float64 // how far the true mean may be from that mean
	variance     float64 // NaN if unknown
	guess        float64 // a rough variance, for when it is unknown
	kurtosis     float64 // a rough one
	lengths      [2]float64
}

// spread returns the variance, or else the guess.
func (m moments) spread() float64 {
	if math.IsNaN(m.variance) {
		return m.guess
	}
	return m.variance
}

func momentsOf(s spec.Spec, index []int32, x, y []float64) moments {
	if m, ok := composedMoments(s, index, x, y); ok {
		return m
	}
	switch {
	case s.Kernel == spec.Angular:
		return angularMoments(s, angle(x, y))
	case s.Kernel.IsRadial():
		rows := lift(s, index, x, y)[0].rows
		return radialMoments(s, math.Pow(floats.Distance(rows[0], rows[1], 2), 2), dot(rows[0], rows[1]))
	}
	p := pairsOf(s, index, x, y)
	k := p.product(func(f pair) float64 { return f.s })
	m := moments{kernel: k, mean: k, variance: variance(s, p), kurtosis: p.kurtosis(s), lengths: [2]float64{p.length(0), p.length(1)}}
	if s.Method == spec.Anchors {
		m.mean = (1 + 2*k) / 3
	}
	return m
}

// WorstError returns the greatest standard deviation of the estimate over all x
// and y, as a fraction of √(k(x,x) k(y,y)). It searches a grid of the two
// moments that the variance depends on. Where no variance is known for orthogonal
// rows, it is that of independent ones; for a composed sketch, it is an estimate
// from its parts. It is infinite for positive features.
func WorstError(s spec.Spec) float64 {
	if worst, ok := composedError(s); ok {
		return worst
	}
	switch {
	case s.Method == spec.Exact:
		return 0
	case s.Features == spec.Positive:
		return math.Inf(1)
	case s.Kernel.IsRadial():
		return radialError(s)
	case s.Kernel == spec.Angular: // at a right angle
		return 1 / math.Sqrt(float64(s.Output))
	}
	if s.Method == spec.Orthogonal && len(s.Input) > 1 {
		s.Method, s.Law = spec.Dense, spec.Normal
	}
	const steps = 32
	factors := lift(s, []int32{})
	p, worst := make(pairs, len(factors)), 0.0
	for i := range steps + 1 {
		for j := range steps + 1 {
			for f, x := range factors {
				cosine := float64(i) / steps
				least, most := cosine*cosine/float64(x.dim), (1+cosine*cosine)/2
				if p[f] = (pair{dim: x.dim, s: cosine, c: least + (most-least)*float64(j)/steps}); x.dim == 1 {
					p[f].s, p[f].c = 1, 1
				}
			}
			worst = max(worst, variance(s, p))
		}
	}
	return math.Sqrt(worst)
}

// variance is Variance for lifted vectors of unit length.
func variance(s spec.Spec, p pairs) float64 {
	switch {
	case s.Method == spec.Exact:
		return 0
	case s.Method == spec.Anchors: // from the eighth moments of two normals with correlation s
		t := p[0].s * p[0].s
		return (8 + 68*t + 20*t*t) / 9 / float64(s.Output)
	case s.Method == spec.SRHT:
		return max(0, srhtVariance(s, p))
	case s.Hash != "":
		return max(0, tensorSketchVariance(s, p))
	}
	return max(0, denseVariance(s, p))
}

// A pair holds what the variances need to know of two lifted vectors: their
// lengths and, at unit length, s = x·y and c = Σ xᵢ²yᵢ².
type pair struct {
	dim, live int // all its entries, and those that are not zero
	s, c      float64
	excess    float64 // of Σ(xᵢ conj yᵢ)² over c, for complex vectors
	lengths   [2]float64
}

// a is Σ xᵢyᵢxⱼyⱼ over i ≠ j.
func (p pair) a() float64 { return p.s*p.s - p.c - p.excess }

// b is Σ xᵢ²yⱼ² over i ≠ j.
func (p pair) b() float64 { return 1 - p.c }

func (p pair) ab() float64 { return p.a() + p.b() }

// pairs has a pair for each factor.
type pairs []pair

func pairsOf(s spec.Spec, index []int32, x, y []float64) pairs {
	var all pairs
	for _, f := range lift(s, index, x, y)[:len(s.Input)] {
		x, y := f.rows[0], f.rows[1]
		p := pair{dim: f.dim, live: len(x), lengths: [2]float64{floats.Norm(x, 2), floats.Norm(y, 2)}}
		for i := 0; i < len(x) && p.lengths[0] > 0 && p.lengths[1] > 0; i++ {
			term := (x[i] / p.lengths[0]) * (y[i] / p.lengths[1])
			p.s += term
			p.c += term * term
		}
		all = append(all, p)
	}
	return slices.Repeat(all, s.Degree/len(all))
}

func (p pairs) product(of func(pair) float64) float64 {
	product := 1.0
	for _, factor := range p {
		product *= of(factor)
	}
	return product
}

// length returns √k(x,x) for side 0, and √k(y,y) for side 1.
func (p pairs) length(side int) float64 {
	return p.product(func(f pair) float64 { return f.lengths[side] })
}

// g is Π(s² + a) − Πs²: the variance of a product of independent factors, each
// with mean s and variance a. It is summed so that nothing cancels.
func (p pairs) g(a func(pair) float64) float64 {
	sum, squares := 0.0, 1.0
	for _, f := range p {
		sum, squares = sum*(f.s*f.s+a(f))+squares*a(f), squares*f.s*f.s
	}
	return sum
}
