package stage_test

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func reflections(t machine.Target) (all []example) {
	for _, n := range raggedSizes(t) {
		all = append(all, example{stage: stage.Reflect{Len: n, Cos: 0.6, Sin: 0.8}, formula: func(in, out memory) {
			for j, a := range in.floats["a"] {
				b := in.floats["b"][j]
				out.floats["a"][j], out.floats["b"][j] = 0.6*a+0.8*b, 0.8*a-0.6*b
			}
		}})
	}
	return all
}

func squares(t machine.Target) (all []example) {
	for _, n := range []int{1, 2, t.Lanes + 1, 9*t.Lanes - 1} {
		s := stage.Square{Len: n, Lanes: t.Lanes}
		all = append(all, example{stage: s, formula: func(in, out memory) {
			clear(out.floats["dst"])
			for k, x := range in.floats["x"] {
				for j := range n {
					out.floats["dst"][j] += in.floats["matrix"][k*s.Gap()+j] * x
				}
			}
		}})
	}
	return all
}

func residuals(t machine.Target) (all []example) {
	for i, n := range append(raggedSizes(t), 20*t.Lanes) {
		s := []stage.Residual{{Kinds: 1}, {Centered: true, Kinds: 1}, {Centered: true, Kinds: 2}}[(i+2)%3]
		s.Len = n
		all = append(all, example{stage: s, formula: func(in, out memory) {
			var sums [2]float64
			for j, x := range in.floats["x"] {
				center := 0.0
				if s.Centered {
					center = in.floats["center"][j]
				}
				r := x - center
				out.floats["dst"][j], sums = r, [2]float64{sums[0] + r*r, sums[1] + r*center}
			}
			copy(out.floats["sums"], sums[:])
		}})
	}
	return all
}

// quantized rounds copies, which leaves no doubt about their levels. Plans try it on the passes of transforms.
func quantized(t machine.Target) (all []example) {
	for _, n := range raggedSizes(t) {
		for _, s := range []stage.Quantized{{Limit: 0.5, Zero: 0.5}, {Limit: 1.5, Zero: 1.5}, {Limit: 127.5, Zero: 127.5}, {Limit: 1, Zero: 128}} {
			s.Stage, s.Lanes = stage.Sum{Len: n, Terms: 1, Lanes: t.Lanes}, t.Lanes
			all = append(all, example{stage: s, formula: func(in, out memory) {
				clear(out.integers["levels"])
				for j, v := range in.floats["a"] {
					level := math.Round(max(-s.Limit, min(v*in.floats["scaling"][0], s.Limit)) + s.Zero)
					out.integers["levels"][j] = uint64(level)
					out.floats["scaling"][1] += (level - s.Zero) * v
				}
			}})
		}
	}
	return all
}
