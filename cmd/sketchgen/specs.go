package main

import (
	"context"
	"flag"
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/data"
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
	return runner.With(ctx, specs, o, use)
}

// dataFlags are those of a command that takes SPEC DATA.
type dataFlags struct {
	keys *spec.Flags
	data.Options
}

func newDataFlags(flags *flag.FlagSet) *dataFlags {
	d := &dataFlags{keys: spec.NewFlags(flags)}
	d.Bind(flags)
	return d
}

// specs returns those of the arguments before the last, which is the data.
func (d *dataFlags) specs(args []string) ([]spec.Spec, error) {
	if len(args) == 0 || len(args) > 2 || len(args) == 1 && d.keys.Empty() {
		return nil, usageError("give a spec and a data file, or - for standard input")
	}
	return load(d.keys, args[:len(args)-1])
}

// one is specs for a command that takes a single sketcher.
func (d *dataFlags) one(args []string) (spec.Spec, error) {
	specs, err := d.specs(args)
	if err != nil {
		return spec.Spec{}, err
	}
	if len(specs) > 1 {
		return spec.Spec{}, fmt.Errorf("%s: this is a second spec, but the command takes one: move it to a file of its own", specs[1].Place("name"))
	}
	return specs[0], nil
}

// read passes the rows of a file to use, as inputs of s if that has any. It
// returns when ctx ends, even while it waits for the file.
func read(ctx context.Context, path string, o data.Options, s spec.Spec, use func(*data.Reader) error) error {
	if o.Width = s.InputDim(); s.Precision == spec.Float32 {
		o.Largest = math.MaxFloat32
	}
	r, err := await(ctx, func() (*data.Reader, error) { return data.Open(path, o) })
	if err != nil {
		return err
	}
	for _, note := range r.Notes {
		notef("%s", note)
	}
	err = use(r)
	_ = r.Close() // Nothing was written to it.
	return err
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
