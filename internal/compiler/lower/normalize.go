package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// normalize points each input at a copy of unit length, in the row at unit.
func (b *builder) normalize(xs []input, unit plan.Ref) {
	b.Phase("Scale the input to unit length.")
	for k, x := range xs {
		xs[k].Ref = unit.Plus(x.start)
		b.scale(x.len, xs[k].Ref, x.Ref, b.measure(x))
	}
}

// inverseFactors returns where measure leaves its result.
func (b *builder) inverseFactors() plan.Ref {
	return b.scratch("inverseNorm", "the two factors of 1/‖x‖", 2)
}

// weightFactors returns room for two other factors that scale takes.
func (b *builder) weightFactors() plan.Ref {
	return b.scratch("weight", "the two factors of a part's weight", 2)
}

// measure returns two factors that scale x to unit length.
func (b *builder) measure(x input) plan.Ref {
	chunk := 128 * b.Lanes // Short sums have small rounding errors.
	count := ceilDiv(x.len, chunk)
	sums := b.scratch("squares", "the sums of squares of each run of inputs", count)
	b.Loop(x.len/chunk, func(i plan.Index) { b.Call(stage.SumSquares{Len: chunk}, sums.Add(i), x.Add(i.Times(chunk))) })
	if rest := x.len % chunk; rest > 0 {
		b.Call(stage.SumSquares{Len: rest}, sums.Plus(count-1), x.Plus(x.len-rest))
	}
	b.Do(helper.InverseNorm(b.inverseFactors(), sums.First(count), x.First(x.len)))
	return b.inverseFactors()
}

// scale sets n floats of dst to those of x, times the two factors at by. dst may be x.
func (b *builder) scale(n int, dst, x, by plan.Ref) {
	b.Chunks(n, pointwiseChunk, func(at plan.Index, n int) { b.Call(stage.Scale{Len: n}, dst.Add(at), x.Add(at), by) })
}

// normalizeRow has the plan scale its rows to unit length, unless it does already.
func (b *builder) normalizeRow(xs []input) {
	if !b.Unit {
		b.Unit = true
		b.Only(plan.Row, func() { b.normalize(xs, b.scratch("unit", "the input at unit length", b.Input.Len)) })
	}
}
