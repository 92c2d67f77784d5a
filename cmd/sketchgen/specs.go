package main

import (
	"context"
	"errors"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

const errNoSpec = usageError("no spec: give a spec file, or the flags -name, -input and -output")

// load returns the specs of a command line.
func load(keys *spec.Flags, paths []string) ([]spec.Spec, error) {
	if len(paths) == 0 && keys.Empty() {
		return nil, errNoSpec
	}
	return keys.Load(paths...)
}

// withProcess builds the specs, and passes their running program to use.
func withProcess(ctx context.Context, specs []spec.Spec, o runner.Options, use func(*runner.Process) error) error {
	defer progress("")
	progress("building")
	program, err := runner.Build(ctx, specs, o)
	if err != nil {
		return err
	}
	process, err := program.Start(ctx)
	if err != nil {
		return err
	}
	err = use(process)
	if closeErr := process.Close(); closeErr != nil && !errors.Is(err, closeErr) {
		return errors.Join(err, closeErr)
	}
	return err
}
