// Package arch lists the architectures that sketchers have assembly for.
//
// All that the rest of the compiler knows of one is its [Architecture] value.
package arch

import (
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/asmdecl"
	"golang.org/x/tools/go/analysis/passes/framepointer"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/neon"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// An Architecture is a family of processors with one assembly language.
type Architecture struct {
	GOARCH string
	// Targets returns its back ends, fastest first, each with its registers and caches.
	Targets func(float machine.Type) []machine.Target
	// Comparers are its targets for comparing codes, fastest first. The last needs no more than any back end does.
	Comparers []machine.Target
	// Print returns the assembly of routines for one of those, and checks their instructions.
	Print func(machine.Target, []stage.Routine) ([]byte, error)
	// Vet has the checks of go vet that the assembly must pass.
	Vet []*analysis.Analyzer
	// DetectGo names the template that declares which back ends may run, and DetectAssembly
	// the one with any assembly that it calls.
	DetectGo, DetectAssembly string
}

// All has every architecture.
var All = []Architecture{{
	GOARCH: "amd64", Targets: asm.Targets, Comparers: asm.Comparers(), Print: asm.Emit,
	Vet:      []*analysis.Analyzer{asmdecl.Analyzer, framepointer.Analyzer},
	DetectGo: "detect_amd64.go", DetectAssembly: "detect_amd64.s",
}, {
	GOARCH: "arm64", Targets: neon.Targets, Comparers: neon.Comparers(), Print: neon.Emit,
	Vet:      []*analysis.Analyzer{asmdecl.Analyzer, framepointer.Analyzer},
	DetectGo: "detect_arm64.go",
}}

// Constraint returns the build constraint of the architecture's files.
func (a Architecture) Constraint() string { return a.GOARCH + " && gc && !purego" }

// Elsewhere returns the build constraint that holds where no architecture's does.
func Elsewhere() string {
	var others []string
	for _, a := range All {
		others = append(others, "!"+a.GOARCH)
	}
	if len(others) > 1 {
		return "(" + strings.Join(others, " && ") + ") || !gc || purego"
	}
	return others[0] + " || !gc || purego"
}

// Targets returns every back end of a sketcher: those of each architecture, and then Go.
func Targets(float machine.Type) []machine.Target {
	var all []machine.Target
	for _, a := range All {
		all = append(all, a.Targets(float)...)
	}
	return append(all, machine.Scalar(float))
}
