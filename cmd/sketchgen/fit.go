package main

import (
	"context"
	"flag"
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/train"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

var fitCommand = command{
	name: "fit", arguments: "[flags] SPEC DATA -o MODEL.npy",
	summary: "Train a linear model on the features of a data file",
	example: "sketchgen fit poly3.yaml train.csv -label class -task classify -test test.csv -o model.npy",
	setup: func(flags *flag.FlagSet) action {
		path := flags.String("o", "", "the .npy `file` of the model, for the spec key weights")
		task := flags.String("task", "", "`classify` or regress (default by the labels, if they are text or have fractions)")
		ridge := flags.Float64("ridge", 0, "the penalty on the weights (default the best on held-out rows)")
		test := flags.String("test", "", "report the accuracy or the rmse on this data `file`")
		testLabels := flags.String("test-labels", "", "a `file` with the labels of -test")
		asJSON, d := jsonFlag(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			switch {
			case *path == "":
				return usageError("give -o the file for the model")
			case *task != "" && *task != string(train.Classify) && *task != string(train.Regress):
				return usageError("give -task classify or -task regress")
			case !(*ridge >= 0) || math.IsInf(*ridge, 0):
				return usageError("-ridge must not be negative")
			case *test == "" && *testLabels != "":
				return usageError("-test-labels needs -test")
			}
			s, err := d.one(args)
			if err != nil {
				return err
			}
			if s.Field == spec.Complex {
				return fmt.Errorf("%s: a model needs real features, but the field is complex: use field: ctr", s.Place("field"))
			}
			// Find out now, not after the training, whether the model can be written.
			probe, err := safefile.Create(*path, append(args, d.Labels, *test, *testLabels)...)
			if err != nil {
				return err
			}
			probe.Abort()

			f := fitting{spec: s, task: train.Task(*task), data: source{args[len(args)-1], d.Options}, test: source{*test, d.Options}}
			if f.test.options.Rows, f.test.options.Labels = 0, *testLabels; *testLabels != "" {
				f.test.options.Label = ""
			}
			if isSet(flags, "ridge") {
				f.ridge = ridge
			}
			m, report, err := f.run(ctx)
			if err == nil {
				err = m.Save(*path)
			}
			if err != nil {
				return err
			}
			if *asJSON {
				return out.json(report)
			}
			out.table(append([]string{
				fmt.Sprintf("rows\t%d", report.Rows), fmt.Sprintf("targets\t%d (%s)", report.Targets, report.Task), fmt.Sprintf("ridge\t%.3g", report.Ridge),
			}, scoreRows(report.Score)...))
			return nil
		}
	},
}

// A source is a data file, and how to read it.
type source struct {
	path    string
	options data.Options
}

type fitting struct {
	spec       spec.Spec
	task       train.Task
	ridge      *float64
	data, test source
}

type fitReport struct {
	Task    train.Task `json:"task"`
	Rows    int        `json:"rows"`
	Targets int        `json:"targets"`
	Classes []string   `json:"classes,omitempty"`
	Ridge   float64    `json:"ridge"`
	train.Score
}

func (f fitting) run(ctx context.Context) (m *learn.Model, report fitReport, err error) {
	both := func(test *data.Reader) error {
		return read(ctx, f.data.path, f.data.options, f.spec, func(r *data.Reader) error {
			switch {
			case !r.Labelled:
				return fmt.Errorf("%s: it has no labels: name their column with -label, or their file with -labels", r.Name)
			case test != nil && !test.Labelled:
				return fmt.Errorf("%s: it has no labels: name their file with -test-labels", test.Name)
			}
			return withProcess(ctx, []spec.Spec{f.spec}, runner.Options{}, func(p *runner.Process) (err error) {
				shown := bar(r)
				m, err = await(ctx, func() (*learn.Model, error) {
					return train.Fit(ctx, p, r, f.task, f.ridge, func(rows int) {
						report.Rows = rows
						shown(rows)
					})
				})
				if err == nil && test != nil {
					report.Score, err = train.Predict(ctx, p, test, m, bar(test), nil)
				}
				return err
			})
		})
	}
	if f.test.path == "" {
		err = both(nil)
	} else {
		err = read(ctx, f.test.path, f.test.options, f.spec, both)
	}
	if err != nil {
		return nil, fitReport{}, err
	}
	if report.Task, report.Targets, report.Classes, report.Ridge = train.Regress, len(m.Weights), m.Classes, m.Ridge; m.Classes != nil {
		report.Task = train.Classify
	}
	return m, report, nil
}

func scoreRows(s train.Score) []string {
	switch {
	case s.Accuracy != nil:
		return []string{fmt.Sprintf("accuracy\t%.4f on %d rows", *s.Accuracy, s.Rows)}
	case s.RMSE != nil:
		return []string{fmt.Sprintf("rmse\t%.6g on %d rows", *s.RMSE, s.Rows)}
	}
	return nil
}
