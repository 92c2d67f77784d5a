package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// The functions of this file do the scalar work of writing and reading a code.

var (
	putHalfSquare = plan.FuncOf(support.PutHalfSquare[float32], support.PutHalfSquare[float64])
	measure       = plan.FuncOf(support.Measure[float32], support.Measure[float64])
	seal          = plan.FuncOf(support.Seal[float32], support.Seal[float64])
	tilt          = plan.FuncOf(support.Tilt[float32], support.Tilt[float64])
	sealTilted    = plan.FuncOf(support.SealTilted[float32], support.SealTilted[float64])
	tiltFactors   = plan.FuncOf(support.TiltFactors[float32], support.TiltFactors[float64])
	packLevels    = plan.FuncOf(support.PackLevels)
	unpackLevels  = plan.FuncOf(support.UnpackLevels[float32], support.UnpackLevels[float64])
	spreadQuery   = plan.FuncOf(support.SpreadQuery)
	sliceQuery    = plan.FuncOf(support.SliceQuery)
	weaveQuery    = plan.FuncOf(support.WeaveQuery)
	tabulateQuery = plan.FuncOf(support.TabulateQuery)
	putBack       = plan.FuncOf(
		support.PutBack[float32, uint16], support.PutBack[float64, uint16],
		support.PutBack[float32, uint32], support.PutBack[float64, uint32],
	)
)

// PutHalfSquare stores c·c/2.
func PutHalfSquare(dst plan.Ref, c plan.Span) plan.Helper { return call(putHalfSquare, dst, c) }

// Measure stores the lengths of r = x − c, and the factor that turns its entries into levels. c may have no array.
func Measure(measures, scaling, r plan.Ref, x plan.Span, c plan.Ref, sums plan.Span, kinds int, spread float64) plan.Helper {
	return call(measure, measures, scaling, r, x, orNil(c), sums, is(kinds), named("spread", spread))
}

// Seal stores the numbers of a code. halfSquare may have no array.
func Seal(dst plan.Span, measures, scaling, halfSquare plan.Ref) plan.Helper {
	return call(seal, dst, measures, scaling, orNil(halfSquare))
}

// Tilt stores the length of a vector and its cosine with the center, and the factors that remove the center from it.
func Tilt(dst, by, inverse plan.Ref, sums plan.Span, halfSquare plan.Ref) plan.Helper {
	return call(tilt, dst, by, inverse, sums, halfSquare)
}

// SealTilted stores the numbers of a code for the cosine that has a center.
func SealTilted(dst plan.Span, measures, scaling, tilt plan.Ref) plan.Helper {
	return call(sealTilted, dst, measures, scaling, tilt)
}

// TiltFactors stores two factors whose product is how much of the center such a code stands for.
func TiltFactors(by, numbers plan.Ref) plan.Helper { return call(tiltFactors, by, numbers) }

// PackLevels packs levels of so many bits.
func PackLevels(dst plan.Span, levels plan.Ref, bits int) plan.Helper {
	return call(packLevels, dst, levels, is(bits))
}

// UnpackLevels stores some of a code, times their unit and the first few of its numbers.
func UnpackLevels(r plan.Span, levels, numbers plan.Ref, bits, few int, unit float64) plan.Helper {
	return call(unpackLevels, r, levels, numbers, is(bits), is(few), named("unit", unit))
}

// SpreadQuery lays out a query in a plane for each field of a code's bytes, and stores its starts.
func SpreadQuery(dst, starts plan.Ref, levels plan.Span, bits int) plan.Helper {
	return call(spreadQuery, dst, starts, levels, is(bits))
}

// SliceQuery is SpreadQuery for counting bits in Go.
func SliceQuery(dst, starts plan.Ref, levels plan.Span) plan.Helper {
	return call(sliceQuery, dst, starts, levels)
}

// WeaveQuery is SpreadQuery for multiplying whole words in Go.
func WeaveQuery(dst, starts plan.Ref, levels plan.Span, bits int) plan.Helper {
	return call(weaveQuery, dst, starts, levels, is(bits))
}

// TabulateQuery is SpreadQuery for looking the sums of levels up.
func TabulateQuery(tables plan.Span, starts plan.Ref, levels plan.Span) plan.Helper {
	return call(tabulateQuery, tables, starts, levels)
}

// PutBack stores scale × z at the rows that z was picked from.
func PutBack(dst plan.Ref, z plan.Span, rows plan.Ref, scale float64) plan.Helper {
	return call(putBack, dst, z, rows, named("scale", scale))
}

func orNil(r plan.Ref) plan.Expr {
	if r.Array == nil {
		return plan.Constant{}
	}
	return r
}
