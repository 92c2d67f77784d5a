package sketch

import (
	"cmp"
	"math/big"
)

// Monomials are the exact features of a polynomial: each product of Degree inputs, in
// lexicographic order, times the root of how many orders its factors have.
type Monomials struct {
	Shape
	Polynomial
}

const exactName Method = "exact"

var exact = Definition{
	Name:           exactName,
	Kernels:        onlyPolynomial,
	OnlyModulation: true,
	Field:          Real,
	MaxDegree:      MaxPlainDegree,
	Output: func(k Keys) *big.Int {
		d := int64(k.InputDim())
		if k.Coef0 > 0 {
			d++
		}
		return new(big.Int).Binomial(d+int64(k.Degree)-1, int64(k.Degree))
	},
	Build:  func(k Keys) Sketch { return Monomials{k.shapeIn(cmp.Or(k.Field, Real)), k.polynomial()} },
	Rivals: noRivals,
}

// Parts implements [Sketch].
func (Monomials) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (Monomials) NativeSparse() bool { return false }

// TableBytes implements [Sketch]. Each monomial has a weight, and the indices of its inputs.
func (s Monomials) TableBytes() int64 {
	return int64(s.Products()) * (s.floatBytes() + 4*int64(s.Degree))
}

// Cycles implements [Sketch].
func (s Monomials) Cycles() float64 { return s.passCycles(max(1, s.Degree)) }

// Description implements [Sketch].
func (Monomials) Description() string { return "The features are all monomials of the polynomial." }

// Biases implements [Sketch].
func (Monomials) Biases() []string { return nil }

// Warnings implements [Sketch].
func (Monomials) Warnings(Adviser) []Warning { return nil }
