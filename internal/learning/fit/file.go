package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/ridge"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/spec"
)

// File fits a given spec to the rows of a file.
type File struct {
	Spec spec.Spec
	Data *data.Reader
	dataset.Policy
	// Usual, unless it is nil, takes the place of that loss if it suits the labels.
	Usual  loss.Loss
	Ridge  *float64 // nil to search for it
	Method solver.Method
	// Interval is the share of new labels that bounds are to hold, or 0 for none.
	Interval float64

	// Read is told how many rows have been. Phase is told what goes on after that, and the share of it that is done, or −1 at its start.
	Read  func(rows int)
	Phase func(name string, done float64)
}

// Fitted is a model, and what its training has shown.
type Fitted struct {
	*Model
	Labels    dataset.Labels
	HeldOut   *ridge.Validation // nil if there are too few rows
	HeldOutBy string
	Passes    int // over the rows, by the last solve; 0 if it was direct
	Warnings  []string
}

// method returns the one that was asked for. A ridge of 0 needs the direct one.
func (f File) method() solver.Method {
	if f.Ridge != nil && *f.Ridge == 0 {
		return solver.Direct
	}
	return f.Method
}

// Examples are the rows of a file, in a temporary one that must be closed.
type Examples struct {
	*spool.Rows
	labels   dataset.Labels
	labeller *dataset.Labeller
	warnings []string
}

// Load reads all rows.
func (f File) Load(ctx context.Context) (e Examples, err error) {
	f.Columns = f.Spec.Prepare
	labeller, err := dataset.NewLabeller(f.Data, f.Policy)
	if err == nil {
		e.Rows, err = spool.Keep(f.Data)
	}
	for err == nil {
		var row data.Row
		row, err = f.Data.Next()
		if err = cmp.Or(err, ctx.Err()); err == nil {
			labeller.Add(row)
			f.Read(e.Len())
		}
	}
	if errors.Is(err, io.EOF) {
		err = e.Flush()
	}
	if err == nil {
		e.labels, err = labeller.Read(e.Rows)
	}
	if err = cmp.Or(err, CheckLabels(f.Spec, e.labels), CheckInterval(f.Spec, f.Interval, e.labels)); err != nil {
		return Examples{}, errors.Join(err, e.Close())
	}
	e.labeller, e.warnings = labeller, append(f.Data.Warnings(), labeller.Warnings()...)
	return e, nil
}

// Fit fits the spec's features to the examples.
func (f File) Fit(ctx context.Context, features feature.Map, e Examples) (*Fitted, error) {
	if takes(f.Usual, e.labels) {
		f.Loss = f.Usual
	}
	fitted := &Fitted{Labels: e.labels, HeldOutBy: e.labeller.HeldOutBy(), Warnings: e.warnings}
	last := Last{
		Features: features, All: dataset.Set{Rows: e.Rows, Labels: e.labels}, Options: f.options(e.Len(), "fitting all rows"),
		Variance: f.Spec.Variance != "", Weighing: e.labeller.Weighing(), Phase: func(name string) { f.Phase(name, -1) },
	}
	err := f.solve(ctx, last, fitted)
	if err == nil && f.Interval > 0 {
		err = f.addInterval(ctx, fitted, e)
	}
	if err != nil {
		return nil, InSource(f.Data.Name, err)
	}
	fitted.Sign(f.Spec.Fingerprint(), f.Data.Schema, f.Data.LabelNames)
	fitted.Warnings = append(fitted.Warnings, f.doubts(fitted)...)
	return fitted, nil
}

