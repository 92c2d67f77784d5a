// Package routines writes stages as the assembly of one of sketchgen's own packages.
package routines

import (
	"errors"
	"fmt"
	"go/format"
	"os"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A Set is the routines of one back end, as a value of the package's generic type.
type Set struct {
	Fields string       // of the value, ahead of the functions
	Stages []NamedStage // each becomes the field of its name: a function of slices
}

// A NamedStage is a stage with the name of its field.
type NamedStage struct {
	Name string
	stage.Stage
}

// Write writes the files kernels_* of a package into the current folder. They declare float32Kernels
// and float64Kernels, which list a kernels[T] for each back end of the build, fastest first.
func Write(pkg string, setOf func(machine.Target) Set) error {
	head := func(constraint string) string { return output.Header + "\n\n//go:build " + constraint + "\n\n" }
	other := "package " + pkg + "\n\nvar float32Kernels []kernels[float32]\n\nvar float64Kernels []kernels[float64]\n"
	errs := []error{writeGo("kernels_other.go", head(arch.Elsewhere())+other)}
	for _, a := range arch.All {
		assembly, declarations, lists := "#include \"textflag.h\"\n", "", ""
		for _, float := range []machine.Type{machine.Float32, machine.Float64} {
			lists += fmt.Sprintf("\nvar %sKernels = []kernels[%[1]s]{\n", float)
			for _, t := range a.Targets(float) {
				b := backendOf(t, setOf(t))
				text, err := a.Print(t, b.routines)
				if err != nil {
					return err
				}
				// The constants of a back end have the same names in either precision.
				assembly += strings.ReplaceAll(string(text), "<>", "_"+float.String()+"<>")
				declarations, lists = declarations+b.declarations, lists+b.value
			}
			lists += "}\n"
		}
		stem, start := "kernels_"+a.GOARCH, head(a.Constraint())
		errs = append(errs, os.WriteFile(stem+".s", []byte(start+assembly), 0o644), writeGo(stem+".go", start+"package "+pkg+"\n"+declarations+lists))
	}
	return errors.Join(errs...)
}

func writeGo(name, text string) error {
	formatted, err := format.Source([]byte(text))
	if err != nil {
		return err
	}
	return os.WriteFile(name, formatted, 0o644)
}

// A backend is a set with its Go.
type backend struct {
	routines            []stage.Routine
	declarations, value string
}

func backendOf(t machine.Target, set Set) (b backend) {
	b.value = fmt.Sprintf("{\nname: %q, %s\n", t.Name, set.Fields)
	for _, s := range set.Stages {
		name := fmt.Sprint(s.Name, 8*t.Float.Size(), strings.ToUpper(t.Name))
		r := stage.Routine{Name: name, Stage: s.Stage, Params: stage.Params(t, s.Stage)}
		b.routines = append(b.routines, r)
		b.declarations += fmt.Sprintf("\n//go:noescape\nfunc %s(%s)\n", name, each(r, "%s %s"))
		b.value += fmt.Sprintf("%s: func(%s []%s) {\n%s(%s)\n},\n", s.Name, each(r, "%[1]s"), t.Float, name, each(r, "(%[2]s)(%[1]s)"))
	}
	b.value += "},\n"
	return b
}

// each lists the parameters in a format, which is given the name and the type of each.
func each(r stage.Routine, format string) string {
	var all []string
	for _, p := range r.Params {
		all = append(all, fmt.Sprintf(format, p.Name, p.GoType()))
	}
	return strings.Join(all, ", ")
}
