package plan

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Score is the sink that multiplies the features by each of so many rows of weights.
type Score struct{ Targets int }

func (s Score) derive(b *Builder, store *Program) *Program {
	result, weights := b.Argument("result", b.Float, s.Targets), b.Argument("weights", b.Float, s.Targets*b.Output.Len)
	q := &Program{
		Name: fmt.Sprint("score", s.Targets), Params: []*Array{result, weights, b.Input},
		Doc: "sets result to the products of the features of x with each row of weights",
	}
	b.send(&q.Steps, func() {
		steps := store.Steps
		if !b.canFuse(store) { // The features are finished in place, so they go through the cache.
			features := b.throughScratch(store, "stored", storedDoc, b.Output.Len)
			steps = b.Capture(func() {
				b.Phase("Weigh the features.")
				b.copy(storing, b.Output.Start(), features, b.Output.Len)
			})
		}
		s.weigh(b, steps, result, weights)
	})
	return q
}

// weigh appends steps, with a multiplication by the weights in place of each store of features.
func (s Score) weigh(b *Builder, steps []Step, result, weights *Array) {
	alone, sums := b.outputUseOf(steps).stores == 1 && s.Targets == 1, result.Start()
	if !alone {
		sums = b.Buffer(b.Float, "scores", "a vector of partial sums for each target", s.Targets*b.Lanes)
		b.Chunks(s.Targets*b.Lanes, floatsPerCall, func(at Index, n int) { b.Call(stage.Sum{Len: n, Lanes: b.Lanes}, sums.Add(at)) })
	}
	for _, step := range b.fuse(steps, func(c Call) Call {
		c.Args[0].Array = weights
		return Call{stage.Scored{Stage: c.Stage, Targets: s.Targets, Gap: b.Output.Len, Alone: alone, Lanes: b.Lanes}, append(c.Args, sums)}
	}) {
		b.add(step)
	}
	if !alone {
		b.Call(stage.Total{Targets: s.Targets, Lanes: b.Lanes}, result.Start(), sums)
	}
}
