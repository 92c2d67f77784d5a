package stage_test

import (
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// redirectable returns examples of every kind of stage that a sink takes. There are
// many projections, and a few of each variety will do.
func redirectable(t machine.Target) []example {
	var all []example
	for _, f := range []family{
		sums, zips, multiplies, outers, sumsOfSquares, scales, functions, totals,
		hadamards, butterflies, squares, products, walshProducts, hartleys, tabulations,
	} {
		all = append(all, f(t)...)
	}
	for i, x := range slices.Concat(projections(t), runProducts(t)) {
		if i%5 == 0 {
			all = append(all, x)
		}
	}
	return slices.DeleteFunc(all, func(x example) bool { return !stage.CanRedirect(x.stage) })
}

func streamed(t machine.Target) []example {
	all := redirectable(t)
	for i, x := range all {
		all[i].stage = stage.Streamed{Stage: x.stage}
	}
	return all
}

func added(t machine.Target) []example {
	all := redirectable(t)
	for i, x := range all {
		result := x.stage.Params()[0]
		all[i].stage, all[i].formula = stage.Added{Stage: x.stage}, func(in, out memory) {
			plain := in.clone()
			plain.floats[result.Name] = make([]float64, result.Len)
			x.formula(plain.clone(), plain)
			for j, v := range plain.floats[result.Name] {
				out.floats[result.Name][j] += v
			}
		}
	}
	return all
}

func scored(t machine.Target) (all []example) {
	for i, x := range redirectable(t) {
		result := x.stage.Params()[0]
		s := []stage.Scored{{Targets: 1, Alone: true}, {Targets: 1}, {Targets: 3}}[i%3]
		s.Stage, s.Gap, s.Lanes = x.stage, result.Len+1, t.Lanes
		spread := pick(s.Alone, "", "scores")
		all = append(all, example{stage: s, below: x.below, even: x.even, prepare: x.prepare, lanesAddUp: spread, formula: func(in, out memory) {
			plain := in.clone()
			plain.floats[result.Name] = make([]float64, result.Len)
			x.formula(plain.clone(), plain)
			for target := range s.Targets {
				score := 0.0
				for j, feature := range plain.floats[result.Name] {
					score += feature * in.floats["weights"][target*s.Gap+j]
				}
				if s.Alone {
					out.floats["scores"][0] = score
				} else {
					out.floats["scores"][target*t.Lanes] += score
				}
			}
		}})
	}
	return all
}

func totals(t machine.Target) (all []example) {
	for _, targets := range []int{1, 3} {
		all = append(all, example{stage: stage.Total{Targets: targets, Lanes: t.Lanes}, formula: func(in, out memory) {
			clear(out.floats["dst"])
			for j, x := range in.floats["sums"] {
				out.floats["dst"][j/t.Lanes] += x
			}
		}})
	}
	return all
}

// A fence and a prefetch leave memory as it was.

func fences(machine.Target) []example {
	return []example{{stage: stage.Fence{}, formula: func(_, _ memory) {}}}
}

func fetches(machine.Target) []example {
	return []example{{stage: stage.Fetch{Ahead: 100, Lines: 3, Step: 16}, formula: func(_, _ memory) {}}}
}

// A listener is a machine that notes where it is asked to stream and to prefetch.
type listener struct {
	machine.Machine
	offsets []int
}

func (l *listener) Stream(_ machine.Operand, to machine.Place) {
	l.offsets = append(l.offsets, to.Offset)
}
func (l *listener) Prefetch(p machine.Place) { l.offsets = append(l.offsets, p.Offset) }

func TestHintsReachTheMachine(t *testing.T) {
	target := tablesTarget(4)
	for s, want := range map[stage.Stage][]int{
		stage.Fetch{Ahead: 100, Lines: 3, Step: 16}:                           {100, 116, 132},
		stage.Streamed{Stage: stage.Sum{Len: 14}}:                             {0, 4, 8},
		stage.Streamed{Stage: stage.Outer{Rows: 2, Len: 8, Gap: 8, Lanes: 4}}: {0, 4},
		stage.Streamed{Stage: stage.Outer{Rows: 2, Len: 8, Gap: 9, Lanes: 4}}: nil,
	} {
		l := &listener{Machine: interpret.New(target, stage.Params(target, s))}
		if err := stage.Emit(l, target, s); err != nil || !slices.Equal(l.offsets, want) {
			t.Errorf("%#v: got %d and %v, want %d", s, l.offsets, err, want)
		}
	}
}
