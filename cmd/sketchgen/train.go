package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

var trainCommand = command{
	name: "train", arguments: "[flags] DATA -o SPEC",
	summary: "Search for the best model of a table, and write its spec",
	example: "sketchgen train churn.csv -label left -drop id -o churn.yaml",
	setup: func(flags *flag.FlagSet) action {
		t := tableTraining{training: newTraining(flags, "the spec `file` to write; the files that it names go beside it", "by the labels")}
		flags.StringVar((*string)(&t.Pick), "pick", "", "how to pick landmarks: `uniform`, kmeans, leverage or errors (default the best)")
		flags.Func("time", "end the search after this `duration`, such as 30s or 5m", func(text string) (err error) {
			t.Time, err = parseDuration(text)
			return err
		})
		flags.Float64Var(&t.Nanoseconds, "ns", 0, "the most nanoseconds that one prediction may take")
		flags.StringVar(&t.picture, "plot", "", "draw each model's score against its time, and the chosen one's errors, into this .svg or .png `file`")
		asJSON, d := jsonFlag(flags), t.dataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			if err := t.prepare(flags, d, args); err != nil {
				return err
			}
			keepLean()
			report, err := t.run(ctx)
			if report == nil {
				return err
			}
			return errors.Join(err, out.report(report, report.Warnings, *asJSON))
		}
	},
}

// parseDuration also reads a bare number, as seconds.
func parseDuration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("want a positive time, such as 30s or 5m")
	}
	return d, nil
}

// A tableTraining is one run of train.
type tableTraining struct {
	*training
	train.Options
	picture string
	inputs  []string
}

// prepare checks the command line, and all that can be before the search.
func (t *tableTraining) prepare(flags *flag.FlagSet, d *dataFlags, args []string) (err error) {
	switch err := t.parse(flags, d); {
	case len(args) != 1:
		return usageError("give one data file, or - for standard input")
	case err != nil:
		return err
	case !t.Pick.Valid():
		return usageError("give -pick uniform, kmeans, leverage or errors")
	case isSet(flags, "ns") && (!(t.Nanoseconds > 0) || math.IsInf(t.Nanoseconds, 0)):
		return usageError("-ns must be positive")
	case t.ridge != nil && *t.ridge == 0:
		return usageError("-ridge must be above 0")
	case t.picture != "" && plotFormat(t.picture) == "":
		return usageError("give -plot a file that ends in .svg or .png")
	}
	t.Keys, _ = d.keys.Literal() // The kernel says what -order means.
	if t.options.Order, err = t.order.settle(t.Keys.Kernel); err != nil {
		return err
	}
	t.Keys, err = d.keys.Literal()
	if named := train.Pick(t.Keys.Landmarks); named != "" && named.Valid() {
		return usageError("-landmarks names a file: give -pick " + string(named))
	} else if err != nil {
		return err
	}
	t.noteAlpha(flags)
	t.Keys.Name = cmp.Or(t.Keys.Name, nameOf(t.output))
	t.Task, t.Loss, t.Ridge, t.Balance, t.Interval = t.taskText, t.lossText, t.ridgeValue, t.policy.Balance, t.interval
	o := t.options
	t.Data = train.Data{
		Label: o.Label, Labels: o.Labels, Columns: o.Columns, Drop: o.Drop, Categories: o.Categories, Rows: o.Rows,
		Header: o.Header, Delimiter: o.Delimiter, Quote: o.Quote, Decimal: o.Decimal, Encoding: o.Encoding, FirstIndex: o.FirstIndex,
		Group: o.Group, Order: o.Order, SampleWeight: o.SampleWeight, Gaps: o.Gaps, Text: o.Text, Dates: o.Dates,
	}
	t.Note = t.policy.Note
	show := steadily()
	t.Progress = func(phase string, left time.Duration) {
		if left > 0 { // There is a model by now, and saving it is worth a wait.
			patience.Store(int64(30 * time.Second))
		}
		show(phase, left)
	}

	t.inputs = append(d.inputs(args, unfitted(t.Keys)), t.test, t.testLabels)
	if err := t.check(args[0], t.inputs); err != nil {
		return err
	}
	if t.picture != "" {
		err = safefile.Check(t.picture, append(t.inputs, t.output, t.Keys.Weights, t.Keys.Variance)...)
	}
	return cmp.Or(err, train.CheckPath(t.output, t.Keys, t.inputs...))
}

// run returns a report once the model is saved, even if the test or the plot then fails.
func (t *tableTraining) run(ctx context.Context) (*trainReport, error) {
	defer progress("")
	r, err := train.Table(ctx, t.data, t.Options)
	if err == nil {
		err = r.Save(t.output, t.inputs...)
	}
	if err != nil {
		return nil, err
	}
	report := newTrainReport(r, t.output)
	if t.picture != "" {
		err = plotSearch(r, t.picture)
	}
	if r.Stopped {
		report.Warnings = append(report.Warnings, fmt.Sprintf("interrupted: %s has the best model so far.", t.output))
	}
	if r.Stopped || t.test == "" {
		return report, err
	}
	return report, errors.Join(err, t.scoreSaved(ctx, report, r))
}

// scoreSaved scores the model as predict would: from its files.
func (t *tableTraining) scoreSaved(ctx context.Context, report *trainReport, r *train.Result) error {
	specs, err := spec.Load(t.output)
	if err != nil {
		return err
	}
	s := specs[0]
	m, err := modelfile.Weights(s.Path("weights"), s.Output, s.Fingerprint())
	if err != nil {
		return err
	}
	return t.score(ctx, report.fitReport, s, m, &data.Contents{Schema: data.Schema{Columns: r.Inputs}, LabelNames: r.Labels, WeightName: m.SampleWeight})
}
