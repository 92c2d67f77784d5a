package stage_test

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func runProducts(t machine.Target) (all []example) {
	for _, layout := range []stage.RunProduct{{}, {Complex: true}, {Complex: true, DstGap: 1}} {
		for i, p := range []stage.RunProduct{
			{Len: 1}, {Len: 55, Factors: 2}, {Len: 32, Repeats: 1}, {Len: 96, Repeats: 3, Factors: 1}, {Len: 32, Repeats: 2, Factors: 3},
			{Len: 29, Factors: 1, Weighted: true}, {Len: 64, Repeats: 2, Factors: 1, Weighted: true},
		} {
			p.Complex, p.DstGap = layout.Complex, layout.DstGap*(p.Len+1)
			p.Size, p.Permute, p.Index, p.Order = 128, stage.Permutes(t), pick(i%2 == 0, machine.Uint16, machine.Uint32), t.Unsigned()
			all = append(all, example{
				stage: p, below: map[string]int{"leads": p.Size - stage.Run, "hands": p.Size - stage.Run, "orders": stage.Run},
				formula: func(in, out memory) { runProduct(p, in, out) },
			})
		}
	}
	return all
}

func runProduct(p stage.RunProduct, in, out memory) {
	parts := pick(p.Complex, 2, 1)
	entry := func(hand []uint64, l int, turned bool) complex128 {
		if p.Permute && turned {
			l = int(in.integers["orders"][int(hand[parts])+l])
		}
		spectrum := in.floats["spectrum"][l:]
		return complex(spectrum[hand[0]], pick(p.Complex, spectrum[hand[parts-1]], 0))
	}
	for j := range p.Len {
		r, l := j/stage.Run, j%stage.Run
		z := entry(in.integers["leads"][r/max(1, p.Repeats)*p.LeadGap():], l, p.Repeats == 0)
		if p.Weighted {
			z *= in.number("weight", 0, 0)
		}
		for k := range p.Factors {
			z *= entry(in.integers["hands"][(r*p.Factors+k)*p.HandGap():], l, true)
		}
		out.setProduct(j, p.DstGap, p.Complex, z)
	}
}

func twices(machine.Target) (all []example) {
	for _, s := range []stage.Twice{{Len: 48, Radix: 1, Live: 1}, {Len: 16, Radix: 4, Live: 3}, {Len: 32, Radix: 8, Live: 8}} {
		all = append(all, example{stage: s, formula: func(in, out memory) {
			for n := range s.Radix * s.Len {
				var sum float64
				for j := range s.Live {
					sum += parity(j&(n/s.Len)) * in.floats["src"][j*s.Len+n%s.Len]
				}
				at := 2*n - n%stage.Run
				out.floats["dst"][at], out.floats["dst"][at+stage.Run] = sum, sum
			}
		}})
	}
	return all
}
