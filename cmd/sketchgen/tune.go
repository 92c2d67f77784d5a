package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/evaluate"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/internal/tuning/retune"
	"github.com/sketchgen/sketchgen/spec"
)

var tuneCommand = command{
	name: "tune", arguments: "[flags] DATA",
	summary: "Write the fastest spec that meets an error on a data file, or the best codes for a recall or a size",
	example: "sketchgen tune train.csv -label class -kernel gaussian -error 0.05 -o sketch.yaml",
	setup: func(flags *flag.FlagSet) action {
		search := newSearch(flags)
		goal, codes := evaluate.Goal{Progress: search.progress}, recall.Goal{}
		flags.Float64Var(&goal.Error, "error", 0, "the relative error of the kernel matrix to stay within, such as 0.05")
		flags.IntVar(&goal.MaxOutput, "max-output", 0, "the most features to allow; without -error, find the most accurate sketch")
		flags.Float64Var(&goal.Nanoseconds, "ns", 0, "the most nanoseconds a row to allow; without -error, find the most accurate sketch")
		flags.Float64Var(&codes.Recall, "recall", 0, "write the smallest codes that find this share of the nearest rows, such as 0.9")
		flags.IntVar(&codes.Bytes, "bytes", 0, "the most bytes that a code may take; without -recall, write the codes that find most")
		plain := flags.Bool("plain", false, "write no axes: plain codes are faster to make, and suit any vectors")
		path := flags.String("o", "", "write the spec to this `file`, not to standard output")
		asJSON, size, d := jsonFlag(flags), sampleFlag(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			if len(args) != 1 {
				return usageError("give one data file, or - for standard input")
			}
			forCodes := tunesCodes(flags)
			err := cmp.Or(checkGoal(flags, goal, codes), search.check(args[0], d.Options))
			if err != nil {
				return err
			}
			if *path == "-" {
				*path = ""
			}
			given := givenKeys(flags)
			file, err := keepKeys(flags, *path, append(args, d.Labels, search.queries))
			if err != nil {
				return err
			}
			goal.KeepSeed = isSet(flags, "seed")
			goal.KeepMethod = isSet(flags, "method", "field", "base") || isSet(flags, retune.Refinements...)
			literal, _ := d.keys.Literal() // Its errors come up again with those of the whole spec.
			goal.KeepWidth = isSet(flags, "modulation.output")
			goal.KeepModulation = goal.KeepWidth || isSet(flags, "modulation.method")
			goal.FitsFile = *path != "" && literal.Spectrum+literal.Landmarks == ""
			if key := missingFile(literal); key != "" && *path == "" {
				return usageError(fmt.Sprintf("method %s keeps its %s in a file beside the spec: give -o", literal.Method, key))
			}
			defer search.close()
			sample, width, err := search.readSample(ctx, args[0], d.Options, spec.Spec{Prepare: literal.Prepare}, *size, forCodes)
			if err != nil {
				return err
			}
			s, err := kernelOf(flags, d.keys, sample, width, *path)
			if err != nil && forCodes && (given["method"] || given["kernel"]) {
				err = fmt.Errorf("%w\nonly method %s has codes, and it needs neither -method nor -kernel", err, sketch.ForCodes)
			}
			if err != nil {
				return err
			}
			inputs := append(d.inputs(args, s), search.queries)
			if *path != "" {
				if err := safefile.Check(*path, inputs...); err != nil {
					return err
				}
			}
			if forCodes {
				b, err := search.benchmark(ctx, s, d.Options, sampleSize(*size, d.Options))
				if err != nil {
					return err
				}
				b.Warnings = append(b.Warnings, columnsAdvice(args[0], d.Options, "give -input in its place")...)
				codes.Rescored = search.Rescore > 0
				written := codesFile{File: file, path: *path, given: given, inputs: inputs}
				return recallTuning{codes, written, isSet(flags, "output"), *plain, *asJSON}.run(ctx, out, b, s, sample.Source)
			}
			t, err := sample.Tune(ctx, s, goal)
			progress("")
			if err != nil {
				return err
			}
			best := t.Candidates[0]
			best.Spec.Weights, best.Spec.Variance = s.Weights, s.Variance
			heading := fmt.Sprintf("%s The predicted error is %.3g, and this seed had %.3g. Its fingerprint was %s.",
				retune.Heading, best.Predicted, t.Measured, best.Spec.Fingerprint())
			given["modulation"] = given["modulation"] || !goal.KeepWidth && s.Draws > 0
			text, err := tunedFile{file, *path, heading, given, inputs}.write(best.Spec, goal.FitsFile)
			if err != nil {
				return err
			}
			return reportTuning(out, t, text, *path, *asJSON)
		}
	},
}

