package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/tuning/evaluate"
	"github.com/sketchgen/sketchgen/spec"
)

var fitCommand = command{
	name: "fit", arguments: "[flags] SPEC DATA -o MODEL.npy",
	summary: "Train a linear model on the features of a data file",
	example: "sketchgen fit poly3.yaml train.csv -label class -task classify -test test.csv -o model.npy",
	setup: func(flags *flag.FlagSet) action {
		f := fitting{training: newTraining(flags, "the .npy `file` of the model, for the spec key weights", "a trained spec's own, or else squared")}
		flags.StringVar((*string)(&f.method), "solver", "", "the `name` of the solver: direct or iterative (default the faster)")
		asJSON, d := jsonFlag(flags), f.dataFlags(flags)
		return func(ctx context.Context, out *output, args []string) (err error) {
			if err := f.parse(flags, d); err != nil {
				return err
			}
			switch {
			case f.method != "" && f.method != solver.Direct && f.method != solver.Iterative:
				return usageError("give -solver direct or -solver iterative")
			case f.method == solver.Direct && f.policy.Loss != loss.Squared:
				return usageError("the " + f.lossText + " loss has no direct solver: leave -solver out")
			case f.ridge != nil && *f.ridge == 0 && f.method == solver.Iterative:
				return usageError("the iterative solver needs a -ridge above 0")
			}
			if f.spec, err = d.one(args); f.order.given != nil { // The kernel says what that flag means.
				if f.options.Order, err = f.order.settle(cmp.Or(f.spec.Kernel, spec.Arccos)); err == nil {
					f.spec, err = d.one(args)
				}
			}
			if err != nil {
				return withSklearnAlpha(err, flags)
			}
			if f.spec.Field == spec.Complex {
				return fmt.Errorf("%s: a model needs real features, but the field is complex: use field: ctr", f.spec.Place("field"))
			}
			inputs := d.inputs(args, unfitted(f.spec))
			if err = f.check(args[len(args)-1], inputs); err == nil && f.spec.Variance != "" {
				err = safefile.Check(f.spec.Path("variance"), append(inputs, f.output, f.test, f.testLabels)...)
			}
			if err != nil {
				return err
			}
			f.noteAlpha(flags)
			if isSet(flags, "weights") && filepath.Clean(f.spec.Weights) != filepath.Clean(f.output) {
				notef("-weights names the file of a model, and has no effect here: fit writes to -o, and -sample-weight weighs rows")
			}
			keepLean()
			report, err := f.run(ctx)
			if report == nil {
				return err
			}
			return errors.Join(err, out.report(report, report.Warnings, *asJSON))
		}
	},
}

// A fitting is one run of fit.
type fitting struct {
	*training
	usual  loss.Loss // of the spec, if no flag rules it out
	spec   spec.Spec
	method solver.Method
}

// run returns a report once the model is saved, even if the test then fails.
func (f fitting) run(ctx context.Context) (report *fitReport, err error) {
	if last, err := modelfile.ReadAbout(f.spec.Path("weights")); f.spec.Weights != "" && err == nil && last.Version > 0 {
		f.policy.Last, f.options.Trained.LabelGaps = &last, last.LabelGaps
	}
	f.followLast()
	err = read(ctx, f.data, f.options, f.spec, func(r *data.Reader) error {
		file := fit.File{Spec: f.spec, Data: r, Policy: f.policy, Usual: f.usual, Ridge: f.ridge, Method: f.method, Interval: f.interval, Read: bar(r), Phase: phases()}
		if err := file.Check(); err != nil {
			return err
		}
		sample := data.NewReservoir(evaluate.RowsToWarn(r))
		r.Watch = sample.Add
		defer progress("")
		progress("building")
		features, err := compiled.Features(ctx, f.spec, r.Name, nil)
		if err != nil {
			return err
		}
		defer features.Close()
		examples, err := await(ctx, func() (fit.Examples, error) { return file.Load(ctx) })
		if err != nil {
			return err
		}
		defer func() { _ = examples.Close() }() // They are only a copy.
		fitted, err := file.Fit(ctx, features, examples)
		if err == nil {
			err = fitted.Save(f.output, f.spec.Path("variance"))
		}
		if err != nil {
			return err
		}
		report = newFitReport(fitted)
		if compiled.Landmarks(f.spec) == nil { // Landmarks are judged by their model alone.
			report.Warnings = append(report.Warnings, evaluate.Warnings(f.spec, r.Name, sample.Rows())...)
		}
		saved := f.spec
		if saved.Weights, err = filepath.Abs(f.output); err != nil {
			return err
		}
		return f.score(ctx, report, saved, fitted.Weights, &r.Contents)
	})
	return report, err
}

// followLast takes the loss and the interval from what the spec has had so far, unless a flag speaks against that.
func (f *fitting) followLast() {
	if needsSquared := f.method == solver.Direct || f.ridge != nil && *f.ridge == 0 || f.spec.Variance != ""; f.lossText == "" && !needsSquared {
		f.usual = fit.UsualLoss(f.spec, f.policy.Last)
	}
	if last := f.policy.Last; last != nil && last.Interval != nil && f.policy.Task != dataset.Classify {
		f.interval = cmp.Or(f.interval, last.Interval.Share)
	}
}

// withSklearnAlpha explains the error of a flag that is a key here, and the ridge in scikit-learn.
func withSklearnAlpha(err error, flags *flag.FlagSet) error {
	if isSet(flags, "alpha") && strings.Contains(err.Error(), "-alpha: alpha is not used") {
		return fmt.Errorf("%w\n-alpha: for the penalty that scikit-learn calls alpha, use -ridge", err)
	}
	return err
}
