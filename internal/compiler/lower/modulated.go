package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Modulated sets dst to the outer product of radial features and those of a polynomial.
func (b node) Modulated(s sketch.Modulated) sinks {
	x, polynomial, width := b.xs[len(b.xs)-1], s.Polynomial, s.Width()
	r := b.scratchVector("radial", "the radial features", s.Radial.Output, false)
	u := b.scratchVector("modulation", "the features of the polynomial", width, false)

	b.Phase("The features of the radial kernel.")
	b.sketch(features(r.Ref, s.Radial), s.Radial, b.xs[0])
	b.Phase("The features of the polynomial.")
	if s.Modulation.Unit { // Scaling u afterwards would be too late, if it overflowed.
		polynomial = s.OfLifted
		x = b.liftedUnit(x, s.Modulation.Polynomial, polynomial.Dims().InputDim())
	}
	b.part(label("modulation"), features(u.Ref, polynomial), polynomial, x)
	if s.Split {
		b.lowerTerms(u.Plus(polynomial.Dims().Output), x, s.Modulation)
	}

	b.Phase("Multiply each radial feature by each of the polynomial's.")
	b.Chunks(r.len, max(1, 2*pointwiseChunk/width), func(j plan.Index, rows int) {
		b.Chunks(width, 2*pointwiseChunk, func(k plan.Index, n int) {
			b.Call(stage.Outer{Rows: rows, Len: n, Gap: width, Lanes: b.Lanes}, b.dst.Add(j.Times(width)).Add(k), r.Add(j), u.Add(k))
		})
	})
	return nil
}

// lowerTerms sets dst to √(2γc) x and then c, the exact features of the last two terms of (γ x·y)² + 2γc x·y + c².
func (b *builder) lowerTerms(dst plan.Ref, x input, m sketch.Modulation) {
	b.Phase("Append the linear and the constant term.")
	b.copyRow(dst, x)
	by, constant := b.weightFactors(), dst.Plus(x.len)
	if m.Unit { // γ is in x already, and √c differs from row to row.
		root := vector{Ref: x.Plus(x.len)}
		b.Do(helper.Set(by, math.Sqrt2))
		b.sum(1, by.Plus(1), root.Ref)
		b.multiply(1, vector{Ref: constant}, root, root)
	} else {
		b.Do(helper.Set(by, math.Sqrt(2*m.Polynomial.Gamma)))
		b.Do(helper.Set(by.Plus(1), math.Sqrt(m.Polynomial.Coef0)))
		b.Do(helper.Set(constant, m.Polynomial.Coef0))
	}
	b.scale(x.len, dst, dst, by)
}

// liftedUnit returns the first n numbers of (√γ x, √c) at unit length. If that leaves one out, it lies just beyond them.
func (b *builder) liftedUnit(x input, p sketch.Polynomial, n int) input {
	const name, doc = "lifted", "the input and the constant, at unit length"
	by, last := b.weightFactors(), b.scratch(name, doc, x.len+1).Plus(x.len)
	b.Do(helper.LiftedUnit(by, last, b.measureRow(x), math.Sqrt(p.Coef0)/math.Sqrt(p.Gamma)))
	x = b.scaledRow(x, by, name, doc, 1)
	x.constant, x.len = n > x.len, n
	return x
}
