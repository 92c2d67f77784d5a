package stage_test

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func hadamards(t machine.Target) (all []example) {
	for _, size := range []int{t.Lanes, 4 * t.Lanes, max(t.Lanes*t.Registers, 64)} {
		for i, n := range []int{size, size - 1, size/2 + 1, size / 4, size/2 - 1} {
			for _, pairs := range both[:min(2, t.Lanes)] {
				h := stage.Hadamard{
					Len: n, One: i%2 == 1, Size: size, Count: 1 + i%3*pick(size <= 4*t.Lanes, 1, 0), Apart: i == 2,
					Pairs: pairs, Lanes: t.Lanes, Radix: pick(i == 3, 2, t.Registers/2),
				}
				if n > 0 {
					all = append(all, example{stage: h, formula: func(in, out memory) { hadamard(h, in, out) }})
				}
			}
		}
	}
	return all
}

func hadamard(h stage.Hadamard, in, out memory) {
	at, gap := func(j int) int { return j }, 0
	if h.Pairs { // The even numbers of each vector come first.
		at, gap = func(j int) int { return 2 * (j - j%h.Lanes + j%2*h.Lanes/2 + j%h.Lanes/2) }, 1
	}
	for t := range h.Count {
		signed := make([]complex128, h.Len+pick(h.One, 1, 0))
		for j := range signed {
			signed[j] = in.number("signs", t*h.SignGap()+at(j), gap)
			if j < h.Len {
				signed[j] *= in.number("x", t*h.XGap()+j, 0)
			}
		}
		for k := range h.Size {
			var sum complex128
			for j, z := range signed {
				sum += pick(parity(j&k) > 0, z, -z)
			}
			out.setNumber("dst", t*h.DstGap()+at(k), gap, sum)
		}
	}
}

func butterflies(t machine.Target) (all []example) {
	for _, s := range []stage.Butterflies{
		{Radix: 2, Live: 2}, {Radix: 4, Live: 1}, {Radix: 8, Live: 5}, {Radix: 8, Live: 8}, {Radix: 4, Live: 4, Separate: true},
	} {
		s.Stride, s.Width = 4*t.Lanes, 3*t.Lanes
		all = append(all, example{stage: s, formula: func(in, out memory) {
			for q := range s.Width {
				for k := range s.Radix {
					sum := 0.0
					for j := range s.Live {
						sum += parity(j&k) * in.floats[pick(s.Separate, "src", "data")][j*s.Stride+q]
					}
					out.floats[pick(s.Separate, "dst", "data")][k*s.Stride+q] = sum
				}
			}
		}})
	}
	return all
}
