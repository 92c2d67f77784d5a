package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Monomials sets dst to the exact features of a polynomial. Each is a product of
// picked inputs, which is the work of the stage Product. dst must be padded scratch.
func (b node) Monomials(s sketch.Monomials) sinks {
	x, dst, together := b.xs[0], b.dst, min(s.Degree, maxFactors)
	size, gap := max(b.Lanes, powerOfTwo(x.len+1)), roundUp(dst.len, b.Lanes)
	p := stage.Product{Size: size, RowGap: gap}
	p.Permute = size/b.Lanes <= b.Permute && size/b.Lanes*together <= b.Resident
	p.Index = b.rowType(p)

	inputs := b.Table(p.Index, "monomials", "the inputs of each monomial, factor by factor", s.Degree*gap)
	sofar := vector{Ref: b.Table(b.Float, "coefficients", "the weight of each monomial", gap), len: dst.len}
	b.Fill(helper.PutMonomials(inputs, sofar.Ref, gap, x.len, s.Degree, s.Gamma, s.Coef0))
	b.markRows(p, inputs.First(s.Degree*gap))

	b.Phase("Copy the input and a 1 for each factor, and multiply out the monomials.")
	copies := b.scratch("copies", "the input and a 1, once for each factor", together*size)
	b.Loop(together, func(f plan.Index) {
		b.sum(x.len, copies.Add(f.Times(size)), x.Ref)
		b.Do(helper.Set(copies.Add(f.Times(size)).Plus(x.len), 1))
	})
	for f := 0; f < s.Degree; f += maxFactors {
		p.Factors = min(s.Degree-f, maxFactors)
		b.product(p, dst, sofar, copies, inputs.Plus(f*gap))
		sofar = dst
	}
	return nil
}
