// Generate writes the matrix kernels of package gram, with the emitter that
// dense sketchers use.
package main

import (
	"fmt"
	"log"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/routines"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// depths has the inputs that a kernel sums in one call.
var depths = map[machine.Type]int{machine.Float32: 384, machine.Float64: 128}

func main() {
	err := routines.Write("gram", func(t machine.Target) routines.Set {
		// The sums take three quarters of the registers, two to a row.
		tile, depth := stage.Tile{Rows: t.Registers * 3 / 8, Panels: 1, Lanes: t.Lanes}, depths[t.Float]
		project := stage.Project{Tile: tile, Sums: stage.FloatSums{Len: depth, RowGap: 1, Step: tile.Rows}}
		return routines.Set{
			Fields: fmt.Sprintf("rows: %d, columns: %d, depth: %d,", tile.Rows, tile.Width(), depth),
			Stages: []routines.NamedStage{{Name: "multiply", Stage: project}},
		}
	})
	if err != nil {
		log.Fatal(err)
	}
}
