package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/spec"
)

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

// one returns the single spec of the arguments before the last, which is the data.
func (d *dataFlags) one(args []string) (spec.Spec, error) {
	if len(args) == 0 || len(args) > 2 || len(args) == 1 && d.keys.Empty() {
		return spec.Spec{}, usageError("give a spec and a data file, or - for standard input")
	}
	specs, err := load(d.keys, args[:len(args)-1])
	if err != nil {
		return spec.Spec{}, err
	}
	if len(specs) > 1 {
		return spec.Spec{}, fmt.Errorf("%s: this is a second spec, but the command takes one: move it to a file of its own", specs[1].Place("name"))
	}
	return specs[0], nil
}

// inputs returns the files that no output may replace: the arguments, the labels, and those that the spec names.
func (d *dataFlags) inputs(args []string, s spec.Spec) []string {
	paths := append([]string{d.Labels}, args...)
	for _, key := range s.Files() {
		paths = append(paths, s.Path(key))
	}
	return paths
}

// read passes the rows of a file to use, as inputs of s if that has any, and says how
// it read them. It returns when ctx ends, even while it waits for the file.
func read(ctx context.Context, path string, o data.Options, s spec.Spec, use func(*data.Reader) error) error {
	o.Width, o.Prepare, o.Report = cmp.Or(o.Width, s.InputDim()), s.Prepare, func(line string) { notef("%s", line) }
	if s.Precision == spec.Float32 {
		o.Largest = math.MaxFloat32
	}
	r, err := await(ctx, func() (*data.Reader, error) { return data.Open(path, o) })
	if err != nil {
		return err
	}
	err = use(r)
	_ = r.Close() // Nothing was written to it.
	return err
}
