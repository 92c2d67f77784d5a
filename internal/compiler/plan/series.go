package plan

import (
	"math"

	"github.com/sketchgen/sketchgen/spec"
)

// series sketches each term for x at unit length, and weighs it by the length.
func (b *builder) series(dst vector, x input, s spec.Spec) {
	unit := []input{x}
	b.normalize(unit, b.scratch("direction", "the input at unit length", roundUp(x.len, b.Lanes)))
	inverse, by := b.inverseFactors(), b.weightFactors()

	series, at, parts := s.Series(), 0, twice(1, dst.complex)
	for i, term := range series.Terms {
		t, z := term.Sketch, features(dst.plus(at), term.Sketch)
		switch {
		case t.Method != spec.Exact:
			b.part(b.label("term/%d", constant(i)), z, t, unit[0])
		case t.Degree == 0:
			b.sum(parts, z.Ref)
			b.add(Helper{"Set", []any{z.Ref, 1}})
		case dst.complex:
			widened := b.scratchVector("widened", "the input as complex numbers", x.len, true)
			b.sum(x.len, widened.Ref, unit[0].Ref)
			b.sum(x.len, widened.im())
			b.assign(z, widened)
		default:
			b.sum(x.len, z.Ref, unit[0].Ref)
		}
		b.add(Helper{"TermWeight", []any{by, inverse, s.Normalize, series.Scale, math.Sqrt(term.Coefficient), term.Power, series.Decay}})
		b.scale(parts*t.Output, z.Ref, z.Ref, by)
		at += parts * t.Output
	}
	b.sum(parts*s.Output-at, dst.plus(at))
}
