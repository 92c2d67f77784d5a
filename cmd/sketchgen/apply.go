package main

import (
	"cmp"
	"context"
	"flag"
	"slices"

	"github.com/sketchgen/sketchgen/internal/apply"
	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

var applyCommand = command{
	name: "apply", arguments: "[flags] SPEC DATA -o OUT",
	summary: "Stream a data file through the compiled sketcher",
	example: "sketchgen apply poly3.yaml train.csv -label class -o features.npy",
	setup: func(flags *flag.FlagSet) action {
		path := flags.String("o", "", "the `file` of features: .npy, .csv or .libsvm, or - for standard output")
		to := flags.String("to", "", "the `format`, if the name does not say it: npy, csv or libsvm")
		codes := flags.Bool("codes", false, "write each row's code, or an angular sketch's bits, as a .npy of bytes")
		exact := flags.Bool("exact", false, exactUsage)
		d := newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			format := cmp.Or(apply.Format(*to), apply.FormatOf(*path))
			if *path == "-" {
				format = cmp.Or(format, apply.CSV)
			}
			if *codes && (format != apply.NPY || *path == "" || *path == "-") {
				return usageError("-codes writes bytes, which are not text: give -o a file that ends in .npy")
			}
			if *path == "" || !slices.Contains([]apply.Format{apply.NPY, apply.CSV, apply.LIBSVM}, format) || *path == "-" && format == apply.NPY {
				return usageError("give -o a file that ends in .npy, .csv or .libsvm, or - for text on standard output")
			}
			s, err := d.one(args)
			if err != nil {
				return err
			}
			if *codes && runner.CodeBytes(s) == 0 {
				return usageError(s.Place("bits") + ": this sketch has no codes for -codes to write: " + wayToCodes(s) + ", or use kernel: angular")
			}
			d.Longer = *codes && sketch.CodeOf(s.Tree()) != nil
			return read(ctx, args[len(args)-1], d.Options, s, func(r *data.Reader) error {
				if d.Longer && r.Width > s.InputDim() {
					notef("the spec takes the first %d of %d inputs", s.InputDim(), r.Width)
					r.TakeFirst(s.InputDim())
				}
				return withProcess(ctx, []spec.Spec{s}, runner.Options{}, func(p *runner.Process) error {
					return apply.Job{
						Process: p, Data: r, Inputs: d.inputs(args, s),
						Path: *path, Stdout: out.w, Format: format, Codes: *codes, Exact: *exact, Progress: bar(r), Note: notef,
					}.Run(ctx)
				})
			})
		}
	},
}
