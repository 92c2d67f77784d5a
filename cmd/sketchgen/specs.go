package main

import (
	"context"
	"flag"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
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
	return runner.With(ctx, specs, o, use)
}

// await returns the result of work, or an error as soon as ctx ends.
func await[T any](ctx context.Context, work func() (T, error)) (result T, err error) {
	type outcome struct {
		result T
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		result, err := work()
		done <- outcome{result, err}
	}()
	select {
	case <-ctx.Done():
		return result, ctx.Err()
	case o := <-done:
		return o.result, o.err
	}
}

// isSet reports whether the command line has any of the flags.
func isSet(flags *flag.FlagSet, names ...string) (set bool) {
	flags.Visit(func(f *flag.Flag) {
		for _, name := range names {
			set = set || f.Name == name
		}
	})
	return set
}

// wayToCodes says how a spec that has no codes would get them.
func wayToCodes(s spec.Spec) string {
	if sketch.Method(s.Method).Definition().Takes("bits") {
		return "set bits to 1, 2, 4 or 8"
	}
	return fmt.Sprintf("use method: %s with bits", sketch.ForCodes)
}
