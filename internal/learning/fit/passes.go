package fit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
)

// This file fits with package solve, which reads a copy of the rows as often as it needs to.

func fitCopy[T runner.Float](ctx context.Context, p Pass, o Options, labels *Labels) (Fitted, error) {
	rows, err := spool.Keep(p.Data)
	if err != nil {
		return Fitted{}, err
	}
	defer func() { _ = rows.Close() }() // It is only a copy.
	for n := 1; err == nil; n++ {
		row, readErr := p.Data.Next()
		if err = errors.Join(readErr, ctx.Err()); err == nil {
			labels.Add(row)
			p.Progress(n)
		}
	}
	if !errors.Is(err, io.EOF) {
		return Fitted{}, err
	}
	e, classes, err := labels.Examples(rows)
	if err = errors.Join(err, rows.Flush(), p.checkSize(e.Classes), CheckVariance(p.Spec, e)); err != nil {
		return Fitted{}, err
	}

	s := solving{Pass: p, Options: o, all: e, classes: classes}
	if landmarks := LandmarksOf(p.Spec); landmarks != nil {
		return s.fit(ctx, landmarks)
	}
	// The direct solver keeps the features of few rows, and solves a system as large as those.
	few := e.Len() <= alwaysDirect && int64(e.Len())*int64(p.Spec.Output)*int64(unsafe.Sizeof(T(0))) <= 1<<30
	if few && !o.Logistic && o.Solver == "" && p.Spec.Variance == "" {
		return fitFew[T](p, o, e, classes)
	}
	features, release, err := Sketched(p.Process, p.Data.Name)
	if err != nil {
		return Fitted{}, err
	}
	defer release()
	return s.fit(ctx, features)
}

// A solving is one run of package solve.
type solving struct {
	Pass
	Options
	all     solver.Examples
	classes []string
}

// How closely an iteration solves: to compare ridges, and for the model.
const roughly, closely, mostPasses = 1e-3, 1e-6, 500

func (s solving) fit(ctx context.Context, features solver.Features) (f Fitted, err error) {
	defer func() {
		if err != nil && ctx.Err() == nil {
			err = fmt.Errorf("%s: %w", s.Data.Name, err)
		}
	}()
	var trial solver.Trial
	var learner solver.Learner
	held, rest := solver.Split(solver.Shuffled(s.all.Len(), 0), min(s.all.Len()/5, 4096))
	judged := s.all.Subset(held)
	switch {
	case len(held) > 0:
		training := s.all.Subset(rest)
		learner, err = s.learner(ctx, features, training, roughly, "solving without the held-out rows")
		if err == nil {
			trial, err = s.try(ctx, &solver.Judge{Features: features, Learner: learner, Held: judged, Logistic: s.Logistic})
		}
		if err != nil {
			return f, err
		}
		f.HeldOut = learn.Validation{Rows: len(held), Score: judged.Score(trial.Scores), Baseline: judged.Score(training.Constant(len(held)))}
	case s.Ridge == nil:
		return f, errors.New("there are too few rows to hold some out: give -ridge")
	default:
		trial.Ridge, trial.Scores = *s.Ridge, s.all.Constant(0)
	}

	const phase = "solving for all rows"
	if direct, ok := learner.(*solver.Direct); ok {
		s.Phase(phase, -1)
		err = direct.Add(ctx, judged)
	} else {
		learner, err = s.learner(ctx, features, s.all, closely, phase)
	}
	if err != nil {
		return f, err
	}
	solution, err := learner.Solve(ctx, trial.Ridge, trial.Linear)
	if err != nil {
		return f, err
	}
	if f.Passes = solution.Passes; solution.Unfinished {
		f.Warnings = append(f.Warnings, fmt.Sprintf("the solver stopped short after %d passes: use a larger ridge, or scale the columns alike.", f.Passes))
	}
	f.Model, err = File(ctx, features, s.all, solution.Linear, s.Spec.Output, s.Logistic)
	if f.Model.Ridge, f.Model.Classes = trial.Ridge, s.classes; s.classes != nil {
		f.Model.Calibration = new(judged.Calibrate(trial.Scores, s.Logistic))
	}
	if err == nil && s.Spec.Variance != "" {
		s.Phase("finding the variance", -1)
		f.Variance, err = Variance(ctx, features, s.all, solution.Linear, f.Model.Rows, trial.Ridge)
	}
	return f, err
}

// try fits the training rows with the given ridge, or else with the best.
func (s solving) try(ctx context.Context, judge *solver.Judge) (solver.Trial, error) {
	ridge, steps := judge.Scale()/solver.RidgeStep, 20
	if s.Ridge != nil {
		ridge, steps = *s.Ridge, 0
	}
	trials, err := solver.Walk(ctx, []*solver.Judge{judge}, ridge, steps)
	if err != nil {
		return solver.Trial{}, err
	}
	return trials[0], nil
}

func (s solving) learner(ctx context.Context, features solver.Features, e solver.Examples, tolerance float64, phase string) (solver.Learner, error) {
	s.Phase(phase, -1)
	if large := e.Len() > (1<<24)/s.Spec.Output; large && s.Logistic {
		tolerance = max(tolerance, 1e-4) // The last digits take hundreds of passes, and change no score.
	}
	exact := s.Solver == Direct || s.Ridge != nil && *s.Ridge == 0
	if landmarks, ok := features.(*solver.Landmarks); ok && exact {
		return landmarks.Direct(ctx, e)
	}
	return features.Learner(ctx, e, solver.Options{
		Logistic: s.Logistic, Direct: s.Solver == Direct, Iterative: s.Solver == Iterative, Tolerance: tolerance, MostPasses: mostPasses,
		Progress: func(done float64) { s.Phase(phase, done) },
	})
}

// File returns the weights of a model on so many features, as its file has them.
func File(ctx context.Context, features solver.Features, e solver.Examples, m solver.Linear, output int, logistic bool) (f modelfile.File, err error) {
	if landmarks, ok := features.(*solver.Landmarks); ok {
		for _, row := range e.Expand(m, output, logistic) {
			f.Folded = append(f.Folded, row[:output])
		}
		m, err = landmarks.Unfold(ctx, m)
	}
	if err == nil {
		f.Rows, f.Logistic = e.Expand(m, output, logistic), logistic
	}
	return f, err
}
