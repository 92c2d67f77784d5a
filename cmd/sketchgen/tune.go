package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/sketchgen/sketchgen/internal/evaluate"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

var tuneCommand = command{
	name: "tune", arguments: "[flags] DATA",
	summary: "Write the fastest spec that meets an error on a data file",
	example: "sketchgen tune train.csv -label class -kernel gaussian -error 0.05 -o sketch.yaml",
	setup: func(flags *flag.FlagSet) action {
		goal := evaluate.Goal{Progress: progress}
		flags.Float64Var(&goal.Error, "error", 0, "the relative error of the kernel matrix to stay within, such as 0.05")
		flags.IntVar(&goal.MaxOutput, "max-output", 0, "the most features to allow; without -error, find the most accurate sketch")
		flags.Float64Var(&goal.Nanoseconds, "ns", 0, "the most nanoseconds a row to allow; without -error, find the most accurate sketch")
		path := flags.String("o", "", "write the spec to this `file`, not to standard output")
		asJSON, size, d := jsonFlag(flags), sampleFlag(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			switch sum := goal.Error + goal.Nanoseconds + float64(goal.MaxOutput); {
			case len(args) != 1:
				return usageError("give one data file, or - for standard input")
			case !(min(goal.Error, goal.Nanoseconds, float64(goal.MaxOutput)) >= 0) || sum == 0 || math.IsInf(sum, 0) || goal.MaxOutput > 1<<24:
				return usageError("give a positive -error, -max-output or -ns")
			case isSet(flags, "output", "draws"):
				return usageError("tune chooses the output: bound it with -max-output")
			}
			goal.KeepSeed = isSet(flags, "seed")
			goal.KeepMethod = isSet(flags, "method", "field", "law", "sampling", "blocks", "complex_blocks", "hash", "domain", "base", "craft", "features", "scales", "tail")
			sample, width, err := readSample(ctx, args[0], d.Options, spec.Spec{}, *size)
			if err != nil {
				return err
			}
			s, err := kernelOf(flags, d.keys, sample, width, *path)
			if err != nil {
				return err
			}
			t, err := sample.Tune(ctx, s, goal)
			if progress(""); err != nil {
				return err
			}
			return reportTuning(out, t, *path, *asJSON, append(args, d.Labels))
		}
	},
}

// kernelOf returns the spec of the flags, with what they leave out taken from the data.
func kernelOf(flags *flag.FlagSet, keys *spec.Flags, sample *evaluate.Sample, width int, path string) (spec.Spec, error) {
	var errs []error
	fill := func(name string, value any) {
		if !isSet(flags, name) {
			errs = append(errs, flags.Set(name, fmt.Sprint(value)))
		}
	}
	fill("name", nameOf(path))
	fill("input", width)
	size := "output"
	flags.Visit(func(f *flag.Flag) {
		if strings.HasPrefix(f.Name, "modulation.") {
			size = "draws"
		}
	})
	fill(size, map[string]int{"output": 256, "draws": 2}[size])
	if width > 1<<24 && !isSet(flags, "method", "kernel") {
		fill("method", spec.TensorSketch)
		fill("hash", spec.PolynomialHash)
	}
	specs, err := keys.Load()
	if err = errors.Join(append(errs, err)...); err != nil {
		return spec.Spec{}, err
	}
	s := specs[0]
	if sparse := sample.Data[0].Index != nil; s.InputDim() < width || s.InputDim() > width && !sparse {
		return s, fmt.Errorf("-input: input %d differs from the %d of %s: leave the flag out", s.InputDim(), width, sample.Source)
	}
	if !s.Kernel.IsRadial() || isSet(flags, "gamma", "epsilon", "sigma") {
		return s, nil
	}

	distance := sample.MedianDistance(s.Normalize)
	if distance == 0 {
		return s, fmt.Errorf("%s: all rows are the same, so they suggest no bandwidth: check the columns", sample.Source)
	}
	name, value := "sigma", distance
	switch s.Kernel {
	case spec.Gaussian:
		name, value = "gamma", 1/(distance*distance)
	case spec.InverseMultiquadric:
		name, value = "epsilon", distance*distance
	}
	notef("the median distance between rows is %.3g, which suggests %s %.3g; give -%[2]s to choose another", distance, name, value)
	fill(name, fmt.Sprintf("%.3g", value))
	if specs, err = keys.Load(); err != nil {
		return s, err
	}
	return specs[0], errors.Join(errs...)
}

// nameOf turns my-sketch.yaml into MySketch.
func nameOf(path string) string {
	var name string
	for _, word := range regexp.MustCompile(`[A-Za-z][A-Za-z0-9]{0,20}`).FindAllString(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), 4) {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	if name == "" {
		return "Sketcher"
	}
	return name
}

func reportTuning(out *output, t evaluate.Tuning, path string, asJSON bool, inputs []string) error {
	best := t.Candidates[0]
	text := fmt.Sprintf("# Chosen by sketchgen tune. The predicted error is %.3g, and this seed had %.3g.\n%s", best.Predicted, t.Measured, best.Spec)
	if path != "" {
		if err := safefile.Write(path, []byte(text), inputs...); err != nil {
			return err
		}
	}
	warn(t.Warnings)
	if asJSON {
		return out.json(struct {
			evaluate.Tuning
			Spec string `json:"spec"`
		}{t, text})
	}
	// Without a file, the comparison is a comment, so that the output is a spec.
	prefix := map[bool]string{true: "# "}[path == ""]
	rows := []string{prefix + "method\toutput\tpredicted\tns/row\t"}
	for i, c := range t.Candidates {
		time, note := "", "misses the goal"
		if c.Time > 0 {
			time = fmt.Sprintf("%.0f", c.Time)
		}
		if c.Meets {
			note = map[bool]string{true: "chosen"}[i == 0]
		}
		rows = append(rows, fmt.Sprintf("%s%s\t%d\t%.3g%s\t%s\t%s", prefix, c.Method, c.Output, c.Predicted, map[bool]string{true: " (simulated)"}[c.Simulated], time, note))
	}
	if out.table(rows); path == "" {
		out.printf("%s", text)
	}
	return nil
}
