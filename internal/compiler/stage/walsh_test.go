package stage_test

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func farLevels(t machine.Target) (all []example) {
	for _, s := range []stage.FarLevels{{Size: 2, Near: 1, Radix: 8}, {Size: 64, Near: 2, Radix: 4}, {Size: 64, Near: 4, Radix: 16}} {
		s.Size, s.Near = s.Size*t.Lanes, s.Near*t.Lanes
		all = append(all, example{stage: s, formula: func(in, out memory) {
			for n := range s.Size {
				out.floats["dst"][n] = 0
				for j := range s.Size / s.Near {
					out.floats["dst"][n] += parity(j&(n/s.Near)) * in.floats["dst"][j*s.Near+n%s.Near]
				}
			}
		}})
	}
	return all
}

func walshProducts(t machine.Target) (all []example) {
	for _, layout := range []stage.WalshProduct{{}, {Complex: true}, {Complex: true, DstGap: 1}} {
		for _, p := range []stage.WalshProduct{
			{Len: 1, Radix: 1, Earlier: true}, {Len: 2 * t.Lanes, Radix: 2}, {Len: 12 * t.Lanes, Radix: 4, Earlier: true},
		} {
			p.Complex, p.DstGap, p.Lanes = layout.Complex, layout.DstGap*(p.Len+1), t.Lanes
			p.SrcGap = pick(p.Complex, p.Len+t.Lanes, 0)
			all = append(all, example{stage: p, formula: func(in, out memory) {
				for n := range p.Len {
					var z complex128
					k := n / t.Lanes % p.Radix
					for j := range p.Radix {
						z += complex(parity(j&k), 0) * in.number("src", n+(j-k)*t.Lanes, p.SrcGap)
					}
					if p.Earlier {
						z *= in.number("earlier", n, p.SrcGap)
					}
					out.setProduct(n, p.DstGap, p.Complex, z)
				}
			}})
		}
	}
	return all
}
