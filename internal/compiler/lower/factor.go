package lower

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// This file has what the factors of all sketches of a polynomial share. A factor
// takes the lifted input (√γ x, √c), whose inner products are γ x·y + c.

// liftScales returns the weight of an input in a factor with the given share of
// the scale, and the weight of the last entry, which is the constant if there is one.
func liftScales(p sketch.Polynomial, share float64) (scale, last float64) {
	scale = share * math.Sqrt(p.Gamma)
	if p.Coef0 > 0 {
		return scale, share * math.Sqrt(p.Coef0)
	}
	return scale, scale
}

// liftedMatrix describes the weights of count factors of x.
func liftedMatrix(x input, p sketch.Polynomial, count int, share float64) matrix {
	m := matrix{x: x, one: p.Coef0 > 0, count: count}
	m.scale, m.last = liftScales(p, share)
	return m
}

// drawRows draws the rows of a matrix with d columns.
func drawRows(s helper.Stream, law sketch.Law, complex bool, d int) helper.Rows {
	switch {
	case law == sketch.Rademacher && complex:
		return s.ComplexSignRows(d)
	case law == sketch.Rademacher:
		return s.SignRows(d)
	case law == sketch.Circle && complex:
		return s.PhaseRows(d)
	case law == sketch.Normal && complex:
		return s.ComplexNormalRows(d)
	case law == sketch.Normal:
		return s.NormalRows(d)
	case law == sketch.Orthogonal && complex:
		return s.UnitaryRows(d)
	case law == sketch.Orthogonal:
		return s.OrthogonalRows(d)
	}
	panic(fmt.Sprintf("lower: no matrix has the law %q (complex: %t)", law, complex))
}

// drawSigns draws the n numbers of a diagonal.
func drawSigns(s helper.Stream, law sketch.Law, complex bool, n int) helper.Floats {
	switch {
	case law == sketch.Rademacher && complex:
		return s.ComplexSigns(n)
	case law == sketch.Rademacher:
		return s.Signs(n)
	case law == sketch.Circle && complex:
		return s.Phases(n)
	}
	panic(fmt.Sprintf("lower: no diagonal has the law %q (complex: %t)", law, complex))
}

// root returns the k-th root of x ≥ 1. It bisects, because math.Pow rounds
// differently from one GOARCH to the next and the result lands in source code.
func root(x float64, k int) float64 {
	lo, hi := 1.0, x+1
	for mid := float64((lo + hi) / 2); lo < mid && mid < hi; mid = float64((lo + hi) / 2) {
		power := 1.0
		for range k {
			power *= mid
		}
		if power <= x {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}
