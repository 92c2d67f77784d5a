package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A signal is len floats, then perhaps a 1, then zeros.
type signal struct {
	plan.Ref
	len int
	one bool
}

// live returns how many numbers come before the zeros.
func (x signal) live() int {
	if x.one {
		return x.len + 1
	}
	return x.len
}

// hadamard appends the transforms that h describes by Size, Count, Apart and Pairs.
// dst may be x, if that has no padding.
// A long one is split depth first, so that every level of cache is used.
func (b *builder) hadamard(dst plan.Ref, x signal, signs plan.Ref, h stage.Hadamard) {
	h.Len, h.One, h.Lanes, h.Radix = x.len, x.one, b.Lanes, b.Registers/2
	block := b.Floats(b.Level1 / 2) // One stage transforms no more, so that they and their signs stay in the cache.
	if h.DstGap() <= block {
		// Transforms share a call where they are short enough for its cost to show.
		together := block / h.DstGap()
		if b.Lanes == 1 || h.DstGap() > h.Radix*b.Lanes {
			together = 1
		}
		b.Chunks(h.Count, together, func(t plan.Index, count int) {
			call := h
			call.Count, call.Apart = count, h.Apart && count > 1
			b.Call(call, dst.Add(t.Times(h.DstGap())), x.Add(t.Times(h.XGap())), signs.Add(t.Times(h.SignGap())))
		})
		return
	}
	// A higher radix would put more lines in one cache set than it has ways.
	radix := min(8, h.DstGap()/block)
	part := stage.Hadamard{Size: h.Size / radix, Count: 1, Pairs: h.Pairs}
	stride, whole, rest := part.DstGap(), x.len/part.Size, x.len%part.Size
	b.Loop(h.Count, func(t plan.Index) {
		dst, signs := dst.Add(t.Times(h.DstGap())), signs.Add(t.Times(h.SignGap()))
		x := signal{x.Add(t.Times(h.XGap())), x.len, x.one}
		transformPart := func(i plan.Index, n int, one bool) {
			b.hadamard(dst.Add(i.Times(stride)), signal{x.Add(i.Times(part.Size)), n, one}, signs.Add(i.Times(stride)), part)
		}
		b.Loop(whole, func(i plan.Index) { transformPart(i, part.Size, false) })
		if rest > 0 || x.one {
			transformPart(plan.At(whole), rest, x.one)
		}
		b.Chunks(stride, block, func(at plan.Index, width int) {
			b.Call(stage.Butterflies{Radix: radix, Live: ceilDiv(x.live(), part.Size), Stride: stride, Width: width}, dst.Add(at))
		})
	})
}

// A onesKey tells the diagonals of different lengths apart.
type onesKey int

// ones returns the diagonal for a transform of length n that has no signs.
func (b *builder) ones(n int) plan.Ref {
	return b.Constants(onesKey(n), "ones", "the diagonal for a transform with no signs", n, func(r plan.Ref) plan.Helper {
		return helper.PutReals(r, helper.Repeat(n, 1))
	})
}