// tunesCodes reports whether the goal is one for those.
func tunesCodes(flags *flag.FlagSet) bool { return isSet(flags, "recall", "bytes") }

// checkGoal requires one kind of goal, and no flag that is of no use to it.
func checkGoal(flags *flag.FlagSet, goal evaluate.Goal, codes recall.Goal) error {
	if tunesCodes(flags) {
		switch {
		case isSet(flags, "error", "max-output", "ns"):
			return usageError("-recall and -bytes are goals for codes, and -error, -max-output and -ns are goals for features: give one kind")
		case isSet(flags, "recall") && !(codes.Recall > 0 && codes.Recall <= 1):
			return usageError("-recall is a share of the nearest rows: give one above 0 and up to 1, such as 0.9")
		case isSet(flags, "bytes") && codes.Bytes < 1:
			return usageError("-bytes is the size of a code: give a positive one, such as 144")
		case isSet(flags, "bits", "axes"):
			return usageError("tune chooses the bits and the axes: leave the flag out, or measure them with sketchgen eval")
		}
		return nil
	}
	switch sum := goal.Error + goal.Nanoseconds + float64(goal.MaxOutput); {
	case isSet(flags, "bits", "axes", "metric", "center", "index", "queries", "k", "rescore", "plain"):
		return usageError("-bits, -axes, -plain, -metric, -center, -index, -queries, -k and -rescore are for codes, which are judged by their recall: " +
			"give -recall or -bytes as the goal")
	case !(min(goal.Error, goal.Nanoseconds, float64(goal.MaxOutput)) >= 0) || sum == 0 || math.IsInf(sum, 0) || goal.MaxOutput > 1<<24:
		return usageError("give a positive -error, -max-output or -ns, or -recall or -bytes for codes")
	case isSet(flags, "output", "draws", "shares"):
		return usageError("tune chooses the output and its shares: bound it with -max-output")
	}
	return nil
}

// givenKeys returns the keys that the command line sets. A nested one counts as its parent.
func givenKeys(flags *flag.FlagSet) map[string]bool {
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) {
		key, _, _ := strings.Cut(f.Name, ".")
		given[key] = true
	})
	return given
}

