package stage_test

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func products(t machine.Target) (all []example) {
	size := 2 * t.Lanes
	layouts := []stage.Product{{}, {Complex: true}, {Complex: true, DstGap: 1}, {Complex: true, DstGap: 1, Pairs: true}}
	if t.Permute > 0 {
		layouts = append(layouts, stage.Product{Permute: true}, stage.Product{Complex: true, DstGap: 1, Permute: true})
	}
	if t.Gathers {
		layouts = append(layouts, stage.Product{Complex: true, DstGap: 1, Pairs: true, Gather: true})
	}
	for _, p := range layouts {
		for _, shape := range []struct{ len, period, factors int }{
			{1, 0, 1}, {3*t.Lanes + 1, 0, 3}, {5*size - 1, size, 0}, {3*size + 1, size, 2}, {9 * size, size, 1},
		} {
			p := p
			p.Len, p.Period, p.Factors = shape.len, shape.period, shape.factors
			p.DstGap, p.EarlierGap = p.DstGap*(p.Len+1), pick(p.Complex, p.Period, 0)
			p.Size, p.Index, p.RowGap, p.Lanes = size, machine.Uint16, ceilDiv(p.Len, t.Lanes)*t.Lanes, t.Lanes
			if p.Factors == 3 && !p.Permute {
				p.Index = machine.Uint32
			}
			x := example{even: p.Pairs}
			if p.Permute {
				p.Index = t.LookupIndex()
			}
			if p.Permute && t.Masks && p.Factors == 1 {
				p.Size, x.prepare = 8*t.Lanes, func(in memory) { mark(in.integers["rows"], t.Lanes) }
			}
			x.stage, x.below = p, map[string]int{"rows": pick(p.Pairs, 2*p.Size, p.Size)}
			x.formula = func(in, out memory) { product(p, in, out) }
			all = append(all, x)
		}
	}
	return all
}

// mark adds the masks of a target that has them.
func mark(rows []uint64, lanes int) {
	for i, row := range rows {
		rows[i-i%lanes+int(uint16(row))/(2*lanes)] |= 1 << (16 + i%lanes)
	}
}

func product(p stage.Product, in, out memory) {
	spectrumGap := pick(p.Pairs, 1, pick(p.Complex, p.Size, 0))
	for j := range p.Len {
		z := complex(1, 0)
		if p.Period > 0 {
			z = in.number("earlier", j%p.Period, p.EarlierGap)
		}
		for f := range p.Factors {
			z *= in.number("spectra", f*p.SpectrumGap()+int(uint16(in.integers["rows"][f*p.RowGap+j])), spectrumGap)
		}
		out.setProduct(j, p.DstGap, p.Complex, z)
	}
}
