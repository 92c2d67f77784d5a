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

	at := 0
	for i, term := range s.Terms {
		z, width := b.dst.Plus(at), term.Sketch.Dims().Output
		floats := twice(width, b.dst.complex)
		b.Phase("Term %d, of degree %d.", plan.At(i), plan.At(term.Degree))
		if term.Exact {
			b.exactTerm(vector{Ref: z, len: width, complex: b.dst.complex}, unit, term.Degree)
		} else {
			b.part(label("term/%d", plan.At(i)), features(z, term.Sketch), term.Sketch, unit)
		}
		b.Phase("Weigh the term by its coefficient and by the length of x.")
		b.Do(helper.TermWeight(by, inverse, s.Normalize, s.Scale, math.Sqrt(term.Coefficient), term.Power, s.Decay))
		b.scale(floats, z, z, by)
		at += floats
	}
	b.Phase("Clear the features that no term has.")
	b.sum(twice(s.Output, b.dst.complex)-at, b.dst.Plus(at))
	return nil
}

// exactTerm sets dst to 1 for the degree 0, and to x for the degree 1.
func (b *builder) exactTerm(dst vector, x input, degree int) {
	switch {
	case degree == 0:
		b.sum(twice(1, dst.complex), dst.Ref)
		b.Do(helper.Set(dst.Ref, 1))
	case dst.complex:
		widened := b.scratchVector("widened", "the input as complex numbers", x.len, true)
		b.copyRow(widened.Ref, x)
		b.sum(x.len, widened.im())
		b.assign(dst, widened)
	default:
		b.copyRow(dst.Ref, x)
	}
}
