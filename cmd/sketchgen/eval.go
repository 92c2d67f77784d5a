package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/evaluate"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

var evalCommand = command{
	name: "eval", arguments: "[flags] SPEC DATA",
	summary: "Measure and predict a sketch's kernel error on a data file",
	example: "sketchgen eval poly3.yaml train.csv -label class -plot errors.svg",
	setup: func(flags *flag.FlagSet) action {
		seeds := flags.Int("seeds", 10, "how many seeds to measure, from the spec's on")
		ridge := flags.Float64("ridge", 0, "the ridge of the spectral error (default the mean of k(x,x))")
		picture := flags.String("plot", "", "draw the competing methods into this .svg or .png `file`")
		asJSON, size, d := jsonFlag(flags), sampleFlag(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			format := strings.ToLower(strings.TrimPrefix(filepath.Ext(*picture), "."))
			switch {
			case *seeds < 1 || !(*ridge >= 0) || math.IsInf(*ridge, 0):
				return usageError("-seeds and -ridge must be positive")
			case *picture != "" && format != "svg" && format != "png":
				return usageError("give -plot a file that ends in .svg or .png")
			}
			s, err := d.one(args)
			if err != nil {
				return err
			}
			if *picture != "" {
				if err := safefile.Check(*picture, d.inputs(args, s)...); err != nil {
					return err
				}
			}
			sample, _, err := readSample(ctx, args[len(args)-1], d.Options, s, *size)
			if err != nil {
				return err
			}
			var e evaluate.Evaluation
			if err := withProcess(ctx, []spec.Spec{s}, runner.Options{}, func(p *runner.Process) (err error) {
				e, err = sample.Evaluate(p, 0, *seeds, *ridge, func(seed int) { progress("seed %d of %d", seed+1, *seeds) })
				return err
			}); err != nil {
				return err
			}
			if *picture != "" {
				content, err := sample.Plot(ctx, s, e, format, progress)
				if progress(""); err != nil {
					return err
				}
				if err := safefile.Write(*picture, content); err != nil {
					return err
				}
			}
			warn(e.Warnings)
			if *asJSON {
				return out.json(e)
			}
			printEvaluation(out, e)
			return nil
		}
	},
}

func printEvaluation(out *output, e evaluate.Evaluation) {
	predicted, how := math.Inf(1), "by the closed form"
	if e.Predicted != nil {
		predicted = *e.Predicted
	}
	if e.Simulated {
		how = "by simulation"
	}
	out.table([]string{
		fmt.Sprintf("error\t%.4g\tof the kernel matrix of %d rows, relative, over %d seeds", e.Error, e.Rows, e.Seeds),
		fmt.Sprintf("predicted\t%.4g\t%s", predicted, how),
		fmt.Sprintf("bias\t%.2g\tthe part that the seeds share; below %.2g it is noise", e.Bias, e.Error/math.Sqrt(float64(e.Seeds))),
		fmt.Sprintf("spectral\t%.3g\tat a ridge of %.3g", e.Spectral, e.Ridge),
		fmt.Sprintf("time\t%.0f\tns a row, on one core with %s", e.Time, e.Backend),
	})
}

func warn(warnings []string) {
	for _, w := range warnings {
		notef("warning: %s", w)
	}
}

func sampleFlag(flags *flag.FlagSet) *int {
	return flags.Int("sample", 0, "how many `rows` to compare, drawn from the whole file (default 1000, or -rows up to 5000)")
}

// readSample returns a sample of a file, and the file's width.
func readSample(ctx context.Context, path string, o data.Options, s spec.Spec, size int) (sample *evaluate.Sample, width int, err error) {
	if size != 0 && (size < 2 || size > 10000) {
		return nil, 0, usageError("-sample must be from 2 to 10000")
	}
	err = read(ctx, path, o, s, func(r *data.Reader) (err error) {
		progress("reading %s", r.Name)
		defer progress("")
		width = r.Width
		sample, err = await(ctx, func() (*evaluate.Sample, error) { return evaluate.NewSample(r, cmp.Or(size, min(o.Rows, 5000), 1000)) })
		return err
	})
	return sample, width, err
}
