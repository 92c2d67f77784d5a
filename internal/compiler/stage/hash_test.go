package stage_test

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func scatters(t machine.Target) (all []example) {
	stages := []stage.Scatter{
		{One: true}, {Len: 3}, {Len: 14, One: true}, {Len: 13, Table: 20},
		{Len: 27, Copies: 2}, {Len: 19, One: true, Copies: 8},
	}
	for _, s := range stages[:pick(t.Lanes > 1, len(stages), 0)] {
		s.Waves = t.Lanes
		stages = append(stages, s)
	}
	for _, s := range stages {
		width := max(1, s.Waves)
		buckets := 5 * width
		s.Size, s.Index = buckets*max(1, s.Copies), pick(s.One, machine.Uint32, machine.Uint16)
		below := map[string]int{"places": buckets, "index": s.Table}
		all = append(all, example{stage: s, below: below, formula: func(in, out memory) {
			waves := pick(s.Waves > 0, in.floats["waves"], []float64{1})
			for k, x := range append(in.floats["x"], pick(s.One, []float64{1}, nil)...) {
				i := k
				if s.Table > 0 {
					i = int(in.integers["index"][k])
				}
				place := k%max(1, s.Copies)*buckets + int(in.integers["places"][i])
				for j, wave := range waves[place%width*width:][:width] {
					out.floats["buckets"][place-place%width+j] += in.floats["signs"][i] * x * wave
				}
			}
		}})
	}
	return all
}

func hashes(t machine.Target) (all []example) {
	const prime = 1<<31 - 1
	for i, n := range raggedSizes(t) {
		h := stage.Hash{Len: n, Slots: 4000, Gap: i % 2 * 1003, Scale: 0.75, Lanes: t.Lanes}
		below := map[string]int{"index": prime, "cubic": prime}
		all = append(all, example{stage: h, below: below, formula: func(in, out memory) {
			for k, index := range in.integers["index"][:ceilDiv(n, t.WordLanes())*t.WordLanes()] {
				var v uint64
				for _, c := range slices.Backward(in.integers["cubic"]) {
					v = (v*index + c) % prime
				}
				slot := v * uint64(h.Slots) >> 31
				out.integers["places"][k] = pick(h.Gap > 0, slot/4+slot/2%2*uint64(h.Gap), slot/2)
				out.floats["signs"][k] = pick(slot%2 == 0, h.Scale, -h.Scale)
			}
		}})
	}
	return all
}
