package stage_test

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func transposes(t machine.Target) (all []example) {
	for _, n := range []int{1, t.Lanes, 2*t.Lanes + 1} {
		for _, s := range []stage.Transpose{{Rows: t.Lanes, Columns: n}, {Rows: n, Columns: t.Lanes}} {
			s.SrcGap, s.DstGap = s.Columns+1, s.Rows+2
			all = append(all, example{stage: s, formula: func(in, out memory) {
				for i := range s.Rows * s.Columns {
					r, c := i/s.Columns, i%s.Columns
					out.floats["dst"][c*s.DstGap+r] = in.floats["src"][r*s.SrcGap+c]
				}
			}})
		}
	}
	return all
}

func columnHadamards(t machine.Target) (all []example) {
	for _, h := range []stage.ColumnHadamard{
		{Len: 1, Size: 1, Count: 1}, {Len: 16, One: true, Size: 32, Count: 2, Paired: true}, {Len: 37, Size: 64, Count: 1}, {Len: 6, One: true, Size: 8, Count: 3},
	} {
		h.Lanes, h.Radix = t.Lanes, t.Registers/2
		live := h.Len + pick(h.One, 1, 0)
		all = append(all, example{stage: h, formula: func(in, out memory) {
			for i := range out.floats["dst"] {
				transform, k, r, sum := i/t.Lanes/h.Size, i/t.Lanes%h.Size, i%t.Lanes, 0.0
				for j := range live {
					term := parity(j&k) * in.floats["signs"][transform*live+j]
					if j < h.Len {
						term *= in.floats["x"][j*t.Lanes+r]
					}
					sum += term
				}
				out.floats["dst"][i] = sum
			}
		}})
	}
	return all
}

func columnProducts(t machine.Target) (all []example) {
	for _, p := range []stage.ColumnProduct{{Factors: 3}, {Factors: 1, Complex: true}, {Factors: 3, Complex: true, Zipped: true}} {
		p.Len, p.Size, p.RowGap, p.Lanes = 3, 4, 5, t.Lanes
		part := p.Size * t.Lanes
		all = append(all, example{stage: p, below: map[string]int{"rows": part - t.Lanes + 1}, formula: func(in, out memory) {
			for i := range p.Len * t.Lanes {
				j, r, z := i/t.Lanes, i%t.Lanes, complex(1, 0)
				for f := range p.Factors {
					z *= in.number("spectra", f*pick(p.Complex, 2, 1)*part+int(in.integers["rows"][f*p.RowGap+j])+r, pick(p.Complex, part, 0))
				}
				out.setNumber("dst", pick(p.Zipped, i+j*t.Lanes, i), pick(p.Zipped, t.Lanes, pick(p.Complex, p.Len*t.Lanes, 0)), z)
			}
		}})
	}
	return all
}

func repeats(t machine.Target) []example {
	n := 2 * t.Lanes
	s := stage.Repeated{Stage: stage.Transpose{Rows: n, Columns: t.Lanes, SrcGap: t.Lanes, DstGap: n}, Count: 3, Gaps: [8]int{n*t.Lanes + 1, 2}}
	return []example{{stage: s, formula: func(in, out memory) {
		for turn := range s.Count {
			for i := range n * t.Lanes {
				out.floats["dst"][turn*s.Gaps[0]+i%t.Lanes*n+i/t.Lanes] = in.floats["src"][2*turn+i]
			}
		}
	}}}
}
