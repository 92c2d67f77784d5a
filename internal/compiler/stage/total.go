package stage

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Total is the stage that finishes the scores of [Scored], by adding up the lanes of each.
type Total struct{ Targets, Lanes int }

// Name implements [Stage].
func (Total) Name() string { return "SumLanes" }

func (t Total) String() string { return "adds up the lanes of " + plural(t.Targets, "sum") }

// Formula implements [Stage].
func (t Total) Formula() string {
	return fmt.Sprintf("dst[t] = Σₖ sums[%s + k], for t < %d and k < %d", times(t.Lanes, "t"), t.Targets, t.Lanes)
}

// Params implements [Stage].
func (t Total) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(t.Targets), param.Sums.Read(t.Targets * t.Lanes)}
}

func (t Total) emit(e emitter) {
	e.loop("target", t.Targets, strides{param.Dst: 1, param.Sums: e.Lanes}, func() {
		e.storeFirst(1, e.sumOfLanes(e.load(param.Sums, 0)), param.Dst, 0)
	})
}

// inPairs adds values two at a time, so that few of the additions wait for each other.
func inPairs[V any](values []V, add func(a, b V) V) V {
	for len(values) > 1 {
		values = append(slices.Clone(values[2:]), add(values[0], values[1]))
	}
	return values[0]
}

func (e emitter) sumOf(vectors []machine.Vector) machine.Vector {
	return inPairs(vectors, func(a, b machine.Vector) machine.Vector { return e.Add(a, b) })
}

// sumOfLanes returns the sum of all lanes, in every lane.
func (e emitter) sumOfLanes(v machine.Vector) machine.Vector {
	if e.Lanes > 1 {
		e.Comment("Add up the lanes.")
	}
	for h := e.Lanes / 2; h > 0; h /= 2 {
		v = e.Add(v, e.Swap(v, h))
	}
	return v
}
