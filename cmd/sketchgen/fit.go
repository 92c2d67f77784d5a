package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/evaluate"
	"github.com/sketchgen/sketchgen/internal/data/train"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

var fitCommand = command{
	name: "fit", arguments: "[flags] SPEC DATA -o MODEL.npy",
	summary: "Train a linear model on the features of a data file",
	example: "sketchgen fit poly3.yaml train.csv -label class -task classify -test test.csv -o model.npy",
	setup: func(flags *flag.FlagSet) action {
		var f fitting
		flags.StringVar(&f.output, "o", "", "the .npy `file` of the model, for the spec key weights")
		task := flags.String("task", "", "`classify` or regress (default by the labels, if they are text or have fractions)")
		ridge := flags.Float64("ridge", 0, "the penalty on the weights (default the best on held-out rows)")
		flags.StringVar(&f.test, "test", "", "report the accuracy or the rmse on this data `file`")
		flags.StringVar(&f.testLabels, "test-labels", "", "a `file` with the labels of -test")
		asJSON, d := jsonFlag(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) (err error) {
			f.task, err = taskOf(*task)
			switch {
			case err != nil:
				return err
			case f.output == "" || f.output == "-":
				return usageError("give -o the file for the model")
			case !(*ridge >= 0) || math.IsInf(*ridge, 0):
				return usageError("-ridge must not be negative")
			case f.test == "" && f.testLabels != "":
				return usageError("-test-labels needs -test")
			}
			if isSet(flags, "ridge") {
				f.ridge = ridge
			}
			f.spec, err = d.one(args)
			if err != nil {
				return err
			}
			f.data, f.options = args[len(args)-1], d.Options
			unfitted := f.spec
			unfitted.Weights = "" // The spec may name the very model that is to be written.
			if err := f.check(append(d.inputs(args, unfitted), f.test, f.testLabels)); err != nil {
				return err
			}
			report, err := f.run(ctx)
			if report == nil {
				return err
			}
			warn(report.Warnings)
			if *asJSON {
				return errors.Join(err, out.json(report))
			}
			out.table(report.rows())
			return err
		}
	},
}

func taskOf(text string) (train.Task, error) {
	if task := train.Task(text); task == "" || task == train.Classify || task == train.Regress {
		return task, nil
	}
	return "", usageError("give -task classify or -task regress")
}

// A fitting is one run of fit.
type fitting struct {
	spec    spec.Spec
	task    train.Task
	ridge   *float64
	options data.Options

	data, test, testLabels, output string // paths
}

// check finds what it can before the training, and not after it.
func (f fitting) check(inputs []string) error {
	switch {
	case f.spec.Field == spec.Complex:
		return fmt.Errorf("%s: a model needs real features, but the field is complex: use field: ctr", f.spec.Place("field"))
	case (f.data == "-" || f.options.Labels == "-") && (f.test == "-" || f.testLabels == "-"):
		return usageError("standard input cannot hold both the training rows and those of -test")
	}
	for _, path := range []string{f.test, f.testLabels} {
		if _, err := os.Stat(path); path != "" && path != "-" && err != nil {
			return fmt.Errorf("%s: %w: give the path of a data file", path, errors.Unwrap(err))
		}
	}
	return safefile.Check(f.output, inputs...)
}

// run returns a report once the model is saved, even if the test then fails.
func (f fitting) run(ctx context.Context) (report *fitReport, err error) {
	err = read(ctx, f.data, f.options, f.spec, func(r *data.Reader) error {
		if err := train.Check(f.spec, r); err != nil {
			return err
		}
		sample := data.NewReservoir(evaluate.RowsToWarn(r))
		r.Watch = sample.Add
		return withProcess(ctx, []spec.Spec{f.spec}, runner.Options{}, func(p *runner.Process) error {
			pass := train.Pass{Process: p, Data: r, Task: f.task, Progress: bar(r)}
			fitted, err := await(ctx, func() (train.Fitted, error) { return pass.Fit(ctx, f.ridge) })
			if err != nil {
				return err
			}
			if err := fitted.Model.Save(f.output); err != nil {
				return err
			}
			report = newFitReport(fitted)
			report.Warnings = append(report.Warnings, evaluate.Warnings(f.spec, r.Name, sample.Rows())...)
			if f.test == "" {
				return nil
			}
			report.Score, err = f.score(ctx, pass, fitted)
			if err != nil {
				report.Score = train.Score{}
				return fmt.Errorf("%w\nthe model is saved in %s: sketchgen predict can score it once the file is mended", err, f.output)
			}
			report.Warnings = append(report.Warnings, report.Score.Warnings...)
			return nil
		})
	})
	return report, err
}

// score runs the model on the file of -test, which is read as the training file was.
func (f fitting) score(ctx context.Context, training train.Pass, fitted train.Fitted) (score train.Score, err error) {
	o := f.options
	o.Rows, o.Labels, o.Trained = 0, f.testLabels, train.SchemaOf(fitted.Model)
	o.Training = &training.Data.Contents
	if f.testLabels != "" {
		o.Label = ""
	}
	err = read(ctx, f.test, o, f.spec, func(r *data.Reader) (err error) {
		if !r.Labelled {
			return fmt.Errorf("%s: it has no labels: name their file with -test-labels", r.Name)
		}
		score, err = train.Pass{Process: training.Process, Data: r, Progress: bar(r)}.Predict(ctx, fitted.Model, nil)
		return err
	})
	return score, err
}
