// Generate writes the matrix kernels of package gram, with the emitter that
// dense sketchers use.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// precisions has the inputs that a kernel sums in one call, for each type of float.
var precisions = []struct {
	float machine.Type
	depth int
}{{machine.Float32, 384}, {machine.Float64, 128}}

func main() {
	files := map[string]string{"kernels_other.go": head(arch.Elsewhere()) + "package gram\n"}
	for _, precision := range precisions {
		files["kernels_other.go"] += fmt.Sprintf("\nvar %sKernels []kernel[%[1]s]\n", precision.float)
	}
	for _, a := range arch.All {
		files["kernels_"+a.GOARCH+".s"], files["kernels_"+a.GOARCH+".go"] = kernelsOf(a)
	}
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

func head(constraint string) string { return gen.Header + "\n\n//go:build " + constraint + "\n\n" }

// kernelsOf returns the two files of an architecture.
func kernelsOf(a arch.Architecture) (assembly, declarations string) {
	assembly, declarations = head(a.Constraint())+"#include \"textflag.h\"\n", head(a.Constraint())+"package gram\n"
	lists := ""
	for _, precision := range precisions {
		lists += fmt.Sprintf("\nvar %sKernels = []kernel[%[1]s]{\n", precision.float)
		for _, t := range a.Targets(precision.float) {
			k := newKernel(t, precision.depth)
			text, err := a.Print(t, []stage.Routine{k.Routine})
			if err != nil {
				log.Fatal(err)
			}
			assembly += string(text)
			declarations += k.declaration()
			lists += k.entry()
		}
		lists += "}\n"
	}
	return assembly, declarations + lists
}

// A kernel is the routine that multiplies one tile on a target.
type kernel struct {
	stage.Routine
	target machine.Target
	tile   stage.Tile
	depth  int
}

func newKernel(t machine.Target, depth int) kernel {
	// The sums take three quarters of the registers, two to a row.
	tile := stage.Tile{Rows: t.Registers * 3 / 8, Panels: 1, Lanes: t.Lanes}
	project := stage.Project{Tile: tile, Sums: stage.FloatSums{Len: depth, RowGap: 1, Step: tile.Rows}}
	name := t.Float.String() + strings.ToUpper(t.Name)
	return kernel{stage.Routine{Name: name, Stage: project, Params: stage.Params(t, project)}, t, tile, depth}
}

// each lists the parameters in a format, which is given the name and the type of each.
func (k kernel) each(format string) string {
	var all []string
	for _, p := range k.Params {
		all = append(all, fmt.Sprintf(format, p.Name, p.GoType()))
	}
	return strings.Join(all, ", ")
}

func (k kernel) declaration() string {
	return fmt.Sprintf("\n//go:noescape\nfunc %s(%s)\n", k.Name, k.each("%s %s"))
}

// entry returns the kernel's line in the list of its precision.
func (k kernel) entry() string {
	return fmt.Sprintf("\t{%q, %d, %d, %d, func(%s []%s) {\n\t\t%s(%s)\n\t}},\n",
		k.target.Name, k.tile.Rows, k.tile.Width(), k.depth, k.each("%[1]s"), k.target.Float,
		k.Name, k.each("(%[2]s)(%[1]s)"))
}
