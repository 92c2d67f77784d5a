package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/tuning/evaluate"
	"github.com/sketchgen/sketchgen/spec"
)

var fitCommand = command{
	name: "fit", arguments: "[flags] SPEC DATA -o MODEL.npy",
	summary: "Train a linear model on the features of a data file",
	example: "sketchgen fit poly3.yaml train.csv -label class -task classify -test test.csv -o model.npy",
	setup: func(flags *flag.FlagSet) action {
		f := fitting{training: newTraining(flags, "the .npy `file` of the model, for the spec key weights")}
		solver := flags.String("solver", "", "the `name` of the solver: direct or iterative (default the faster)")
		asJSON, d := jsonFlag(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) (err error) {
			if err := f.parse(flags, d); err != nil {
				return err
			}
			f.how = fit.Options{Ridge: f.ridge, Logistic: f.logistic, Solver: fit.Solver(*solver), Phase: phases()}
			switch {
			case *solver != "" && f.how.Solver != fit.Direct && f.how.Solver != fit.Iterative:
				return usageError("give -solver direct or -solver iterative")
			case f.how.Solver == fit.Direct && f.logistic:
				return usageError("the logistic loss has no direct solver: leave -solver out")
			case f.ridge != nil && *f.ridge == 0 && f.how.Solver == fit.Iterative:
				return usageError("the iterative solver needs a -ridge above 0")
			}
			f.spec, err = d.one(args)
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
				notef("-weights names the file of a model, and has no effect here: fit writes to -o, and does not weigh rows")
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
	spec spec.Spec
	how  fit.Options
}

// run returns a report once the model is saved, even if the test then fails.
func (f fitting) run(ctx context.Context) (report *fitReport, err error) {
	err = read(ctx, f.data, f.options, f.spec, func(r *data.Reader) error {
		if err := fit.Check(f.spec, r, f.how); err != nil {
			return err
		}
		sample := data.NewReservoir(evaluate.RowsToWarn(r))
		r.Watch = sample.Add
		defer progress("")
		progress("building")
		return fit.With(ctx, f.spec, func(p *runner.Process) error {
			pass := fit.Pass{Spec: f.spec, Process: p, Data: r, Task: f.task, Progress: bar(r)}
			fitted, err := await(ctx, func() (fit.Fitted, error) { return pass.Fit(ctx, f.how) })
			if err != nil {
				return err
			}
			fitted.Warnings = append(fitted.Warnings, f.doubtOfTask(fitted.Model)...)
			if err := f.save(fitted); err != nil {
				return err
			}
			report = newFitReport(fitted)
			if p != nil { // Landmarks are judged by their model alone.
				report.Warnings = append(report.Warnings, evaluate.Warnings(f.spec, r.Name, sample.Rows())...)
			}
			saved := f.spec
			saved.Weights, err = filepath.Abs(f.output)
			if err != nil {
				return err
			}
			return f.score(ctx, report, saved, fitted.Model, &r.Contents)
		})
	})
	return report, err
}

// doubtOfTask warns if the spec's model has been a classifier, and the labels alone have now made a regression of it.
func (f fitting) doubtOfTask(m modelfile.File) []string {
	if f.task != "" || m.Classes != nil || f.spec.Weights == "" {
		return nil
	}
	if last, err := modelfile.ReadAbout(f.spec.Path("weights")); err != nil || last.Classes == nil {
		return nil
	}
	return []string{"the spec's last model was a classifier, but this one is a regression: if the labels are classes, " +
		"give -task classify, or name them with -categories."}
}

// save writes the model and any variance, or neither.
func (f fitting) save(fitted fit.Fitted) error {
	content, err := fitted.Model.Bytes()
	files := []safefile.Content{{Path: f.output, Bytes: content}}
	if err == nil && fitted.Variance != nil {
		content, err = fitted.Variance.Bytes()
		files = append(files, safefile.Content{Path: f.spec.Path("variance"), Bytes: content})
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f.output, err)
	}
	return safefile.WriteAll(files)
}

// withSklearnAlpha explains the error of a flag that is a key here, and the ridge in scikit-learn.
func withSklearnAlpha(err error, flags *flag.FlagSet) error {
	if isSet(flags, "alpha") && strings.Contains(err.Error(), "-alpha: alpha is not used") {
		return fmt.Errorf("%w\n-alpha: for the penalty that scikit-learn calls alpha, use -ridge", err)
	}
	return err
}
