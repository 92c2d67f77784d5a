package stage_test

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func strips(t machine.Target) (all []example) {
	for _, s := range []stage.Strip{
		{Rows: 1, Width: 10 * t.Lanes, Depth: 3, Step: 1},
		{Rows: 9, Width: 7 * t.Lanes, Depth: 2, RowGap: 1, Step: 11, Term: stage.MinusProduct},
		{Rows: 8, Width: 3 * t.Lanes, Depth: 4, RowGap: 5, Step: 1, Term: stage.SquaredDifference},
	} {
		all = append(all, example{stage: s, formula: func(in, out memory) {
			for i := range s.Rows * s.Width {
				for k := range s.Depth {
					a, b := in.floats["a"][i/s.Width*s.RowGap+k*s.Step], in.floats["b"][k*s.Width+i%s.Width]
					out.floats["data"][i] += [...]float64{a * b, -a * b, (a - b) * (a - b)}[s.Term]
				}
			}
		}})
	}
	return all
}

func rowDots(t machine.Target) (all []example) {
	for _, d := range []stage.RowDots{{Rows: 1, Width: 13 * t.Lanes}, {Rows: 3, Width: 4 * t.Lanes}} {
		all = append(all, example{stage: d, formula: func(in, out memory) {
			for i, a := range in.floats["a"] {
				out.floats["data"][i/d.Width] += a * in.floats["b"][i%d.Width]
			}
		}})
	}
	return all
}

func decays(t machine.Target) (all []example) {
	for kind, of := range map[stage.Inner]func(float64) float64{0: math.Abs, stage.Root: math.Sqrt, stage.Log: func(r float64) float64 { return math.Log2(1 + r) }} {
		all = append(all, example{
			stage:     stage.Decay{Falloff: stage.Falloff{Peak: 16, Rate: -1, Stretch: 1, Inner: kind}, Len: 9 * t.Lanes},
			roundings: 16,
			prepare: func(in memory) {
				for j, r := range in.floats["data"] {
					in.floats["data"][j] = math.Abs(r)
				}
			},
			formula: func(in, out memory) {
				for j, r := range in.floats["data"] {
					out.floats["data"][j] = 16 * math.Exp2(-of(r))
				}
			},
		})
	}
	return all
}
