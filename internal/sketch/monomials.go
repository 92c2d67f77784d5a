package sketch

import "cmp"

// Monomials are the exact features of a polynomial: each product of Degree inputs, in
// lexicographic order, times the root of how many orders its factors have.
type Monomials struct {
	Shape
	Polynomial
}

const exactName Method = "exact"

var exact = Definition{
	Name:  exactName,
	Build: func(k Keys) Sketch { return Monomials{k.shapeIn(cmp.Or(k.Field, Real)), k.polynomial()} },
}

// Parts implements [Sketch].
func (Monomials) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (Monomials) NativeSparse() bool { return false }
