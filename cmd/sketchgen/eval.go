package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/evaluate"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/spec"
)

var evalCommand = command{
	name: "eval", arguments: "[flags] SPEC DATA",
	summary: "Measure and predict a sketch's kernel error, or the recall of its codes, on a data file",
	example: "sketchgen eval poly3.yaml train.csv -label class -plot errors.svg",
	setup: func(flags *flag.FlagSet) action {
		seeds := flags.Int("seeds", 10, "how many seeds to measure, from the spec's on")
		ridge := flags.Float64("ridge", 0, "the ridge of the spectral error (default the mean of k(x,x))")
		picture := flags.String("plot", "", "draw the competing methods, or recall against bytes, into this .svg or .png `file`")
		asJSON, size, search, d := jsonFlag(flags), sampleFlag(flags), newSearch(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			format := plotFormat(*picture)
			switch {
			case *seeds < 1 || !(*ridge >= 0) || math.IsInf(*ridge, 0):
				return usageError("-seeds and -ridge must be positive")
			case *picture != "" && format == "":
				return usageError("give -plot a file that ends in .svg or .png")
			}
			if len(args) == 1 && !d.keys.Empty() && !isSet(flags, "name") {
				_ = flags.Set("name", nameOf("")) // Any text is taken here, and checked with the spec.
			}
			s, err := d.one(args)
			if err != nil {
				return err
			}
			path := args[len(args)-1]
			coded := sketch.CodeOf(s.Tree()) != nil
			if !coded && isSet(flags, "queries", "k", "rescore") {
				return usageError(s.Place("bits") + ": -queries, -k and -rescore measure the recall of codes, but this sketch has none: " + wayToCodes(s))
			}
			err = search.check(path, d.Options)
			if err == nil && *picture != "" {
				err = safefile.Check(*picture, append(d.inputs(args, s), search.queries)...)
			}
			if err != nil {
				return err
			}
			defer search.close()
			d.Longer = coded
			sample, _, err := search.readSample(ctx, path, d.Options, s, *size, coded)
			if err != nil {
				return err
			}
			e := evaluation{spec: s, sample: sample, progress: search.progress}
			if coded {
				e.benchmark, err = search.benchmark(ctx, s, d.Options, sampleSize(*size, d.Options))
			}
			if err == nil {
				err = e.measure(ctx, *seeds, *ridge)
			}
			if coded {
				e.Warnings = append(e.Warnings, columnsAdvice(path, d.Options, "leave the flag out")...)
			}
			if err == nil && *picture != "" {
				err = e.plot(ctx, *picture, format)
			}
			if err != nil {
				return err
			}
			warn(e.Warnings)
			if *asJSON {
				return out.json(e)
			}
			out.table(e.lines())
			return nil
		}
	},
}

// evaluation is one run of eval, and its JSON.
type evaluation struct {
	evaluate.Evaluation
	*RecallReport // nil, like the benchmark, if the spec has no codes

	spec      spec.Spec
	sample    *evaluate.Sample
	benchmark *recall.Benchmark
	progress  func(format string, args ...any)
}

func (e *evaluation) measure(ctx context.Context, seeds int, ridge float64) error {
	err := withProcess(ctx, []spec.Spec{e.spec}, runner.Options{}, func(p *runner.Process) (err error) {
		if e.benchmark != nil {
			e.RecallReport = &RecallReport{Scope: e.benchmark.Scope()}
			e.Result, err = e.benchmark.Measure(p, 0)
		}
		if err == nil {
			e.Evaluation, err = e.sample.Evaluate(p, 0, seeds, ridge, func(seed int) { e.progress("seed %d of %d", seed+1, seeds) })
		}
		return err
	})
	if err != nil || e.benchmark == nil {
		return err
	}
	defer progress("")
	advice, err := e.benchmark.Advice(ctx, e.spec, e.Result)
	e.Warnings = append(append(e.Warnings, e.benchmark.Warnings...), advice...)
	return err
}

func (e *evaluation) plot(ctx context.Context, path, format string) (err error) {
	defer progress("")
	var content []byte
	if e.benchmark != nil {
		content, err = plotRecall(ctx, e.benchmark, e.spec, e.Result, format)
	} else {
		content, err = e.sample.Plot(ctx, e.spec, e.Evaluation, format, e.progress)
	}
	if err != nil {
		return err
	}
	return safefile.Write(path, content)
}

func (e *evaluation) lines() (lines []string) {
	if e.RecallReport != nil {
		lines = e.RecallReport.lines(e.spec)
	}
	if e.spec.Axes != "" { // Its codes are not made of its features.
		return lines
	}
	time := fmt.Sprintf("time\t%.0f\tns a row, on one core with %s", e.Time, e.Backend)
	if e.RecallReport != nil {
		time = fmt.Sprintf("time\t%.0f\tns to rotate a row, on one core with %s", e.Time, e.Backend)
	}
	if sketch.Inverts(e.spec.Tree()) {
		return append(lines, fmt.Sprintf("error\t%.2g\tof the kernel matrix of %d rows: only rounding, as a rotation keeps x·y", e.Error, e.Rows), time)
	}
	predicted, how := math.Inf(1), "by the closed form"
	if e.Predicted != nil {
		predicted = *e.Predicted
	}
	if e.Simulated {
		how = "by simulation"
	}
	return append(lines,
		fmt.Sprintf("error\t%.4g\tof the kernel matrix of %d rows, relative, over %d seeds", e.Error, e.Rows, e.Seeds),
		fmt.Sprintf("predicted\t%.4g\t%s", predicted, how),
		fmt.Sprintf("bias\t%.2g\tthe part that the seeds share; below %.2g it is noise", e.Bias, e.Error/math.Sqrt(float64(e.Seeds))),
		fmt.Sprintf("spectral\t%.3g\tat a ridge of %.3g", e.Spectral, e.Ridge),
		time)
}

// plotFormat returns the one that a file's name asks for, or "".
func plotFormat(path string) string {
	return map[string]string{".svg": "svg", ".png": "png"}[strings.ToLower(filepath.Ext(path))]
}

func warn(warnings []string) {
	for _, w := range warnings {
		notef("warning: %s", w)
	}
}
