// Generate writes the matrix kernels of package gram, with the emitter that
// dense sketchers use.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func main() {
	head := gen.Header + "\n\n//go:build amd64 && gc && !purego\n\n"
	assembly, stubs, lists := head+"#include \"textflag.h\"\n", head+"package gram\n", ""
	for _, precision := range []struct {
		float machine.Type
		depth int
	}{{machine.Float32, 384}, {machine.Float64, 128}} {
		float, depth := precision.float, precision.depth
		lists += fmt.Sprintf("\nvar %sKernels = []kernel[%[1]s]{\n", float)
		for _, t := range asm.Targets(float) {
			rows := t.Registers * 3 / 8
			project := stage.Project{Tile: stage.Tile{Rows: rows, Panels: 1, Lanes: t.Lanes}, Sums: stage.FloatSums{Len: depth, RowGap: 1, Step: rows}}
			r := stage.Routine{Name: float.String() + strings.ToUpper(t.Name), Stage: project, Params: project.Params()}
			var params, args []string
			for i := range r.Params {
				p := &r.Params[i]
				p.Type = float
				params, args = append(params, fmt.Sprintf("%s *[%d]%s", p.Name, p.Len, float)), append(args, fmt.Sprintf("(*[%d]%s)(%s)", p.Len, float, p.Name))
			}
			text, err := asm.Emit(t, []stage.Routine{r})
			if err != nil {
				log.Fatal(err)
			}
			assembly += string(text)
			stubs += fmt.Sprintf("\n//go:noescape\nfunc %s(%s)\n", r.Name, strings.Join(params, ", "))
			lists += fmt.Sprintf("\t{%q, %d, %d, %d, func(dst, x, weights []%s) {\n\t\t%s(%s)\n\t}},\n", t.Name, rows, project.Width(), depth, float, r.Name, strings.Join(args, ", "))
		}
		lists += "}\n"
	}
	for name, text := range map[string]string{"kernels_amd64.s": assembly, "kernels_amd64.go": stubs + lists} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