// keepKeys opens the file of -o, and sets the flags for those of its keys that tune is to keep.
func keepKeys(flags *flag.FlagSet, path string, inputs []string) (*retune.File, error) {
	if path == "" {
		return new(retune.File), nil
	}
	if err := safefile.Check(path, inputs...); err != nil {
		return nil, err
	}
	file, err := retune.Open(path)
	if err != nil {
		return nil, err
	}
	switch {
	case tunesCodes(flags):
		file.ForCodes()
	case file.HasCodes():
		return nil, usageError(path + " has codes, which are judged by their recall: give -recall or -bytes as the goal, or -o another name")
	}
	keys := flag.NewFlagSet("", flag.ContinueOnError)
	spec.NewFlags(keys)
	var kept []string
	for _, s := range file.Settings() {
		if isSet(flags, s.Flag) {
			continue
		}
		if keys.Lookup(s.Flag) == nil || flags.Set(s.Flag, s.Text) != nil {
			return nil, fmt.Errorf("%s: it exists, and has the key %.40q, which is not one of a spec: remove it, or give -o another name", path, s.Flag)
		}
		kept = append(kept, "-"+s.Flag)
	}
	if kept != nil {
		notef("%s: it exists, so its keys stay as if you had given %s", path, strings.Join(kept, " "))
	}
	return file, nil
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
	literal, _ := keys.Literal() // Its errors come up again below.
	modulation, _ := sketch.Lookup(sketch.Method(cmp.Or(literal.Modulation, new(spec.Spec)).Method))
	if modulation.OwnVector { // The last columns are its features.
		fill("input", max(1, width-literal.Modulation.Output))
	} else if modulation.Name != "" && modulation.Output == nil {
		fill("modulation.output", 64)
	}
	fill("input", width)
	switch {
	case tunesCodes(flags):
		fill("method", sketch.ForCodes)
		fill("bits", 8) // Any will do, to make the other keys of codes valid.
	case missingFile(literal) == "landmarks", literal.Landmarks != "":
	case givenKeys(flags)["modulation"]:
		fill("draws", 2)
	default:
		fill("output", 256)
	}
	if width > sketch.MaxDense && !isSet(flags, "method", "kernel") {
		fill("method", sketch.ForSparseRows)
		fill("hash", spec.PolynomialHash)
	}
	s, err := loadForTuning(keys)
	if err = errors.Join(append(errs, err)...); err != nil {
		return spec.Spec{}, err
	}
	sparse := sample.Data[0].Index != nil
	takesFirst := tunesCodes(flags) && !sparse && s.InputDim()+data.LeastLonger <= width
	if s.InputDim() < width && !takesFirst || s.InputDim() > width && !sparse {
		return s, fmt.Errorf("-input: input %d differs from the %d of %s: leave the flag out", s.InputDim(), width, sample.Source)
	}
	radial, isRadial := sketch.RadialOf(s.Tree().Kernel())
	if !isRadial || isSet(flags, "gamma", "epsilon", "sigma") {
		return s, nil
	}

	distance := sample.MedianDistance(s)
	if distance == 0 {
		return s, fmt.Errorf("%s: all rows are the same, so they suggest no bandwidth: check the columns", sample.Source)
	}
	name, value := sketch.Bandwidth(radial, distance)
	notef("the median distance between rows is %.3g, which suggests %s %.3g; give -%[2]s to choose another", distance, name, value)
	fill(name, fmt.Sprintf("%.3g", value))
	s, err = loadForTuning(keys)
	return s, errors.Join(append(errs, err)...)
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

func reportTuning(out *output, t evaluate.Tuning, text, path string, asJSON bool) error {
	warn(t.Warnings)
	if asJSON {
		return out.json(struct {
			evaluate.Tuning
			Spec string `json:"spec"`
		}{t, text})
	}
	rows := []string{"method\toutput\tpredicted\tns/row\t"}
	for i, c := range t.Candidates {
		time, note := "", "misses the goal"
		if c.Time > 0 {
			time = fmt.Sprintf("%.0f", c.Time)
		}
		if c.Meets {
			note = map[bool]string{true: "chosen"}[i == 0]
		}
		rows = append(rows, fmt.Sprintf("%s\t%d\t%.3g%s\t%s\t%s", c.Method, c.Output, c.Predicted, map[bool]string{true: " (simulated)"}[c.Simulated], time, note))
	}
	printTuning(out, rows, text, path)
	return nil
}

// printTuning prints the rows of a comparison. If the spec has no file, it follows
// them, and they are comments, so that the output is a spec.
func printTuning(out *output, rows []string, text, path string) {
	if path != "" {
		out.table(rows)
		return
	}
	for i := range rows {
		rows[i] = "# " + rows[i]
	}
	out.table(rows)
	out.printf("%s", text)
}
