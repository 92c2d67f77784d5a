package sketch

import (
	"cmp"
	"fmt"
)

// Anchors is (Wx ⊙ Wx)/√(3M), for one normal matrix W. Its features are positive, and
// are a biased sketch of a polynomial of degree 2.
type Anchors struct {
	Shape
	Polynomial
}

var anchors = Definition{
	Name:           "anchors",
	Kernels:        onlyPolynomial,
	OnlyModulation: true,
	Field:          Real,
	MaxDegree:      MaxPlainDegree,
	Conditions: []Condition{{[]string{"degree", "split", "method", "field"}, func(k Keys) string {
		return cmp.Or(k.NotQuadratic(), when(k.Split, "split would give anchors features that are negative: remove it"))
	}}},
	Build:  func(k Keys) Sketch { return Anchors{k.shapeIn(Real), k.polynomial()} },
	Rivals: noRivals,
}

// NotQuadratic returns the complaint about a modulation that needs degree 2 and has another, or "".
func (k Keys) NotQuadratic() string {
	return when(k.Degree != 2, fmt.Sprintf(
		"degree %d is not 2, which split and method anchors are for: remove one of the keys", k.Degree))
}

// Parts implements [Sketch].
func (Anchors) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (Anchors) NativeSparse() bool { return false }

// TableBytes implements [Sketch].
func (s Anchors) TableBytes() int64 { return s.matrixBytes(s.Polynomial, Real) }

// Cycles implements [Sketch].
func (s Anchors) Cycles() float64 { return s.matrixCycles(s.Degree) }

// Description implements [Sketch].
func (Anchors) Description() string { return "Each feature is the square of a random projection." }

// Biases implements [Sketch].
func (Anchors) Biases() []string {
	return []string{"anchors estimate (k(x,x) + 2 k(x,y))/3 of the polynomial for inputs of one length, " +
		"and no shift of it for others"}
}

// Warnings implements [Sketch].
func (Anchors) Warnings(Adviser) []Warning {
	return warn("method", "anchors add up to a third of k(x,x) to the polynomial: "+
		"unless the features must be positive, use another method for the modulation.")
}

// negativeWarnings warns of a polynomial that would make positive radial features negative.
func negativeWarnings(polynomial Sketch) []Warning {
	_, positive := polynomial.(Anchors)
	return warn("", when(!positive,
		"the modulation has negative features, so the products do too; its method anchors has none."))
}
