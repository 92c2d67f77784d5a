package plan

// SumSquares is the stage that sets sum[0] to the sum of the squares of x.
type SumSquares struct{ Len int }

// Name implements [Stage].
func (SumSquares) Name() string { return "SumSquares" }

func (s SumSquares) String() string { return "sums the squares of " + plural(s.Len, "input") }

// Params implements [Stage].
func (s SumSquares) Params() []Param { return []Param{{Name: "sum", Len: 1}, {Name: "x", Len: s.Len}} }

// Scale is the stage that sets dst to x × by[0] × by[1].
type Scale struct{ Len int }

// Name implements [Stage].
func (Scale) Name() string { return "Scale" }

func (s Scale) String() string { return "scales " + plural(s.Len, "float") }

// Params implements [Stage].
func (s Scale) Params() []Param {
	return []Param{{Name: "dst", Len: s.Len}, {Name: "x", Len: s.Len}, {Name: "by", Len: 2}}
}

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
	b.loop(x.len/chunk, func(i Index) { b.call(SumSquares{chunk}, sums.add(i), x.add(i.times(chunk))) })
	if rest := x.len % chunk; rest > 0 {
		b.call(SumSquares{rest}, sums.plus(count-1), x.plus(x.len-rest))
	}
	b.add(Helper{"InverseNorm", []any{b.inverseFactors(), Span{sums, count}, Span{x.Ref, x.len}}})
	return b.inverseFactors()
}

// scale sets n floats of dst to those of x, times the two factors at by. dst may be x.
func (b *builder) scale(n int, dst, x, by Ref) {
	b.chunks(n, pointwiseChunk, func(at Index, n int) { b.call(Scale{n}, dst.add(at), x.add(at), by) })
}
