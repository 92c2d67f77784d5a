package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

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
	Index   machine.Type
	RowGap  int // from one factor's rows to the next

	Lanes int // the target's
}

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
func (p Product) Params() []machine.Param {
	params := []machine.Param{{Name: "dst", Len: p.DstGap + twice(p.Len, p.Complex && p.DstGap == 0), Access: machine.Write}}
	if p.Period > 0 {
		params = append(params, machine.Param{Name: "lead", Len: p.LeadGap + p.Period})
	}
	if p.Factors > 0 {
		params = append(params,
			machine.Param{Name: "spectra", Len: p.Factors * p.SpectrumGap()},
			machine.Param{Name: "rows", Type: p.Index, Len: (p.Factors-1)*p.RowGap + roundUp(p.Len, p.Lanes)})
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

func (e emitter) product(p Product) {
	width := 1 // floats of dst that one product advances
	if p.Complex && p.DstGap == 0 {
		width = 2
	}
	// block computes one vector of products, and stores the first n.
	block := func(n int) {
		var z number
		if p.Period > 0 {
			z = e.loadNumber(e.numberAt("lead", 0, p.LeadGap))
		}
		z = e.sampled(p, z)
		if width == 2 {
			e.storeZipped(2*n, z, 0)
		} else {
			e.storeNumber(n, z, e.numberAt("dst", 0, p.DstGap))
		}
	}

	period := p.Period
	if period == 0 {
		period = p.Len
	}
	e.sweep(p.Len, period, machine.Strides{"dst": period * width, "rows": period}, func(n int) {
		e.sweep(n, e.Lanes, machine.Strides{"dst": e.Lanes * width, "rows": e.Lanes, "lead": e.Lanes}, block)
	})
}

// sampled multiplies z, if it is set, by the next vector of every factor.
func (e emitter) sampled(p Product, z number) number {
	for f := range p.Factors {
		e.commentf("Sampled factor %d.", f)
		if factor := e.sample(p, f); z.re == nil {
			z = factor
		} else {
			z = e.times(z, factor)
		}
	}
	return z
}

// sample returns the entries of spectrum f that its next vector of rows names.
func (e emitter) sample(p Product, f int) number {
	start, first := f*p.SpectrumGap(), f*p.RowGap
	row := func(lane int) machine.Value { return e.Index(e.at("rows", first+lane)) }
	var part func(start int) machine.Value
	switch {
	case p.Pairs:
		re, im := e.GatherPairs(func(lane int) machine.Value { return e.Indexed("spectra", start, row(lane), 2*p.Size) })
		return number{re, im}
	case p.Permute:
		look := e.Lookup(e.at("rows", first))
		part = func(start int) machine.Value {
			table := make([]machine.Value, p.Size/e.Lanes)
			for i := range table {
				table[i] = e.Keep(e.at("spectra", start+i*e.Lanes))
			}
			return look(table)
		}
	default:
		part = func(start int) machine.Value {
			return e.Gather(func(lane int) machine.Value { return e.Indexed("spectra", start, row(lane), p.Size) })
		}
	}
	if p.Complex {
		return number{part(start), part(start + p.Size)}
	}
	return number{re: part(start)}
}
