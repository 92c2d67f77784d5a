// Package gen turns a spec into the files of a sketcher, in memory.
//
// The files depend on nothing but the spec and the files that it names: not on the time, the folder or the
// machine. They import only the standard library.
package gen

import (
	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/spec"
)

// Header is the first line of every generated file.
const Header = output.Header

// Source is one generated file. Its name has no folder.
type Source struct {
	Name    string
	Content []byte
}

// Generate returns the Go, the assembly and the tests of a sketcher.
// The spec must name its package.
func Generate(s spec.Spec) ([]Source, error) {
	files, err := output.Generate(s, output.Variant{})
	var sources []Source
	for _, f := range files {
		sources = append(sources, Source(f))
	}
	return sources, err
}
