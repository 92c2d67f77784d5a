package emit

import "github.com/sketchgen/sketchgen/internal/plan"

func (e emitter) product(p plan.Product) {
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
	e.sweep(p.Len, period, Strides{"dst": period * width, "rows": period}, func(n int) {
		e.sweep(n, e.Lanes, Strides{"dst": e.Lanes * width, "rows": e.Lanes, "lead": e.Lanes}, block)
	})
}

// sampled multiplies z, if it is set, by the next vector of every factor.
func (e emitter) sampled(p plan.Product, z number) number {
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
func (e emitter) sample(p plan.Product, f int) number {
	start, first := f*p.SpectrumGap(), f*p.RowGap
	row := func(lane int) Value { return e.Index(e.at("rows", first+lane)) }
	var part func(start int) Value
	switch {
	case p.Pairs:
		re, im := e.GatherPairs(func(lane int) Value { return e.Indexed("spectra", start, row(lane), 2*p.Size) })
		return number{re, im}
	case p.Permute:
		look := e.Lookup(e.at("rows", first))
		part = func(start int) Value {
			table := make([]Value, p.Size/e.Lanes)
			for i := range table {
				table[i] = e.Keep(e.at("spectra", start+i*e.Lanes))
			}
			return look(table)
		}
	default:
		part = func(start int) Value {
			return e.Gather(func(lane int) Value { return e.Indexed("spectra", start, row(lane), p.Size) })
		}
	}
	if p.Complex {
		return number{part(start), part(start + p.Size)}
	}
	return number{re: part(start)}
}
