package plan

import (
	"fmt"
	"math/bits"
)

// Hadamard is the stage that multiplies x by each of Count vectors of signs,
// and writes the fast Walsh–Hadamard transform of each product.
type Hadamard struct {
	Len   int  // values in x
	One   bool // a 1 follows them; then come zeros, which cost nothing
	Size  int  // of a transform: a power of two, and at least one vector
	Apart bool // each transform has an x of its own, Len after the last
	Count int  // 1 for a scalar target
	Pairs bool // signs and results are complex, as support.PutPairs lays them out

	Lanes int
	Radix int // the most vectors that one pass holds
}

// Name implements [Stage].
func (Hadamard) Name() string { return "Hadamard" }

func (h Hadamard) String() string {
	kind, tail := "real", ""
	if h.Pairs {
		kind = "complex"
	}
	if h.One {
		tail = " and a constant"
	}
	return fmt.Sprintf("computes %s of length %d from %s%s",
		plural(h.Count, kind+" signed Hadamard transform"), h.Size, plural(h.Len, "input"), tail)
}

// Params implements [Stage].
func (h Hadamard) Params() []Param {
	return []Param{{Name: "dst", Len: h.Count * h.DstGap()}, {Name: "x", Len: h.Len + (h.Count-1)*h.XGap()}, {Name: "signs", Len: h.Count * h.SignGap()}}
}

// XGap returns the floats from one x to the next.
func (h Hadamard) XGap() int {
	if h.Apart {
		return h.Len
	}
	return 0
}

// DstGap returns the floats from one result to the next.
func (h Hadamard) DstGap() int { return twice(h.Size, h.Pairs) }

// SignGap returns the floats from one vector of signs to the next.
func (h Hadamard) SignGap() int {
	return twice(roundUp(signal{len: h.Len, one: h.One}.live(), h.Lanes), h.Pairs)
}

// A Pass runs log₂ Radix levels of butterflies over spans of Radix × Stride
// vectors. After Full spans comes one in which only the first Live of the Radix
// blocks are not zero. Later spans are all zero, and are neither read nor written.
type Pass struct{ Radix, Stride, Full, Live int }

// Passes returns the schedule of one transform. The first pass also applies the
// signs and the butterflies inside a vector. Its full spans lie wholly within x.
func (h Hadamard) Passes() []Pass {
	levels := log2(h.DstGap() / h.Lanes)
	count := max(1, ceilDiv(levels, log2(h.Radix)))
	live := h.SignGap() / h.Lanes
	passes := make([]Pass, count)
	for i, stride := 0, 1; i < count; i++ {
		radix := 1 << ceilDiv(levels-log2(stride), count-i)
		blocks := ceilDiv(live, stride)
		full := blocks / radix
		if i == 0 {
			full = twice(h.Len/h.Lanes, h.Pairs) / radix
		}
		passes[i] = Pass{radix, stride, full, blocks - full*radix}
		stride *= radix
	}
	return passes
}

// Butterflies is the stage that joins Radix finished transforms, Stride floats
// apart, into one. It covers Width floats of each. Only the first Live are read.
type Butterflies struct{ Radix, Live, Stride, Width int }

// Name implements [Stage].
func (Butterflies) Name() string { return "Butterflies" }

func (s Butterflies) String() string {
	return fmt.Sprintf("runs a radix-%d Hadamard pass over %d columns at stride %d", s.Radix, s.Width, s.Stride)
}

// Params implements [Stage].
func (s Butterflies) Params() []Param {
	return []Param{{Name: "dst", Len: (s.Radix-1)*s.Stride + s.Width}}
}

// A signal is len floats, then perhaps a 1, then zeros.
type signal struct {
	Ref
	len int
	one bool
}

func (x signal) live() int {
	if x.one {
		return x.len + 1
	}
	return x.len
}

// hadamardBlock is the most bytes that one stage transforms: they and their
// signs stay in the first-level cache.
const hadamardBlock = 16 << 10

// hadamard appends the transforms that h describes by Size, Count, Apart and Pairs.
// dst may be x, if that has no padding.
// A long one is split depth first, so that every level of cache is used.
func (b *builder) hadamard(dst Ref, x signal, signs Ref, h Hadamard) {
	h.Len, h.One, h.Lanes, h.Radix = x.len, x.one, b.Lanes, b.Registers/2
	block := b.floats(hadamardBlock)
	if h.DstGap() <= block {
		// Transforms share a call where they are short enough for its cost to show.
		together := block / h.DstGap()
		if b.Lanes == 1 || h.DstGap() > h.Radix*b.Lanes {
			together = 1
		}
		b.chunks(h.Count, together, func(t Index, count int) {
			call := h
			call.Count, call.Apart = count, h.Apart && count > 1
			b.call(call, dst.add(t.times(h.DstGap())), x.add(t.times(h.XGap())), signs.add(t.times(h.SignGap())))
		})
		return
	}
	// A higher radix would put more lines in one cache set than it has ways.
	radix := min(8, h.DstGap()/block)
	part := Hadamard{Size: h.Size / radix, Count: 1, Pairs: h.Pairs}
	stride, whole := part.DstGap(), x.len/part.Size
	b.loop(h.Count, func(t Index) {
		dst, signs := dst.add(t.times(h.DstGap())), signs.add(t.times(h.SignGap()))
		x := signal{x.add(t.times(h.XGap())), x.len, x.one}
		transformPart := func(i Index, n int, one bool) {
			b.hadamard(dst.add(i.times(stride)), signal{x.add(i.times(part.Size)), n, one}, signs.add(i.times(stride)), part)
		}
		b.loop(whole, func(i Index) { transformPart(i, part.Size, false) })
		if rest := x.len % part.Size; rest > 0 || x.one {
			transformPart(constant(whole), rest, x.one)
		}
		b.chunks(stride, block, func(at Index, width int) {
			b.call(Butterflies{radix, ceilDiv(x.live(), part.Size), stride, width}, dst.add(at))
		})
	})
}

func powerOfTwo(atLeast int) int { return 1 << bits.Len(uint(atLeast-1)) }

func log2(n int) int { return bits.Len(uint(n)) - 1 }

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
