package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

// training is the flags that fit and train share.
type training struct {
	policy  dataset.Policy
	ridge   *float64 // nil if it is to be chosen
	options data.Options
	order   *orderFlag

	data, test, testLabels, output string // paths

	categories, text, dates string
	taskText, lossText      string
	ridgeValue, interval    float64
}

func newTraining(flags *flag.FlagSet, output, usualLoss string) *training {
	t := new(training)
	flags.StringVar(&t.output, "o", "", output)
	flags.StringVar(&t.taskText, "task", "", "the `kind` of label: classify or regress (default by the labels)")
	flags.StringVar(&t.lossText, "loss", "", "the `name` of the loss: "+loss.Names()+" (default "+usualLoss+")")
	flags.Float64Var(&t.interval, "interval", 0, "also fit bounds that hold this `share` of new labels, such as 0.9")
	flags.Float64Var(&t.ridgeValue, "ridge", 0, "the penalty on the weights (default the best on held-out rows)")
	flags.StringVar(&t.categories, "categories", "", "the `columns` that hold categories or classes, and look like numbers")
	flags.StringVar(&t.text, "text", "", "the `columns` that hold free text, whatever they look like")
	flags.StringVar(&t.dates, "dates", "", "the `columns` that hold dates; when=dmy or when=mdy gives their order")
	flags.BoolVar(&t.policy.Balance, "balance", false, balanceUsage)
	flags.StringVar(&t.test, "test", "", "score the saved model on this data `file`")
	flags.StringVar(&t.testLabels, "test-labels", "", "a `file` with the labels of -test")
	return t
}

const balanceUsage = "give each class the same weight in all"

// dataFlags returns the flags for a file to learn from.
func (t *training) dataFlags(flags *flag.FlagSet) *dataFlags {
	d := newDataFlags(flags)
	d.BindScoring(flags)
	flags.StringVar(&d.Group, "group", "", "hold out rows together that are equal in this `column`; it is no input")
	t.order = newOrderFlag(flags)
	return d
}

// parse checks the flags once they are set.
func (t *training) parse(flags *flag.FlagSet, d *dataFlags) (err error) {
	if t.policy.Loss, err = loss.Named(cmp.Or(t.lossText, loss.Squared.Name())); err == nil {
		t.policy.Task, err = dataset.TaskFor(dataset.Task(t.taskText), t.policy.Loss)
	}
	t.policy.Note, t.options = func(line string) { notef("%s", line) }, d.Options
	t.options.Targets, t.options.Use, t.options.Categories = true, data.Learning, t.categories
	t.options.Text, t.options.Dates = t.text, t.dates
	if isSet(flags, "ridge") {
		t.ridge = &t.ridgeValue
	}
	switch {
	case err != nil:
		return usageError(err.Error())
	case t.output == "" || t.output == "-":
		return usageError("give -o the file for the model")
	case !(t.ridgeValue >= 0) || math.IsInf(t.ridgeValue, 0):
		return usageError("-ridge must not be negative")
	case isSet(flags, "interval") && !(0 < t.interval && t.interval < 1):
		return usageError("give -interval a share between 0 and 1, such as 0.9")
	case t.policy.Balance && t.policy.Task == dataset.Regress:
		return usageError("-balance is for classes: leave it out, or weigh the rows with -sample-weight")
	case t.test == "" && t.testLabels != "":
		return usageError("-test-labels needs -test")
	case t.policy.Loss != loss.Squared && t.ridge != nil && *t.ridge == 0:
		return usageError("-loss " + t.lossText + " needs a -ridge above 0")
	}
	return nil
}

// check finds what it can before the training on a data file, and not after it.
func (t *training) check(data string, inputs []string) error {
	if t.data = data; (data == "-" || t.options.Labels == "-") && (t.test == "-" || t.testLabels == "-") {
		return usageError("standard input cannot hold both the training rows and those of -test")
	}
	for _, path := range []string{t.test, t.testLabels} {
		if _, err := os.Stat(path); path != "" && path != "-" && err != nil {
			return fmt.Errorf("%s: %w: give the path of a data file", path, errors.Unwrap(err))
		}
	}
	return safefile.Check(t.output, append(inputs, t.test, t.testLabels)...)
}

// unfitted returns a spec without the files that a training writes, which it may name before they exist.
func unfitted(s spec.Spec) spec.Spec {
	s.Weights, s.Variance = "", ""
	return s
}

// noteAlpha speaks up where -alpha is a key of the kernel, but may have been meant as the ridge.
func (t *training) noteAlpha(flags *flag.FlagSet) {
	if isSet(flags, "alpha") && t.ridge == nil {
		notef("-alpha sets the exponent of the kernel; the penalty that scikit-learn calls alpha is -ridge")
	}
}

// score adds to a report how the saved model of a spec does on the file of -test, which is read as the training file was.
func (t *training) score(ctx context.Context, report *fitReport, s spec.Spec, m modelfile.File, trained *data.Contents) error {
	if t.test == "" {
		return nil
	}
	o := t.options
	o.Rows, o.Labels, o.Trained, o.Training = 0, t.testLabels, m.Schema(), trained
	o.Categories, o.Text, o.Dates, o.Single = "", "", "", s.Precision == spec.Float32
	if t.testLabels != "" {
		o.Label = ""
	}
	err := read(ctx, t.test, o, s, func(r *data.Reader) (err error) {
		if !r.Labelled {
			return fmt.Errorf("%s: it has no labels: name their file with -test-labels", r.Name)
		}
		report.Score, err = predict(ctx, compiled.Prediction{Spec: s, Model: m, Data: r, Asked: score.Asked{Balance: t.policy.Balance}})
		return err
	})
	if err != nil {
		return fmt.Errorf("%w\nthe model is saved in %s: sketchgen predict can score it once the file is mended", err, t.output)
	}
	report.Warnings = append(report.Warnings, report.Score.Warnings...)
	return nil
}
