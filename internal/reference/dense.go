package reference

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

type denseProduct struct{ sketch.DenseProduct }

func (methods) DenseProduct(s sketch.DenseProduct) method { return denseProduct{s} }

// products returns the picked entries of (W₀x ⊙ W₁x ⊙ …)/√M for each row.
func (s denseProduct) products(b batch, pick []int) result {
	z := filled(len(b.rows), len(pick), 1/math.Sqrt(float64(s.Products())))
	w := matrix{s.Law, s.Field}
	for f, x := range b.factors(s.Shape, s.Polynomial) {
		z.multiply(s.Precision, w.draw(b.stream("factor/%d/weights", f), x.dim), pick, x)
	}
	return z
}

func (s denseProduct) moments(b batch) Moments {
	p := b.pairs(s.Shape, s.Polynomial)
	if s.hasNormalRows() {
		return p.moments(s.variance(p), p.normalKurtosis(float64(s.Products())))
	}
	return p.moments(s.variance(p), p.signKurtosis())
}

func (s denseProduct) hasNormalRows() bool {
	return s.Law == sketch.Normal || s.Law == sketch.Orthogonal
}

func (s denseProduct) worstError() float64 {
	if s.Law == sketch.Orthogonal && len(s.Input) > 1 { // That variance is not always known.
		s.Law = sketch.Normal
	}
	return worstOverPairs(s.Shape, s.Polynomial, s.variance)
}

// variance is that of independent rows, and for orthogonal ones adds the
// covariance of the pairs of rows that share a run.
func (s denseProduct) variance(p pairs) float64 {
	a, b := pair.a, pair.b
	if s.hasNormalRows() {
		a, b = func(f pair) float64 { return f.s * f.s }, func(pair) float64 { return 1 }
	}
	v := (p.g(a) + p.g(b)) / 2
	if !s.Field.IsComplex() {
		v = p.g(func(f pair) float64 { return a(f) + b(f) })
	}
	if s.Law == sketch.Orthogonal {
		v += s.orthogonalCovariance(p)
	}
	return max(0, v/float64(s.Products()))
}

// orthogonalCovariance returns the covariance of a product with all others, on
// average. The terms of d orthonormal rows add up to s exactly, which gives it.
func (s denseProduct) orthogonalCovariance(p pairs) float64 {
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
		return (q(func(s2, d float64) float64 { return -s2 / (d + 1) }) +
			q(func(s2, d float64) float64 { return (s2 - d) / (d*d - 1) })) / 2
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
	if len(s.Input) == 1 {
		d := p[0].dim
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

func (s denseProduct) effort(q request) effort {
	return q.eachFactor(s.Shape, s.Polynomial, matrix{s.Law, s.Field}.effort(q))
}

func (s denseProduct) tableEntries(inputs int) float64 {
	return float64(s.Degree) * matrix{s.Law, s.Field}.tableEntries(s.Shape, inputs)
}

// A matrix is the law of an explicit one, and the field of its entries.
type matrix struct {
	law   sketch.Law
	field sketch.Field
}

// independent reports whether the rows are.
func (w matrix) independent() bool { return w.law != sketch.Orthogonal }

// draw returns the rows of a matrix with d columns.
func (w matrix) draw(stream draw.Stream, d int) draw.Rows {
	either := func(realRows, complexRows func(int) draw.Rows) draw.Rows {
		if w.field.IsComplex() {
			return complexRows(d)
		}
		return realRows(d)
	}
	switch w.law {
	case sketch.Normal:
		return either(stream.NormalRows, stream.ComplexNormalRows)
	case sketch.Orthogonal:
		return either(stream.OrthogonalRows, stream.UnitaryRows)
	case sketch.Rademacher:
		return either(stream.SignRows, stream.ComplexSignRows)
	case sketch.Circle:
		return stream.PhaseRows(d)
	}
	panic(fmt.Sprintf("reference: no matrix has the law %q", w.law))
}

// effort returns that of projecting one vector of length d.
func (w matrix) effort(q request) func(d, nonzeros float64) effort {
	entries, reach := weightsOf(w.law, w.field), float64(q.reach)
	return func(d, nonzeros float64) effort {
		floats, projections := d*entries.parts, q.projecting(entries, nonzeros) // floats of a row
		if w.independent() {
			return effort{reach*floats*entries.draw + projections, 16 * floats}
		}
		run := min(reach, d) * entries.parts
		return effort{reach*floats*(entries.draw+10+math.Ceil(run*3/4)) + projections, 8 * floats * (run + 2)}
	}
}

func (w matrix) tableEntries(s sketch.Shape, inputs int) float64 {
	d, m := float64(inputs), float64(s.Output)
	if w.independent() {
		return d * m / 2
	}
	return d * m * (1 + min(d, m)/16)
}

// multiply multiplies the products of each row by the picked entries of Wx.
func (z result) multiply(p sketch.Precision, w draw.Rows, pick []int, x lifted) {
	for n, row := range picked(w, pick) {
		for r := range z {
			z[r][n] = z[r][n].times(project(p, row, x, r))
		}
	}
}

// picked yields the picked rows of a matrix.
func picked(next draw.Rows, pick []int) func(yield func(int, []float64) bool) {
	return func(yield func(int, []float64) bool) {
		for j, n := 0, 0; n < len(pick); j++ {
			w := next()
			if j == pick[n] {
				if !yield(n, w) {
					return
				}
				n++
			}
		}
	}
}

// project returns w·x for row r of x. w is real, or complex if it is twice as long.
func project(p sketch.Precision, w []float64, x lifted, r int) rounded {
	parts := len(w) / x.dim
	var sums [2]float64
	var size float64
	terms := make([]float64, len(x.columns))
	for part := range parts {
		for k, column := range x.columns {
			terms[k] = w[parts*column+part] * x.rows[r][k]
		}
		sums[part], size = floats.SumCompensated(terms), math.Hypot(size, Norm(terms))
	}
	return rounded{sums[0], sums[1], size * sumSlack(p, len(terms))}
}
