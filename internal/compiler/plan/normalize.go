package plan

import "github.com/sketchgen/sketchgen/internal/compiler/stage"

// normalize points each input at a copy of unit length, in the row at unit.
func (b *builder) normalize(xs []input, unit Ref) {
	for k, x := range xs {
		xs[k].Ref = unit.plus(x.start)
		b.scale(x.len, xs[k].Ref, x.Ref, b.measure(x))
	}
}

// inverseFactors returns where measure leaves its result.
func (b *builder) inverseFactors() Ref { return b.scratch("by", "the two factors of 1/‖x‖", 2) }

// weightFactors returns room for two other factors that scale takes.
func (b *builder) weightFactors() Ref {
	return b.scratch("weight", "the two factors of a part's weight", 2)
}

// measure returns two factors that scale x to unit length.
func (b *builder) measure(x input) Ref {
	chunk := 128 * b.Lanes // Short sums have small rounding errors.
	count := ceilDiv(x.len, chunk)
	sums := b.scratch("sums", "the sums of squares of each run of inputs", count)
	b.loop(x.len/chunk, func(i Index) { b.call(stage.SumSquares{Len: chunk}, sums.add(i), x.add(i.times(chunk))) })
	if rest := x.len % chunk; rest > 0 {
		b.call(stage.SumSquares{Len: rest}, sums.plus(count-1), x.plus(x.len-rest))
	}
	b.add(Helper{"InverseNorm", []any{b.inverseFactors(), Span{sums, count}, Span{x.Ref, x.len}}})
	return b.inverseFactors()
}

// scale sets n floats of dst to those of x, times the two factors at by. dst may be x.
func (b *builder) scale(n int, dst, x, by Ref) {
	b.chunks(n, pointwiseChunk, func(at Index, n int) { b.call(stage.Scale{Len: n}, dst.add(at), x.add(at), by) })
}
