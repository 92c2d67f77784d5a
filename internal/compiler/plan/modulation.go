package plan

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/spec"
)

// modulated sets dst to the outer product of radial features and those of a polynomial.
func (b *builder) modulated(dst vector, x input, s spec.Spec) {
	radial, polynomial := s.Modulated()
	m, width := s.Modulation, s.Output/s.Draws
	r := b.scratchVector("radial", "the radial features", s.Draws, false)
	u := b.scratchVector("modulation", "the features of the polynomial", width, false)

	b.sketch(features(r.Ref, radial), []input{x}, radial)
	if m.Unit { // Scaling u afterwards would be too late, if it overflowed.
		x, polynomial = b.liftedUnit(x, polynomial, m.Coef0)
	}
	b.part(b.label("modulation"), features(u.Ref, polynomial), polynomial, x)
	if m.Split { // (γ x·y)² + 2γc x·y + c²
		by, square := b.weightFactors(), u.plus(width-1)
		b.add(Helper{"Set", []any{by, math.Sqrt(2 * polynomial.Gamma)}})
		if m.Unit { // √c then differs from row to row.
			root := vector{Ref: x.plus(x.len)}
			b.sum(1, by.plus(1), root.Ref)
			b.multiply(1, vector{Ref: square}, root, root)
		} else {
			b.add(Helper{"Set", []any{by.plus(1), math.Sqrt(m.Coef0)}})
			b.add(Helper{"Set", []any{square, m.Coef0}})
		}
		b.scale(x.len, u.plus(m.Output), x.Ref, by)
	}
	b.chunks(s.Draws, max(1, 2*pointwiseChunk/width), func(j Index, rows int) {
		b.chunks(width, 2*pointwiseChunk, func(k Index, n int) {
			b.call(stage.Outer{Rows: rows, Len: n, Gap: width, Lanes: b.Lanes}, dst.add(j.times(width)).add(k), r.add(j), u.add(k))
		})
	})
}

// liftedUnit returns (√γ x, √coef0) at unit length, and s as it applies to that.
// If s has no constant, the last entry lies just beyond the result.
func (b *builder) liftedUnit(x input, s spec.Spec, coef0 float64) (input, spec.Spec) {
	by := b.weightFactors()
	lifted := b.scratch("lifted", "the input and the constant, at unit length", roundUp(x.len+1, b.Lanes))
	b.add(Helper{"LiftedUnit", []any{by, lifted.plus(x.len), b.measure(x), math.Sqrt(coef0) / math.Sqrt(s.Gamma)}})
	b.scale(x.len, lifted, x.Ref, by)
	x.Ref, x.len = lifted, signal{len: x.len, one: s.Coef0 > 0}.live()
	s.Input, s.Gamma, s.Coef0 = []int{x.len}, 1, 0
	return x, s
}

// monomials sets dst to the exact features of a polynomial. Each is a product of
// sampled inputs, which is the stage that ProductSRHT ends with.
func (b *builder) monomials(dst vector, x input, s spec.Spec) {
	size, gap := max(b.Lanes, powerOfTwo(x.len+1)), roundUp(dst.len, b.Lanes)
	p := stage.Product{Size: size, Index: indexType(size), RowGap: gap}
	p.Permute = size/b.Lanes <= b.Permute && size/b.Lanes*min(s.Degree, maxFactors) <= b.Resident

	copies := b.scratch("copies", "the input and a 1, once for each factor", min(s.Degree, maxFactors)*size)
	b.loop(min(s.Degree, maxFactors), func(f Index) {
		b.sum(x.len, copies.add(f.times(size)), x.Ref)
		b.add(Helper{"Set", []any{copies.add(f.times(size)).plus(x.len), 1}})
	})
	inputs := b.table(tableName("monomials", p.Index), "the inputs of each monomial, factor by factor", p.Index, s.Degree*gap)
	lead := vector{Ref: b.table("coefficients", "the weight of each monomial", b.Float, gap), len: dst.len}
	b.fill("PutMonomials", inputs, lead.Ref, gap, x.len, s.Degree, s.Gamma, s.Coef0)
	for f := 0; f < s.Degree; f += maxFactors {
		p.Factors = min(s.Degree-f, maxFactors)
		b.product(p, dst, lead, copies, inputs.plus(f*gap))
		lead = dst // which is padded scratch
	}
}
