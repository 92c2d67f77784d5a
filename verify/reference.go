package verify

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/spec"
)

// Features returns the features of x by their definition, in float64. A complex
// feature i has its real part at 2i and its imaginary part at 2i+1.
func Features(s spec.Spec, x []float64) []float64 {
	z := make([]float64, featureFloats(s))
	for j, p := range (batch{rows: [][]float64{x}}).products(s, spread(s.Products(), s.Products()))[0] {
		for part, i := range positions(s, j) {
			z[i] = p.part(part)
		}
	}
	return z
}

// Expectation is what the reference says of some of the features of one input.
type Expectation struct {
	Index []int     // into the result of [Features]
	Value []float64 // at each Index
	// Tolerance is the Euclidean distance from Value that rounding can explain.
	Tolerance float64
}

// Expect returns an expectation for each row. The rows have their values at
// index, which ascends, or are dense if that is nil. It covers the features of at
// most the given number of products, spread from the first to the last, and leaves
// out a feature that is about to overflow the spec's precision, or whose sign
// rounding decides.
func Expect(s spec.Spec, most int, index []int32, rows ...[]float64) []Expectation {
	return batch{index: index, rows: rows}.expect(s, spread(s.Products(), most))
}

func (b batch) expect(s spec.Spec, pick []int) []Expectation {
	format := formatOf(s.Precision)
	expectations := make([]Expectation, len(b.rows))
	for r, z := range b.products(s, pick) {
		e := &expectations[r]
		var slacks []float64
		for n, p := range z {
			if !(p.abs() <= format.largest/4) || math.IsInf(p.slack, 0) {
				continue
			}
			slacks = append(slacks, p.slack+format.smallest)
			for part, i := range positions(s, pick[n]) {
				e.Index, e.Value = append(e.Index, i), append(e.Value, p.part(part))
			}
		}
		e.Tolerance = max(Tolerance(s)*norm(e.Value), pooled(slacks))
	}
	return expectations
}

// products returns the picked products of each row. pick ascends.
func (b batch) products(s spec.Spec, pick []int) result {
	switch {
	case s.Modulation != nil:
		return b.modulated(s, pick)
	case s.Craft > 0:
		return b.crafted(s, pick)
	case s.Method == spec.SeriesMethod:
		return b.series(s, pick)
	case s.Method == spec.Tree:
		return b.tree(s).at(pick)
	case s.Method == spec.Squaring:
		return b.squaring(s).at(pick)
	}
	factors := lift(s, b.index, b.rows...)
	for f := range factors {
		factors[f].part = b.part
	}
	return simple(s, pick, factors)
}

// simple is products for a sketch that is not made of others.
func simple(s spec.Spec, pick []int, factors []lifted) [][]rounded {
	switch {
	case s.Kernel == spec.Angular:
		return signs(s, pick, factors[0])
	case s.Kernel.IsRadial():
		return fourier(s, pick, factors[0])
	case s.Method == spec.Exact:
		return monomials(s, pick, factors[0])
	case s.Method == spec.SRHT:
		return productSRHT(s, pick, factors)
	case s.Hash != "":
		return tensorSketch(s, pick, factors)
	case s.Method == spec.Dense, s.Method == spec.Orthogonal, s.Method == spec.Anchors:
		return denseProduct(s, pick, factors)
	}
	panic("verify: no reference for the method " + s.Method)
}

// cost returns about how many table entries a sketcher has, for the given inputs.
func cost(s spec.Spec, inputs int) float64 {
	d, m, p := float64(inputs), float64(s.Output), float64(max(1, s.Degree))
	if parts, counts := s.Parts(); parts != nil {
		total := m
		for i, part := range parts {
			total += float64(counts[i]) * (cost(part, min(part.InputDim(), inputs+2*s.Output)) + 200)
		}
		return total
	}
	if s.Scales == spec.QMC || s.Scales == spec.Quadrature { // Quantiles are slow.
		return (d + 200) * m
	}
	switch s.Method {
	case spec.Dense, spec.Anchors:
		return p * d * m / 2
	case spec.Orthogonal:
		return p * d * m * (1 + min(d, m)/16)
	}
	return p * (d + m) * float64(max(1, s.Blocks))
}

// A trial is as much as the reference can compute quickly.
type trial struct{ nonzeros, products int }

// trials returns two that share the work: one with as many inputs as can be, and
// one with as many features.
func trials(s spec.Spec) [2]trial {
	const work = 1 << 23
	d, m := s.InputDim(), s.Products()
	perFeature := max(2, work/(max(1, s.Degree)*m))
	switch parts, _ := s.Parts(); {
	case parts != nil, s.Hash == "" && (s.Method != spec.SRHT || s.Blocks > 1 || s.Kernel != spec.Polynomial): // Drawing costs the most.
		return [2]trial{{d, m}, {3, m}}
	case s.Method == spec.SRHT:
		return [2]trial{{d, max(8, work/(s.Degree*d))}, {max(2, perFeature/8), m}}
	case s.Degree == 1 || m <= perFeature: // Convolving costs only as much as there are buckets.
		perFeature = d
	}
	if s.Domain == spec.Frequency {
		m = max(8, work/2/m)
	}
	return [2]trial{{perFeature, m}, {3, m}}
}

// positions returns where the parts of product j go among the features.
func positions(s spec.Spec, j int) []int {
	switch {
	case s.Products() < s.Output:
		return []int{j, s.Products() + j}
	case s.Field == spec.Complex:
		return []int{2 * j, 2*j + 1}
	}
	return []int{j}
}

func featureFloats(s spec.Spec) int { return s.Products() * len(positions(s, 0)) }

// spread returns up to most integers, evenly from 0 to n−1.
func spread(n, most int) []int {
	pick := make([]int, min(n, most))
	for i := 1; i < len(pick); i++ {
		pick[i] = int(int64(i) * int64(n-1) / int64(len(pick)-1))
	}
	return pick
}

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

func dot(x, y []float64) float64 {
	return floats.SumCompensated(floats.MulTo(make([]float64, len(x)), x, y))
}

// norm returns ‖x‖, without overflow on the way.
func norm(x []float64) float64 {
	largest := floats.Norm(x, math.Inf(1))
	if largest == 0 {
		return 0
	}
	scaled := make([]float64, len(x))
	for i, v := range x {
		scaled[i] = v / largest
	}
	return largest * math.Sqrt(dot(scaled, scaled))
}
