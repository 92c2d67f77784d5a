package stage_test

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func panels(t machine.Target) (all []stage.Panel) {
	for _, size := range [][2]int{{1, 1}, {7, t.Lanes}, {10, t.Lanes + 1}, {5, 8 * t.Lanes}} {
		all = append(all, stage.Panel{Len: size[0], Count: size[1], Lanes: t.Lanes})
	}
	return all
}

func axisEntry(in memory, p stage.Panel, j, k int) float64 {
	return in.floats["stretch"][k] * float64(int8(in.integers["axes"][j*p.Width()+k]))
}

// shrinkStretch makes the sums about as large as the inputs.
func shrinkStretch(in memory) {
	for k := range in.floats["stretch"] {
		in.floats["stretch"][k] /= 256
	}
}

func ontoAxes(t machine.Target) (all []example) {
	for _, p := range panels(t) {
		all = append(all, example{stage: stage.OntoAxes{Panel: p}, prepare: shrinkStretch, formula: func(in, out memory) {
			for k := range p.Count {
				out.floats["dst"][k] = 0
				for j := range p.Len {
					out.floats["dst"][k] += in.floats["scaling"][0] * in.floats["x"][j] * axisEntry(in, p, j, k)
				}
			}
		}})
	}
	return all
}

func fromAxes(t machine.Target) (all []example) {
	for _, p := range panels(t) {
		all = append(all, example{stage: stage.FromAxes{Panel: p}, prepare: shrinkStretch, formula: func(in, out memory) {
			for j := range p.Len {
				out.floats["data"][j] = in.floats["data"][j]
				for k := range p.Count {
					out.floats["data"][j] += in.floats["x"][k] * axisEntry(in, p, j, k)
				}
			}
		}})
	}
	return all
}
