package verify

import (
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/spec"
)

// Features returns the features of x by their definition, in float64. A complex
// feature i has its real part at 2i and its imaginary part at 2i+1.
func Features(s spec.Spec, x []float64) []float64 { return reference.Features(s.Tree(), s.Seed, x) }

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
	return expectations(reference.Expect(s.Tree(), s.Seed, most, index, rows...))
}

// ExpectQuickly is [Expect] within a few seconds and about half a gigabyte, for a
// spec of any size. It chooses the features that it can afford, and prefers those
// that are not zero. It may answer for the first row alone, or for none. The choice
// is the same on every machine. all reports whether no product was passed over.
func ExpectQuickly(s spec.Spec, most int, index []int32, rows ...[]float64) (e []Expectation, all bool) {
	answers, all := reference.ExpectQuickly(s.Tree(), s.Seed, most, index, rows...)
	return expectations(answers), all
}

func expectations(answers []reference.Expectation) []Expectation {
	var converted []Expectation
	for _, answer := range answers {
		converted = append(converted, Expectation(answer))
	}
	return converted
}

// Tolerance returns the relative Euclidean error that a sketcher's features may
// have: 1e-5 for float32 and 1e-12 for float64. Every factor adds its own
// rounding, so above degree 8 it grows in proportion to the degree.
func Tolerance(s spec.Spec) float64 { return reference.Tolerance(s.Tree()) }

// TypicalNorm returns a length of input at which the kernel is neither flat nor
// zero, and the features are as near to unit length as the spec lets them be.
func TypicalNorm(s spec.Spec) float64 { return reference.TypicalNorm(s.Tree()) }
