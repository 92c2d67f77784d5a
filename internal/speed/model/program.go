package model

import (
	"context"
	_ "embed"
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

//go:embed main.go.tmpl
var mainTemplate string

// A Program is an executable for linux/arm64 that holds some sketchers.
type Program struct {
	tools tools
	path  string
	code  *code
}

// Build compiles the sketchers of the specs, which have one input each, in an empty folder.
func Build(ctx context.Context, dir string, specs []spec.Spec) (*Program, error) {
	tools, err := findTools(ctx)
	if err != nil {
		return nil, err
	}
	files, err := sources(specs)
	if err != nil {
		return nil, err
	}
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o600); err != nil {
			return nil, err
		}
	}
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-o", "sketchers")
	build.Dir = dir
	build.Env = append(build.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0", "GOWORK=off")
	if _, err := run(build); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "sketchers")
	code, err := readCode(path)
	if err != nil {
		return nil, err
	}
	return &Program{tools, path, code}, nil
}

func sources(specs []spec.Spec) ([]output.Source, error) {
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
	var main strings.Builder
	err := template.Must(template.New("main").Parse(mainTemplate)).Execute(&main, specs)
	return append(files, output.Source{Name: "main.go", Content: []byte(main.String())}), err
}
