package sketch

import (
	"fmt"
	"math"
	"math/bits"
)

// Squaring sketches x once, squares the result over and over, and multiplies the
// powers that the bits of the degree name. One draw of Join does all of that.
type Squaring struct {
	Shape
	Polynomial
	Leaf Sketch // of degree 1
	Join Sketch // of two results
}

var squaring = Definition{
	Name:      "squaring",
	Kernels:   onlyPolynomial,
	Field:     Real,
	MaxDegree: MaxDegree,
	OneVector: true,
	Joins:     true,
	AsBase:    func(*Keys) {}, // It has no keys of its own.
	Build: func(k Keys) Sketch {
		join := k.join(ForPolynomials)
		join.Sampling = Replace
		return Squaring{k.Shape, k.polynomial(), k.leaf(ForPolynomials, 0).Build(), join.Build()}
	},
	Rivals: noRivals,
}

// Parts implements [Sketch].
func (s Squaring) Parts() []Part { return []Part{{s.Leaf, 1}, {s.Join, 1}} }

// NativeSparse implements [Sketch].
func (Squaring) NativeSparse() bool { return false }

// TableBytes implements [Sketch].
func (s Squaring) TableBytes() int64 { return tableBytesOfParts(s) }

// Cycles implements [Sketch].
func (s Squaring) Cycles() float64 { return cyclesOfParts(s) * float64(bits.Len(uint(s.Degree))) }

// Description implements [Sketch].
func (Squaring) Description() string {
	return "The input is sketched once, and squared over and over by one " + standardJoin + "."
}

// Biases implements [Sketch].
func (s Squaring) Biases() []string {
	if s.Degree == 1 {
		return nil
	}
	return []string{"squaring reuses its tables, so it is a subspace embedding whose mean grows with degree²/output"}
}

// Warnings implements [Sketch].
func (s Squaring) Warnings(a Adviser) []Warning {
	bias := reuseBias(s, a)
	return warn("degree", when(bias > swamping, fmt.Sprintf(
		"squaring has too few features for degree %d, so its bias is %s: use method: %s, which has none, or more features.",
		s.Degree, excess(bias), ForHighDegrees)))
}

// reuseBias estimates by what fraction the mean for x = y exceeds the kernel, because tables
// are reused. A node that is used n times raises its own error to the power n, whose mean
// is about (1 + variance)^(n(n − 1)/2).
func reuseBias(node Sketch, a Adviser) float64 {
	s, reuses := node.(Squaring)
	if !reuses {
		return 0
	}
	leaf, join := a.WorstError(s.Leaf), a.WorstError(s.Join)
	var exponent float64
	for uses, deviation := s.Degree, leaf; uses > 1; uses, deviation = uses/2, join {
		exponent += float64(uses*(uses-1)/2) * math.Log1p(deviation*deviation)
	}
	return math.Expm1(exponent)
}

// termsReuseWarnings warns of the bias that the terms of an expansion have together.
func termsReuseWarnings(bias float64) []Warning {
	return warn("base", when(bias > swamping, fmt.Sprintf(
		"squaring has too few features for the later terms, so its bias is %s: "+
			"use base: %s, which adds none, or more features.", excess(bias), ForHighDegrees)))
}

// excess puts a bias into words. The estimate is too rough to quote once it is large.
func excess(bias float64) string {
	if bias > 1 {
		return "larger than the kernel"
	}
	return fmt.Sprintf("about %.1g of k(x,x)", bias)
}
