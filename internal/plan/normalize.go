package plan

import "fmt"

// SumSquares is the stage that sets sum[0] to the sum of the squares of x.
type SumSquares struct{ Len int }

// Name implements [Stage].
func (SumSquares) Name() string { return "SumSquares" }

func (s SumSquares) String() string { return "sums the squares of " + plural(s.Len, "input") }

// Params implements [Stage].
func (s SumSquares) Params() []Param { return []Param{{Name: "sum", Len: 1}, {Name: "x", Len: s.Len}} }

// InverseNorm is the stage that finds two factors whose product is 1/‖x‖, or 0
// for a zero x. One would not do: the inverse of a tiny norm overflows. It
// takes the sums of [SumSquares], and reads x only if they over- or underflowed.
type InverseNorm struct{ Sums, Len int }

// Name implements [Stage].
func (InverseNorm) Name() string { return "InverseNorm" }

func (s InverseNorm) String() string {
	return fmt.Sprintf("turns %s of squares into two factors that scale x to unit length", plural(s.Sums, "sum"))
}

// Params implements [Stage].
func (s InverseNorm) Params() []Param {
	return []Param{{Name: "by", Len: 2}, {Name: "sums", Len: s.Sums}, {Name: "x", Len: s.Len}}
}

// InGo reports whether a stage is scalar bookkeeping that every back end leaves to Go.
func InGo(s Stage) bool {
	_, ok := s.(InverseNorm)
	return ok
}

// Scale is the stage that sets dst to x × by[0] × by[1]. dst is padded to whole vectors.
type Scale struct{ Len, Lanes int }

// Name implements [Stage].
func (Scale) Name() string { return "Scale" }

func (s Scale) String() string { return "scales " + plural(s.Len, "input") }

// Params implements [Stage].
func (s Scale) Params() []Param {
	return []Param{{Name: "dst", Len: roundUp(s.Len, s.Lanes)}, {Name: "x", Len: s.Len}, {Name: "by", Len: 2}}
}

// normChunk keeps each running sum short, and so its rounding error small.
const normChunk = 1024

// normalize returns x scaled to unit length.
func (b *builder) normalize(x vector) vector {
	count := ceilDiv(x.len, normChunk)
	sums := b.scratch("sums", "the sums of squares of each run of inputs", count)
	by := b.scratch("by", "the two factors of 1/‖x‖", 2)
	unit := b.scratchVector("unit", "the input at unit length", x.len, false)

	b.loop(x.len/normChunk, func(i Index) { b.call(SumSquares{normChunk}, sums.add(i), x.add(i.times(normChunk))) })
	if rest := x.len % normChunk; rest > 0 {
		b.call(SumSquares{rest}, sums.plus(count-1), x.plus(x.len-rest))
	}
	b.call(InverseNorm{count, x.len}, by, sums, x.Ref)
	b.chunks(x.len, normChunk, func(at Index, n int) { b.call(Scale{n, b.Lanes}, unit.add(at), x.add(at), by) })
	return unit
}
