package model

import (
	"context"
	_ "embed"

	"github.com/sketchgen/sketchgen/internal/speed/program"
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
	path, err := program.Build(ctx, dir, specs, mainTemplate, "GOOS=linux", "GOARCH=arm64")
	if err != nil {
		return nil, err
	}
	code, err := readCode(path)
	if err != nil {
		return nil, err
	}
	return &Program{tools, path, code}, nil
}
