package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// The functions of this file do the scalar work of a row.

var (
	set          = plan.FuncOf(support.Set[float32], support.Set[float64])
	inverseNorm  = plan.FuncOf(support.InverseNorm[float32], support.InverseNorm[float64])
	termWeight   = plan.FuncOf(support.TermWeight[float32], support.TermWeight[float64])
	wholeWeight  = plan.FuncOf(support.WholeWeight[float32], support.WholeWeight[float64])
	liftedUnit   = plan.FuncOf(support.LiftedUnit[float32], support.LiftedUnit[float64])
	shorten      = plan.FuncOf(support.Shorten[float32], support.Shorten[float64])
	unitFactors  = plan.FuncOf(support.PutUnitFactors[float32], support.PutUnitFactors[float64])
	addEntries   = plan.FuncOf(support.AddEntries[float32], support.AddEntries[float64])
	countFrom    = plan.FuncOf(support.CountFrom)
	locate       = plan.FuncOf(support.Locate[uint32], support.Locate[uint64])
	spreadPlaces = plan.FuncOf(support.SpreadPlaces)
	putEntry     = plan.FuncOf(support.PutEntry[float32], support.PutEntry[float64])
)

// Set stores one float.
func Set(dst plan.Ref, value float64) plan.Helper { return call(set, dst, named("number", value)) }

// InverseNorm stores two factors whose product is 1/‖x‖, from the sums of its squares.
func InverseNorm(by plan.Ref, sums, x plan.Span) plan.Helper {
	return call(inverseNorm, by, sums, x)
}

// PutUnitFactors stores those of some entries.
func PutUnitFactors(by plan.Ref, x plan.Entries) plan.Helper { return call(unitFactors, by, x) }

// AddEntries adds those of a sparse row to a dense one.
func AddEntries(dst plan.Span) plan.Helper { return call(addEntries, dst, plan.Indices, plan.Values) }

// TermWeight stores two factors whose product is the weight of a term of a series.
func TermWeight(by, inverse plan.Ref, unit bool, scale, weight float64, power int, decay float64) plan.Helper {
	return call(termWeight, by, inverse, is(unit), named("scale", scale), named("weight", weight), is(power), named("decay", decay))
}

// WholeWeight stores that weight as one number.
func WholeWeight(by, inverse plan.Ref, unit bool, scale, weight float64, power int, decay float64) plan.Helper {
	return call(wholeWeight, by, inverse, is(unit), named("scale", scale), named("weight", weight), is(power), named("decay", decay))
}

// LiftedUnit stores the factors and the last entry that bring x and a constant to unit length.
func LiftedUnit(by, last, inverse plan.Ref, constant float64) plan.Helper {
	return call(liftedUnit, by, last, inverse, named("constant", constant))
}

// Shorten stores the factors that keep x in range, and then (scale ‖x‖)² and 1.
func Shorten(by, square, inverse plan.Ref, scale float64, mayCut bool) plan.Helper {
	return call(shorten, by, square, inverse, named("scale", scale), is(mayCut))
}

// CountFrom stores start, start + 1, ….
func CountFrom(index plan.Span, start plan.Index) plan.Helper {
	return call(countFrom, index, start)
}

// Locate turns the indices of non-zeros into the places of their weights.
func Locate(index plan.Span, bit plan.Ref, perStep, stride int) plan.Helper {
	return call(locate, index, bit, is(perStep), is(stride))
}

// SpreadPlaces rewrites the bits of Locate, for a target with Halves.
func SpreadPlaces(bit plan.Span) plan.Helper { return call(spreadPlaces, bit) }

// PutEntry stores a single non-zero.
func PutEntry(index, value plan.Ref, i int, v float64) plan.Helper {
	return call(putEntry, index, value, is(i), named("number", v))
}
