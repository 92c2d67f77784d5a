package plan

import "github.com/sketchgen/sketchgen/internal/compiler/stage"

// maxFactors bounds Product.Factors, over which a back end unrolls.
const maxFactors = 4

// productChunk bounds the work of one call, even if every row misses the cache.
const productChunk = 4096

// product appends the stage p, whose factors the caller has described. A lead
// that is shorter than dst has a length that is a power of two.
func (b *builder) product(p stage.Product, dst, lead vector, spectra, rows Ref) {
	p.Complex, p.DstGap, p.LeadGap, p.Lanes = dst.complex, dst.gap, lead.gap, b.Lanes
	b.chunks(dst.len, productChunk, func(at Index, n int) {
		p.Len = n
		args := []Ref{dst.from(at)}
		if lead.len > 0 {
			p.Period = roundUp(min(lead.len, n), b.Lanes)
			args = append(args, lead.from(at.mod(lead.len)))
		}
		if p.Factors > 0 {
			args = append(args, spectra, rows.add(at))
		}
		b.call(p, args...)
	})
}
