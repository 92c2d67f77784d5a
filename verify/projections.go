package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// denseProduct returns the picked entries of (W₀x ⊙ W₁x ⊙ …)/√M for each row.
func denseProduct(s spec.Spec, pick []int, factors []lifted) [][]rounded {
	z := start(s, pick, factors)
	for f, x := range factors {
		if s.Method == spec.Anchors { // one matrix twice
			f = 0
		}
		next := drawMatrix(s, fmt.Sprintf("factor/%d/weights", f), x.dim)
		for n, w := range picked(next, pick) {
			for r := range z {
				z[r][n] = z[r][n].times(project(s, w, x, r))
			}
		}
	}
	return z
}

// start returns 1/√M for each picked product of each row.
func start(s spec.Spec, pick []int, factors []lifted) [][]rounded {
	z := make([][]rounded, len(factors[0].rows))
	m := float64(s.Products())
	if s.Method == spec.Anchors { // The fourth moment of a normal is 3.
		m *= 3
	}
	for r := range z {
		z[r] = slices.Repeat([]rounded{{re: 1 / math.Sqrt(m)}}, len(pick))
	}
	return z
}

// picked yields the picked rows of a matrix.
func picked(next draw.Rows, pick []int) func(yield func(int, []float64) bool) {
	return func(yield func(int, []float64) bool) {
		for j, n := 0, 0; n < len(pick); j++ {
			if w := next(); j == pick[n] {
				if !yield(n, w) {
					return
				}
				n++
			}
		}
	}
}

func drawMatrix(s spec.Spec, label string, d int) draw.Rows {
	stream := draw.NewStream(s.Seed, label)
	realLaw, complexLaw := stream.NormalRows, stream.ComplexNormalRows
	switch {
	case s.Method == spec.Orthogonal:
		realLaw, complexLaw = stream.OrthogonalRows, stream.UnitaryRows
	case s.Law == spec.Rademacher:
		realLaw, complexLaw = stream.SignRows, stream.ComplexSignRows
	case s.Law == spec.Circle:
		complexLaw = stream.PhaseRows
	}
	if s.Field.IsComplex() {
		return complexLaw(d)
	}
	return realLaw(d)
}

// project returns w·x for row r of x. w is real, or complex if it is twice as long.
func project(s spec.Spec, w []float64, x lifted, r int) rounded {
	parts := len(w) / x.dim
	var sums [2]float64
	var size float64
	terms := make([]float64, len(x.columns))
	for part := range parts {
		for k, column := range x.columns {
			terms[k] = w[parts*column+part] * x.rows[r][k]
		}
		sums[part], size = floats.SumCompensated(terms), math.Hypot(size, norm(terms))
	}
	return rounded{sums[0], sums[1], size * sumSlack(s.Precision, len(terms))}
}

// denseVariance is that of independent rows, and for orthogonal ones adds the
// covariance of the pairs of rows that share a run.
func denseVariance(s spec.Spec, p pairs) float64 {
	m := s.Products()
	a, b := pair.a, pair.b
	if s.Law == spec.Normal || s.Method == spec.Orthogonal {
		a, b = func(f pair) float64 { return f.s * f.s }, func(pair) float64 { return 1 }
	}
	v := (p.g(a) + p.g(b)) / 2
	if !s.Field.IsComplex() {
		v = p.g(func(f pair) float64 { return a(f) + b(f) })
	}
	if s.Method == spec.Orthogonal {
		v += orthogonalCovariance(s, p)
	}
	return v / float64(m)
}

// orthogonalCovariance returns the covariance of a product with all others, on
// average. The terms of d orthonormal rows add up to s exactly, which gives it.
func orthogonalCovariance(s spec.Spec, p pairs) float64 {
	m := s.Products()
	covariance := func(j, k int) float64 {
		q := func(of func(s2, d float64) float64) float64 {
			return p.g(func(f pair) float64 {
				if j/f.dim != k/f.dim {
					return 0
				}
				return of(f.s*f.s, float64(f.dim))
			})
		}
		if !s.Field.IsComplex() {
			return q(func(s2, d float64) float64 { return -((d-2)*s2 + d) / ((d - 1) * (d + 2)) })
		}
		return (q(func(s2, d float64) float64 { return -s2 / (d + 1) }) + q(func(s2, d float64) float64 { return (s2 - d) / (d*d - 1) })) / 2
	}
	// Between two ends of runs, of any factor, all rows are alike.
	end := func(j int) int {
		next := m
		for _, f := range p[:len(s.Input)] {
			if f.dim > 1 {
				next = min(next, (j/f.dim+1)*f.dim)
			}
		}
		return next
	}
	if d := p[0].dim; len(s.Input) == 1 {
		if d == 1 {
			return 0
		}
		return covariance(0, 1) * (float64(m/d*d)*float64(d-1) + float64(m%d)*float64(m%d-1)) / float64(m)
	}
	if slices.ContainsFunc(p, func(f pair) bool { return f.dim == 1 }) || m > 1<<12 {
		return math.NaN()
	}
	var total float64
	for j := 0; j < m; j = end(j) {
		for k := 0; k < m; k = end(k) {
			count := float64(end(j)-j) * float64(end(k)-k)
			if j == k {
				count -= float64(end(j) - j)
			}
			total += count * covariance(j, k)
		}
	}
	return total / float64(m)
}
