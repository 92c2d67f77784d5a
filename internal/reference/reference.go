// Package reference computes the features of a sketch by their definition, and gives
// the closed forms of their mean and variance.
//
// It is slow, plain and in float64. It shares only the tree and the random tables with
// the generator, so a fault in one is not repeated in the other. Each method has a file.
package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A method is the reference and the theory of one type of node.
type method interface {
	// products returns the picked products of each row. pick ascends.
	products(b batch, pick []int) result
	// moments returns those of the estimate for the two rows of a batch.
	moments(b batch) Moments
	// worstError is [WorstError].
	worstError() float64
	// effort returns about what products needs.
	effort(q request) effort
	// tableEntries is [TableEntries].
	tableEntries(inputs int) float64
}

// methods finds the method of a node. Each case of this visitor is in its method's file.
type methods struct{}

func methodOf(s sketch.Sketch) method { return sketch.Visit[method](s, methods{}) }

// Features returns the features of x for a seed. A complex feature i has its real
// part at 2i and its imaginary part at 2i+1.
func Features(s sketch.Sketch, seed uint64, x []float64) []float64 {
	shape := s.Dims()
	z := make([]float64, FeatureFloats(shape))
	for j, p := range (batch{seed: seed, rows: [][]float64{x}}).allProducts(s)[0] {
		for part, i := range positions(shape, j) {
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
// out a feature that is about to overflow the precision, or whose sign rounding decides.
func Expect(s sketch.Sketch, seed uint64, most int, index []int32, rows ...[]float64) []Expectation {
	return batch{seed: seed, index: index, rows: rows}.expect(s, Spread(s.Dims().Products(), most))
}

func (b batch) expect(s sketch.Sketch, pick []int) []Expectation {
	shape := s.Dims()
	format := FormatOf(shape.Precision)
	expectations := make([]Expectation, len(b.rows))
	for r, z := range b.products(s, pick) {
		e := &expectations[r]
		var slacks []float64
		for n, p := range z {
			if !(p.abs() <= format.Largest/4) || math.IsInf(p.slack, 0) {
				continue
			}
			slacks = append(slacks, p.slack+format.Smallest)
			for part, i := range positions(shape, pick[n]) {
				e.Index, e.Value = append(e.Index, i), append(e.Value, p.part(part))
			}
		}
		e.Tolerance = max(Tolerance(s)*Norm(e.Value), pooled(slacks))
	}
	return expectations
}

// positions returns where the parts of product j go among the features.
func positions(s sketch.Shape, j int) []int {
	switch s.Field {
	case sketch.Real:
		return []int{j}
	case sketch.ComplexToReal:
		return []int{j, s.Products() + j}
	case sketch.Complex:
		return []int{2 * j, 2*j + 1}
	}
	panic("reference: unknown field " + s.Field)
}

// FeatureFloats returns how many real numbers the features of a row are.
func FeatureFloats(s sketch.Shape) int { return s.Products() * len(positions(s, 0)) }
