// Package program builds sketchers into an executable, around a main function of the caller's.
package program

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/spec"
)

// Build compiles in an empty folder, and returns the path of the executable. The sketchers are named
// Case0, Case1 and so on, and main is a template that takes their specs. env is for the go command.
func Build(ctx context.Context, dir string, specs []spec.Spec, main string, env ...string) (string, error) {
	files, err := sources(specs, main)
	if err != nil {
		return "", err
	}
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o600); err != nil {
			return "", err
		}
	}
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-o", "sketchers")
	build.Dir, build.Env = dir, slices.Concat(build.Environ(), []string{"CGO_ENABLED=0", "GOWORK=off"}, env)
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return filepath.Join(dir, "sketchers"), nil
}

func sources(specs []spec.Spec, main string) ([]output.Source, error) {
	files := []output.Source{{Name: "go.mod", Content: []byte("module sketchers\n\ngo 1.22\n")}}
	specs = slices.Clone(specs)
	for i := range specs {
		// The sketchers share a package, and their own names may be equal.
		specs[i].Name, specs[i].Package = fmt.Sprint("Case", i), "main"
		generated, err := output.Generate(specs[i], output.Variant{NoTests: true})
		if err != nil {
			return nil, err
		}
		files = append(files, generated...)
	}
	var text strings.Builder
	err := template.Must(template.New("main").Parse(main)).Execute(&text, specs)
	return append(files, output.Source{Name: "main.go", Content: []byte(text.String())}), err
}
