package plan

import "fmt"

// Product is the stage that multiplies sampled entries of spectra:
//
//	dst[j] = lead[j mod Period] × Π spectra[f][rows[f][j]]
//
// rows and lead are padded to whole vectors; dst is not.
type Product struct {
	Len     int
	Complex bool
	DstGap  int // from real to imaginary parts, or 0 if they alternate

	Period  int // whole vectors, or 0 for no lead
	LeadGap int // from real to imaginary parts

	Factors int
	Size    int  // numbers in a spectrum
	Pairs   bool // their parts alternate; otherwise Size real parts come first
	Permute bool // all spectra fit in registers
	Index   Type
	RowGap  int // from one factor's rows to the next

	Lanes int // the target's
}

// maxFactors bounds Product.Factors, over which a back end unrolls.
const maxFactors = 4

// Name implements [Stage].
func (Product) Name() string { return "Product" }

func (p Product) String() string {
	kind := "real"
	if p.Complex {
		kind = "complex"
	}
	if p.Factors == 0 {
		return fmt.Sprintf("fills %s with a transform, repeated", plural(p.Len, kind+" feature"))
	}
	text := fmt.Sprintf("computes %s of %s", plural(p.Len, kind+" product"), plural(p.Factors, "sampled factor"))
	if p.Period > 0 {
		text += " and one in order"
	}
	return text
}

// Params implements [Stage].
func (p Product) Params() []Param {
	params := []Param{{Name: "dst", Len: p.DstGap + twice(p.Len, p.Complex && p.DstGap == 0)}}
	if p.Period > 0 {
		params = append(params, Param{Name: "lead", Len: p.LeadGap + p.Period})
	}
	if p.Factors > 0 {
		params = append(params,
			Param{Name: "spectra", Len: p.Factors * p.SpectrumGap()},
			Param{Name: "rows", Type: p.Index, Len: (p.Factors-1)*p.RowGap + roundUp(p.Len, p.Lanes)})
	}
	return params
}

// SpectrumGap returns the floats from one spectrum to the next.
func (p Product) SpectrumGap() int { return twice(p.Size, p.Complex) }

// Repeats returns how often the lead is used, or 0 if that is not a whole number.
func (p Product) Repeats() int {
	if p.Period == 0 || p.Len%p.Period != 0 {
		return 0
	}
	return p.Len / p.Period
}

// productChunk bounds the work of one call, even if every row misses the cache.
const productChunk = 4096

// product appends the stage p, whose factors the caller has described. A lead
// that is shorter than dst has a length that is a power of two.
func (b *builder) product(p Product, dst, lead vector, spectra, rows Ref) {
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
