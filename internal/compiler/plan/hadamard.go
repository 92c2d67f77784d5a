package plan

import (
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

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
func (b *builder) hadamard(dst Ref, x signal, signs Ref, h stage.Hadamard) {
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
	part := stage.Hadamard{Size: h.Size / radix, Count: 1, Pairs: h.Pairs}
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
			b.call(stage.Butterflies{Radix: radix, Live: ceilDiv(x.live(), part.Size), Stride: stride, Width: width}, dst.add(at))
		})
	})
}

func powerOfTwo(atLeast int) int { return 1 << bits.Len(uint(atLeast-1)) }

func log2(n int) int { return bits.Len(uint(n)) - 1 }
