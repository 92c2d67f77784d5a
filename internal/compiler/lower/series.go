package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Series sketches each term for x at unit length, and weighs it by the length.
func (b node) Series(s sketch.Series) sinks {
	b.Phase("Scale the input to unit length.")
	inverse, by := b.measureRow(b.xs[0]), b.weightFactors()
	unit := b.scaledRow(b.xs[0], inverse, "direction", "the input at unit length", 0)

	var transform *sharedTransform // once a term has asked for it
	at := 0
	for i, term := range s.Terms {
		z, width, part := b.dst.Plus(at), term.Sketch.Dims().Output, label("term/%d", plan.At(i))
		floats, weight := twice(width, b.dst.complex), math.Sqrt(term.Coefficient)
		at += floats
		product, shares := term.Sketch.(sketch.SharedProduct)
		if shares && transform == nil {
			transform = b.shareTransform(unit, product, 1)
		}
		b.Phase("Term %d, of degree %d, weighed by its coefficient and by the length of x.", plan.At(i), plan.At(term.Degree))
		if shares {
			b.Do(helper.WholeWeight(by, inverse, s.Normalize, s.Scale, weight/math.Sqrt(float64(product.Products())), term.Power, s.Decay))
			b.Part(part, func() { transform.products(features(z, product), product.Shape, term.Degree, by) })
			continue
		}
		b.Do(helper.TermWeight(by, inverse, s.Normalize, s.Scale, weight, term.Power, s.Decay))
		if term.Exact {
			b.exactTerm(vector{Ref: z, len: width, complex: b.dst.complex}, unit, term.Degree, by)
		} else {
			b.part(part, features(z, term.Sketch), term.Sketch, unit)
			b.scale(floats, z, z, by)
		}
	}
	b.Phase("Clear the features that no term has.")
	b.sum(twice(s.Output, b.dst.complex)-at, b.dst.Plus(at))
	return nil
}

type oneKey struct{}

// one returns a table that has the number 1.
func (b *builder) one() plan.Ref {
	return b.Constants(oneKey{}, "one", "the constant term", 1, func(r plan.Ref) plan.Helper { return helper.Set(r, 1) })
}

// exactTerm sets dst to 1 for the degree 0, and to x for the degree 1, times the two factors at by.
func (b *builder) exactTerm(dst vector, x input, degree int, by plan.Ref) {
	weighed := func(to plan.Ref) {
		b.ForDense(func() { b.scale(x.len, to, x.Ref, by) })
		b.Only(plan.SparseRow, func() {
			b.copyRow(to, x)
			b.scale(x.len, to, to, by)
		})
	}
	switch {
	case degree == 0:
		b.scale(1, dst.Ref, b.one(), by)
		b.sum(twice(1, dst.complex)-1, dst.Plus(1))
	case dst.complex:
		widened := b.scratchVector("widened", "the input as complex numbers", x.len, true)
		weighed(widened.Ref)
		b.sum(x.len, widened.im())
		b.assign(dst, widened)
	default:
		weighed(dst.Ref)
	}
}
