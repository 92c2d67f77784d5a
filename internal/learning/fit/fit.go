// Package fit takes a dataset and a feature map to a model. [Last] is the step that train ends with,
// and [File] is the command fit: a search for the ridge, and then that step.
package fit

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
)

// Last fits all rows, with what held-out rows have shown.
type Last struct {
	Features feature.Map
	All      dataset.Set
	solver.Options

	Ridge       float64
	Calibration *calibrate.Calibration
	Variance    bool // the model is to have one
	Weighing    dataset.Weighing
	Direct      modelfile.Direct // that the offsets of the labels are from

	// These may be set, to spare work: a model of the same features to start from, its solver, and the rows that the solver lacks.
	Start   solver.Linear
	Earlier solver.Solver
	Unseen  dataset.Set

	Phase func(name string)
}

// About describes the model.
func (l Last) About() modelfile.About {
	about := modelfile.About{Classes: l.All.Classes, Ridge: l.Ridge, Calibration: l.Calibration}
	about.SampleWeight, about.Balance, about.Direct, about.NonNegative = l.Weighing.Column, l.Weighing.Balance, l.Direct, l.All.NonNegative
	about.SetLoss(l.Loss)
	return about
}

// Fit returns the model, and how it was reached.
func (l Last) Fit(ctx context.Context) (m *Model, solution solver.Solution, err error) {
	l.Phase("fitting all rows")
	s, err := solver.Extend(ctx, l.Earlier, l.Features, l.All, l.Unseen, l.Options)
	if err == nil {
		solution, err = s.Solve(ctx, l.Ridge, l.Start)
	}
	if err == nil {
		m, err = NewModel(ctx, l.Features, solution.Linear, l.About())
	}
	if err == nil && l.Variance {
		l.Phase("finding the variance")
		err = l.addVariance(ctx, m, solution.Linear)
	}
	return m, solution, err
}

func (l Last) addVariance(ctx context.Context, m *Model, solution solver.Linear) error {
	values, sums := l.Features.Values(l.All.Rows), solver.SumsOf(l.Features)
	if err := sums.Add(ctx, values, l.All.Labels, l.Progress); err != nil {
		return err
	}
	missed, err := Missed(ctx, solution, values, l.All.Labels)
	if err != nil {
		return err
	}
	u, err := l.Features.Whitening(ctx)
	if err != nil {
		return err
	}
	return m.AddVariance(ctx, sums, u, missed)
}

// Closely returns the options for a model that is to be kept, of so many rows and features.
func Closely(l loss.Loss, rows, features int) solver.Options {
	o := solver.Options{Loss: l, Tolerance: 1e-6, MostPasses: 500}
	if l != loss.Squared && rows > (1<<24)/features {
		o.Tolerance = 1e-4 // The last digits take hundreds of passes, and change no score.
	}
	return o
}

// Warnings says if a solution was not reached.
func Warnings(s solver.Solution) []string {
	if !s.Unfinished {
		return nil
	}
	return []string{fmt.Sprintf("the solver stopped short after %d passes: use a larger ridge, or scale the columns alike.", s.Passes)}
}

// Useless is the warning for a model of which [ridge.Validation.IsUseless] holds.
const Useless = "on held-out rows the model is no better than always guessing: check the labels, the columns and the kernel."
