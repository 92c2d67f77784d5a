package asm

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/sketchgen/sketchgen/internal/plan"
)

func (e *emitter) product(p plan.Product) {
	dst := e.param("dst")
	var lead, spectra, rows *pointer
	if p.Period > 0 {
		lead = e.param("lead")
	}
	if p.Factors > 0 {
		spectra, rows = e.param("spectra"), e.param("rows")
	}

	// block computes one vector of products, and stores the first n.
	block := func(n int) {
		var z number
		if lead != nil {
			z = e.loadNumber(lead, p.Complex, p.LeadGap)
		}
		for f := range p.Factors {
			e.Commentf("Sampled factor %d.", f)
			if factor := e.sample(p, f, spectra, rows); z.re == nil {
				z = factor
			} else {
				z = e.times(z, factor)
			}
		}
		e.storeNumber(n, z, dst, p.DstGap)
	}

	width := 1 // floats of dst that one product advances
	if p.Complex && p.DstGap == 0 {
		width = 2
	}
	period := p.Period
	if period == 0 {
		period = p.Len
	}
	e.sweep(p.Len, period, strides{dst: period * width, rows: period}, func(n int) {
		e.sweep(n, e.Lanes, strides{dst: e.Lanes * width, rows: e.Lanes, lead: e.Lanes}, block)
	})
}

// sample returns the entries of spectrum f that its next vector of rows names.
func (e *emitter) sample(p plan.Product, f int, spectra, rows *pointer) number {
	start, first := f*p.SpectrumGap(), f*p.RowGap
	entry := func(lane int) operand.Mem { return spectra.indexed(start, e.index(rows, first+lane)) }
	switch {
	case p.Permute:
		look := e.lookup(e.indices(rows.at(first)))
		part := func(start int) vec {
			table := make([]vec, p.Size/e.Lanes)
			for i := range table {
				table[i] = e.keep(spectra.at(start + i*e.Lanes))
			}
			return look(table)
		}
		if p.Complex {
			return number{part(start), part(start + p.Size)}
		}
		return number{re: part(start)}
	case p.Pairs:
		half := func(h int) vec {
			return e.gather(2, func(i int) operand.Mem { return entry(e.unzipped(h, i)) })
		}
		return e.unzip(half(0), half(1))
	}
	return number{re: e.gather(1, entry)}
}

func (e *emitter) loadNumber(p *pointer, complex bool, gap int) number {
	if complex {
		return number{e.load(p.at(0)), e.load(p.at(gap))}
	}
	return number{re: e.load(p.at(0))}
}

// storeNumber stores the first n of z, with the parts gap apart or, for a gap
// of 0, side by side.
func (e *emitter) storeNumber(n int, z number, p *pointer, gap int) {
	switch {
	case z.im == nil:
		e.storeFirst(n, z.re, p.at(0))
	case gap > 0:
		e.storeFirst(n, z.re, p.at(0))
		e.storeFirst(n, z.im, p.at(gap))
	default:
		for i, v := range e.zip(z) {
			e.storeFirst(2*n-i*e.Lanes, v, p.at(i*e.Lanes))
		}
	}
}
