// Generate writes the kernels of package linalg.
package main

import (
	"log"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/routines"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// These are the sizes of package linalg. It cannot be imported, as it needs the files that this writes.
const side, stripRows, short, narrow = 144, 8, 4, 16

func main() {
	if err := routines.Write("linalg", setOf); err != nil {
		log.Fatal(err)
	}
}

func setOf(t machine.Target) routines.Set {
	cross := func(depth int, term stage.Term) stage.Strip {
		return stage.Strip{Rows: stripRows, Width: side, Depth: depth, RowGap: 1, Step: side, Term: term}
	}
	decay := func(inner stage.Inner, rate float64) stage.Decay {
		return stage.Decay{Falloff: stage.Falloff{Peak: 1, Rate: rate, Stretch: 1, Inner: inner}, Len: stripRows * side}
	}
	return routines.Set{Stages: []routines.NamedStage{
		{Name: "addCross", Stage: cross(side, stage.PlusProduct)},
		{Name: "subtractCross", Stage: cross(side, stage.MinusProduct)},
		{Name: "addShortCross", Stage: cross(short, stage.PlusProduct)},
		{Name: "addDistances", Stage: cross(short, stage.SquaredDifference)},
		{Name: "addProduct", Stage: stage.Strip{Rows: stripRows, Width: side, Depth: side, RowGap: side, Step: 1}},
		{Name: "addNarrowProduct", Stage: stage.Strip{Rows: stripRows, Width: narrow, Depth: side, RowGap: side, Step: 1}},
		{Name: "multiply", Stage: stage.Multiply{Len: stripRows * side}},
		{Name: "addRows", Stage: stage.Strip{Rows: 1, Width: side, Depth: side, Step: 1}},
		{Name: "addDots", Stage: stage.RowDots{Rows: side, Width: side}},
		{Name: "exp", Stage: decay(0, -math.Log2E)},
		{Name: "expOfRoot", Stage: decay(stage.Root, -math.Log2E)},
		{Name: "reciprocal", Stage: decay(stage.Log, -1)},
		{Name: "power", Stage: stage.Function{Kind: stage.Exp, Inner: stage.Log, Len: stripRows * side, Scale: 1, Stretch: true, Lanes: t.Lanes}},
	}}
}