// InSource puts the name of a file before an error of its fit, unless that has the name or is the end of a context.
func InSource(name string, err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) || strings.HasPrefix(err.Error(), name+": ") {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// options returns how to solve for so many rows, in a phase.
func (f File) options(rows int, phase string) solver.Options {
	o := Closely(f.Loss, rows, f.Spec.Output)
	o.Method, o.Progress = f.method(), func(done float64) { f.Phase(phase, done) }
	return o
}

func (f File) solve(ctx context.Context, last Last, fitted *Fitted) error {
	v, err := f.validate(ctx, &last)
	switch {
	case err == nil:
		fitted.HeldOut, last.Ridge, last.Start, last.Calibration = v, v.Ridge, v.Models[0], v.Calibrate()
	case f.Ridge == nil || !errors.Is(err, errFewRows) && !errors.Is(err, solver.ErrSingular):
		return err
	default: // Without the held-out rows, a system can be singular at a ridge of 0.
		last.Ridge, last.Calibration = *f.Ridge, score.None(last.All.Classes, f.Loss).Calibrate()
		if !errors.Is(err, errFewRows) {
			fitted.Warnings = append(fitted.Warnings, fmt.Sprintf("there is no held-out score: %v.", err))
		}
	}
	if f.isShaped() && last.All.Classes != nil && f.Loss.Link().Logits { // The landmarks and the tables may know the held-out rows, and so pass for surer than they are.
		last.Calibration = score.None(last.All.Classes, f.Loss).Calibrate()
		if f.Last != nil && f.Last.Loss() == f.Loss && f.Last.Calibration != nil {
			last.Calibration = f.Last.Calibration
		}
	}
	if last.All, last.Direct, err = f.offset(ctx, last.All, nil); err != nil {
		return err
	} else if f.hasSlopes(last.All.Labels) { // The earlier sums have other offsets.
		last.Earlier = nil
	}
	var solution solver.Solution
	fitted.Model, solution, err = last.Fit(ctx)
	fitted.Passes, fitted.Warnings = solution.Passes, append(fitted.Warnings, Warnings(solution)...)
	return err
}

var errFewRows = errors.New("there are too few rows to hold some out: give -ridge")

// folds returns nil if there are too few rows.
func (f File) folds(labels dataset.Labels) []dataset.Fold {
	const mostCrossed = 1 << 20 // rows times features
	folds := labels.Folds(f.Spec.Seed)
	if labels.Len() > mostCrossed/f.Spec.Output { // Each further fold would take as long as the rest of the fit.
		folds = folds[:min(len(folds), 1)]
	}
	for _, fold := range folds {
		slices.Sort(fold.Training) // The copy of the file is read fastest in order.
		slices.Sort(fold.Held)
	}
	return folds
}

// validate scores the given ridge on held-out rows, or else finds the best. It leaves the last step what it can use of that work.
func (f File) validate(ctx context.Context, last *Last) (*ridge.Validation, error) {
	const phase = "solving without the held-out rows"
	const mostClose = 1 << 24 // rows times features
	all := last.All
	splits := f.folds(all.Labels)
	if splits == nil {
		return nil, errFewRows
	}
	f.Phase(phase, -1)
	folds, roughly := make([]ridge.Fold, len(splits)), f.options(all.Len(), phase)
	if f.Loss != loss.Squared || all.Len() > mostClose/f.Spec.Output {
		roughly.Tolerance = 1e-3 // That is enough to compare ridges.
	}
	for k, split := range splits {
		rest, _, err := f.offset(ctx, all, split.Training)
		if err == nil {
			folds[k], err = ridge.NewFold(ctx, last.Features, rest.Subset(split.Training), rest.Subset(split.Held), roughly)
		}
		if err != nil {
			return nil, err
		}
		if k == 0 {
			last.Earlier, last.Unseen = folds[0].Solver, rest.Subset(slices.Concat(split.Held, split.Rest))
		}
	}
	if f.Ridge != nil {
		return ridge.Search{Start: *f.Ridge}.Run(ctx, folds, f.Loss)
	}
	scale, err := last.Features.Scale(ctx, all.Rows)
	if err != nil {
		return nil, err
	}
	f.Phase("trying ridges", -1)
	return ridge.Thorough(scale*all.MeanWeight()).Run(ctx, folds, f.Loss)
}

// doubts returns the warnings about a finished model.
func (f File) doubts(fitted *Fitted) (warnings []string) {
	if f.Task == "" && fitted.Labels.Classes == nil && f.Last != nil && f.Last.Classes != nil {
		warnings = append(warnings, "the spec's last model was a classifier, but this one is a regression: if the labels are classes, "+
			"give -task classify, or name them with -categories.")
	}
	if w := fitted.Weights; f.Last != nil && (f.Last.SampleWeight != "" && w.SampleWeight == "" || f.Last.Balance != nil && w.Balance == nil) {
		warnings = append(warnings, "the spec's last model weighed its rows in a way that this one does not: to keep that, give -sample-weight or -balance again.")
	}
	warnings = append(warnings, f.doubtsOfTables(fitted.Labels)...)
	v := fitted.HeldOut
	if v == nil {
		return warnings
	}
	largest := floats.Norm(slices.Concat(fitted.Labels.Values...), math.Inf(1))
	if f.Spec.Precision == spec.Float32 && largest*0x1p-24 > max(v.Score().Headline()/10, 1e-5*v.Baseline) {
		warnings = append(warnings, fmt.Sprintf("float32 rounds labels as large as %.3g by up to %.2g, which the held-out score leaves out: use precision: float64.",
			largest, largest*0x1p-24))
	}
	if v.IsUseless(fitted.Weights.Calibration) {
		warnings = append(warnings, Useless)
	}
	return warnings
}
