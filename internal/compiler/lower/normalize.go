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

func (b *builder) unitRow(n int) plan.Ref { return b.scratch("unit", "the input at unit length", n) }

// atUnitLength returns such a copy of a single vector.
func (b *builder) atUnitLength(x plan.Span) plan.Span {
	unit := b.unitRow(x.Len)
	b.normalize([]input{{vector: vector{Ref: x.Ref, len: x.Len}}}, unit)
	return unit.First(x.Len)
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
	sums := b.partialSums("squares", "the sums of squares of each run of inputs", x.len, 1, func(sum plan.Ref, at plan.Index, n int) {
		b.Call(stage.SumSquares{Len: n}, sum, x.Add(at))
	})
	b.Do(helper.InverseNorm(b.inverseFactors(), sums, x.First(x.len)))
	return b.inverseFactors()
}

// measureRow is measure for the only vector of a row, which may be sparse.
func (b *builder) measureRow(x input) plan.Ref {
	b.ForDense(func() { b.measure(x) })
	b.Only(plan.SparseRow, func() {
		b.Merged = true
		b.Do(helper.PutUnitFactors(b.inverseFactors(), plan.Values))
	})
	return b.inverseFactors()
}

// scaledRow returns that vector times two factors. The named buffer holds a dense one, and has room for so many more numbers.
func (b *builder) scaledRow(x input, by plan.Ref, name, doc string, more int) input {
	b.ForDense(func() {
		scaled := b.scratch(name, doc, roundUp(x.len+more, b.Lanes))
		b.scale(x.len, scaled, x.Ref, by)
		x.Ref = scaled
	})
	x.factors = by
	return x
}

// copyRow sets dst to that vector, with its zeros.
func (b *builder) copyRow(dst plan.Ref, x input) {
	b.ForDense(func() { b.sum(x.len, dst, x.Ref) })
	b.Only(plan.SparseRow, func() {
		b.sum(x.len, dst)
		b.Do(helper.AddEntries(dst.First(x.len)))
		if x.factors.Array != nil {
			b.scale(x.len, dst, dst, x.factors)
		}
	})
}

// partialSums covers n entries with short runs, whose sums have small rounding errors. It
// gives each run room for so many kinds of sums in the named buffer, and returns them all.
func (b *builder) partialSums(name, doc string, n, kinds int, run func(sums plan.Ref, at plan.Index, n int)) plan.Span {
	chunk := 128 * b.Lanes
	count := ceilDiv(n, chunk)
	sums := b.scratch(name, doc, count*kinds)
	b.Loop(n/chunk, func(i plan.Index) { run(sums.Add(i.Times(kinds)), i.Times(chunk), chunk) })
	if rest := n % chunk; rest > 0 {
		run(sums.Plus((count-1)*kinds), plan.At(n-rest), rest)
	}
	return sums.First(count * kinds)
}

// scale sets n floats of dst to those of x, times the two factors at by. dst may be x.
func (b *builder) scale(n int, dst, x, by plan.Ref) {
	b.Chunks(n, pointwiseChunk, func(at plan.Index, n int) { b.Call(stage.Scale{Len: n}, dst.Add(at), x.Add(at), by) })
}

// normalizeRow has the plan scale its rows to unit length, unless it does already.
func (b *builder) normalizeRow(xs []input) {
	if !b.Unit {
		b.Unit = true
		b.Only(plan.Row, func() { b.normalize(xs, b.unitRow(b.Input.Len)) })
	}
}
