// Generate writes the kernels of package tiles.
package main

import (
	"log"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/routines"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// These are the sizes of package tiles. It cannot be imported, as it needs the files that this writes.
const side, stripRows, short = 144, 8, 4

func main() {
	if err := routines.Write("tiles", setOf); err != nil {
		log.Fatal(err)
	}
}

func setOf(t machine.Target) routines.Set {
	cross := func(depth int, term stage.Term) stage.Strip {
		return stage.Strip{Rows: stripRows, Width: side, Depth: depth, RowGap: 1, Step: side, Term: term}
	}
	decay := func(inner stage.Inner) stage.Function {
		return stage.Function{Kind: stage.Exp, Inner: inner, Len: stripRows * side, Scale: 1, Stretch: true, Lanes: t.Lanes}
	}
	return routines.Set{Stages: []routines.NamedStage{
		{Name: "addCross", Stage: cross(side, stage.PlusProduct)},
		{Name: "subtractCross", Stage: cross(side, stage.MinusProduct)},
		{Name: "addShortCross", Stage: cross(short, stage.PlusProduct)},
		{Name: "addDistances", Stage: cross(short, stage.SquaredDifference)},
		{Name: "addProduct", Stage: stage.Strip{Rows: stripRows, Width: side, Depth: side, RowGap: side, Step: 1}},
		{Name: "addRows", Stage: stage.Strip{Rows: 1, Width: side, Depth: side, Step: 1}},
		{Name: "addDots", Stage: stage.RowDots{Rows: side, Width: side}},
		{Name: "addScaled", Stage: stage.Strip{Rows: 1, Width: stripRows * side, Depth: 1, Step: 1}},
		{Name: "addDot", Stage: stage.RowDots{Rows: 1, Width: stripRows * side}},
		{Name: "exp", Stage: decay(0)},
		{Name: "expOfRoot", Stage: decay(stage.Root)},
		{Name: "expOfLog", Stage: decay(stage.Log)},
	}}
}
