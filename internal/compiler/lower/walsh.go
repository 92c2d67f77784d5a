package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// walsh sets dst to (HC₀x ⊙ HC₁x ⊙ …)/√M, for a CountSketch C of each factor.
//
// The levels of a Hadamard transform may go in any order. Those within a vector cost nothing here, since each input
// is added to a whole vector of buckets, as a row of H. Those between neighbouring vectors come last, as a part of the product.
func (h hasher) walsh(dst vector, xs []input) {
	product := h.scratchVector("product", "the product of the factors so far", dst.len, dst.complex)
	n := roundUp(dst.len, h.Lanes)
	h.share, h.gap, h.size = 1/root(float64(dst.len), 2*h.Degree), product.gap, product.gap+n
	if h.Lanes > 1 {
		h.waves = h.Constants(wavesKey{}, "waves", "the Hadamard matrix with a row for each lane", h.Lanes*h.Lanes, func(r plan.Ref) plan.Helper {
			return helper.PutHadamard(r, h.Lanes)
		})
	}
	last := stage.WalshProduct{
		Radix: min(n/h.Lanes, h.Registers/twice(2, dst.complex)), Complex: dst.complex, SrcGap: h.gap, Lanes: h.Lanes,
	}
	// factor sets to, which may be the product, to the transform of a factor times the product of any before it.
	factor := func(to vector, x input, f plan.Index) {
		buckets := product
		last.Earlier = !f.IsZero()
		if last.Earlier {
			buckets = h.scratchVector("buckets", "the CountSketch", dst.len, dst.complex)
		}
		h.Phase("Factor %d: add each input, with its sign, to its bucket.", f)
		h.countSketch(buckets.Ref, x, f)
		if last.Earlier {
			h.Phase("Take the Hadamard transform of the buckets, and multiply it by the factors so far.")
		} else {
			h.Phase("Take the Hadamard transform of the buckets.")
		}
		h.Loop(twice(1, dst.complex), func(part plan.Index) { h.farLevels(buckets.Add(part.Times(n)), n, last.Radix*h.Lanes) })
		h.Chunks(dst.len, productChunk, func(at plan.Index, count int) {
			last.Len, last.DstGap = count, to.gap
			args := []plan.Ref{to.from(at), buckets.Add(at)}
			if last.Earlier {
				args = append(args, product.Add(at))
			}
			h.Call(last, args...)
		})
	}
	switch {
	case len(xs) > 1:
		for f, x := range xs[:h.Degree-1] {
			factor(product, x, plan.At(f))
		}
	case h.Degree > 1:
		factor(product, xs[0], plan.At(0))
		h.Loop(h.Degree-2, func(f plan.Index) { factor(product, xs[0], f.Plus(1)) })
	}
	factor(dst, xs[len(xs)-1], plan.At(h.Degree-1))
}

type wavesKey struct{}

// farLevels runs the butterflies of a transform of n floats whose two sides are at least near apart.
// A long one is split depth first, so that every level of cache is used.
func (b *builder) farLevels(data plan.Ref, n, near int) {
	block := max(near, b.Floats(b.Level1/2))
	if n > block {
		radix := min(8, n/block) // A higher one would put more lines in one cache set than it has ways.
		stride := n / radix
		b.Chunks(stride, block, func(at plan.Index, width int) {
			b.Call(stage.Butterflies{Radix: radix, Live: radix, Stride: stride, Width: width}, data.Add(at))
		})
		b.Loop(radix, func(i plan.Index) { b.farLevels(data.Add(i.Times(stride)), stride, near) })
	} else if n > near {
		b.Call(stage.FarLevels{Size: n, Near: near, Radix: b.Registers / 2}, data)
	}
}
