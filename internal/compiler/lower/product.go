package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// maxFactors bounds Product.Factors, over which a back end unrolls.
const maxFactors = 4

// productChunk bounds the work of one call, even if every row misses the cache.
const productChunk = 4096

// product appends the stage p, whose factors the caller has described. If there is a
// product so far that is shorter than dst, it repeats, and its length is a power of two.
func (b *builder) product(p stage.Product, dst, sofar vector, spectra, rows plan.Ref) {
	p.Complex, p.DstGap, p.EarlierGap, p.Lanes = dst.complex, dst.gap, sofar.gap, b.Lanes
	b.Chunks(dst.len, productChunk, func(at plan.Index, n int) {
		p.Len = n
		args := []plan.Ref{dst.from(at)}
		if sofar.len > 0 {
			p.Period = roundUp(min(sofar.len, n), b.Lanes)
			args = append(args, sofar.from(at.Mod(sofar.len)))
		}
		if p.Factors > 0 {
			args = append(args, spectra, rows.Add(at))
		}
		b.Call(p, args...)
	})
}

// rowType returns the type of a product's rows.
func (b *builder) rowType(p stage.Product) machine.Type {
	if p.Permute {
		return b.LookupIndex()
	}
	return indexType(twice(p.Size, p.Pairs))
}

// markRows completes the filled table of a product's rows.
func (b *builder) markRows(p stage.Product, rows plan.Span) {
	if p.Permute && b.Masks && p.Size > 2*b.Lanes {
		b.Fill(helper.MarkRows(rows, b.Lanes))
	}
}
