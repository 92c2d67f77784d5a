package shards

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// Ask returns the combined answers of all files to a question.
type Ask func(ctx context.Context, question []byte) ([]byte, error)

func (ask Ask) about(ctx context.Context, q question) (a answer, err error) {
	encoded, err := ask(ctx, encode(q))
	if err == nil && len(encoded) > 0 {
		err = decode(encoded, &a)
	}
	return a, err
}

// mostSummed is the number of features up to which sums are sent, which then take 64 MiB.
const mostSummed = modelfile.MaxVariance

// Fit fits the model, and saves it.
func (j *Job) Fit(ctx context.Context, path string, ridge float64, ask Ask) (warnings []string, err error) {
	if j.Trained.Loss() != loss.Squared || j.Spec.Output > mostSummed {
		return j.iterate(ctx, path, ridge, ask)
	}
	a, err := ask.about(ctx, question{Topic: sumsTopic})
	if err != nil {
		return nil, err
	}
	return j.solveSums(ctx, path, ridge, [][]byte{a.Sums}, a.Negative, ask)
}

// CheckSums refuses a model that sums alone cannot give.
func (j *Job) CheckSums() error {
	if j.Spec.Variance != "" {
		return fmt.Errorf("%s: sums give no variance, and its file would not match the new weights: remove the key, or use Refit.Fit", j.Spec.Place("variance"))
	}
	return nil
}

// SolveSums saves the model of some sums. They do not show whether a label was negative, so its predictions may be.
func (j *Job) SolveSums(ctx context.Context, path string, ridge float64, stored [][]byte) error {
	_, err := j.solveSums(ctx, path, ridge, stored, true, nil)
	return err
}

// solveSums asks only for the sake of a variance.
func (j *Job) solveSums(ctx context.Context, path string, ridge float64, stored [][]byte, negative bool, ask Ask) (warnings []string, err error) {
	sums, err := j.merged(stored)
	if err = cmp.Or(err, checkRidge(ridge)); err != nil {
		return nil, err
	}
	solution, err := sums.Solve(ctx, ridge, solver.Linear{})
	if err != nil {
		return nil, err
	}
	features := compiled.Weighed(j.Spec)
	u, err := features.Whitening(ctx)
	if err != nil {
		return nil, err
	}
	u.Divide(solution.Weights...)
	classes, _ := sums.Classes() // Solve has sorted them.
	if j.Trained.Loss() != loss.Squared {
		classes = j.Trained.Classes
	}
	m, err := fit.NewModel(ctx, features, solution.Linear, j.about(classes, ridge, negative))
	if err == nil && j.Spec.Variance != "" {
		var a answer
		if a, err = ask.about(ctx, question{Topic: missedTopic, Model: solution.Linear}); err == nil {
			err = m.AddVariance(ctx, sums, nil, a.Missed)
		}
	}
	if err != nil {
		return nil, err
	}
	return j.newClasses(classes), m.Save(path, j.Spec.Path("variance"))
}

// newClasses warns of those that the trained model lacks. No one file shows whether such a label is a slip.
func (j *Job) newClasses(classes []string) []string {
	added := slices.DeleteFunc(slices.Clone(classes), func(c string) bool { return slices.Contains(j.Trained.Classes, c) })
	if len(added) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the files have classes that the trained model lacks: %.300s. If those are slips, correct them and fit again.", quote.List(added, 40, ", "))}
}

func checkRidge(ridge float64) error {
	if !(ridge >= 0) || math.IsInf(ridge, 0) {
		return fmt.Errorf("the ridge is %v: use a positive number", ridge)
	}
	return nil
}

// about describes the new model. negative says that its labels may be so, whatever the trained model's were.
func (j *Job) about(classes []string, ridge float64, negative bool) modelfile.About {
	about := j.Trained.About
	about.Classes, about.Ridge, about.Balance = classes, ridge, nil
	about.Direct = about.Direct.Reclassed(j.Trained.Classes, classes)
	if negative {
		about.NonNegative = nil
	}
	for i := 0; i < len(classes) && j.Trained.Balance != nil; i++ {
		about.Balance = append(about.Balance, 1)
		if old := slices.Index(j.Trained.Classes, classes[i]); old >= 0 {
			about.Balance[i] = j.Trained.Balance[old]
		}
	}
	return about
}

// iterate fits by a question for each pass.
func (j *Job) iterate(ctx context.Context, path string, ridge float64, ask Ask) (warnings []string, err error) {
	if err := checkRidge(ridge); err != nil || ridge == 0 || j.Spec.Variance != "" {
		return nil, cmp.Or(err, errors.New("this model is fitted by passes, which need a ridge above 0 and give no variance"))
	}
	a, err := ask.about(ctx, question{Topic: censusTopic})
	if err != nil {
		return nil, err
	}
	rows, classes, err := j.describe(a.Census)
	if err != nil {
		return nil, err
	}
	rows.Objective = func(ctx context.Context, m solver.Linear) (solver.Gradient, error) {
		a, err := ask.about(ctx, question{gradientTopic, classes, m})
		if err == nil && a.Gradient.Weights == nil {
			err = solver.ErrNoRows
		}
		return a.Gradient, err
	}
	features, err := compiled.Features(ctx, j.Spec, "a sample of the rows", j.built)
	if err != nil {
		return nil, err
	}
	defer features.Close()
	s, err := solver.NewElsewhere(ctx, features, rows, fit.Closely(j.Trained.Loss(), rows.Rows, j.Spec.Output))
	if err != nil {
		return nil, err
	}
	start, err := j.start(ctx, features, classes)
	if err != nil {
		return nil, err
	}
	solution, err := s.Solve(ctx, ridge, start)
	if err != nil {
		return nil, err
	}
	m, err := fit.NewModel(ctx, features, solution.Linear, j.about(classes, ridge, a.Negative))
	if err != nil {
		return nil, err
	}
	return append(j.newClasses(classes), fit.Warnings(solution)...), m.Save(path, "")
}

// describe returns what a census shows, and the classes in the order of a model.
func (j *Job) describe(c census) (rows solver.Elsewhere, classes []string, err error) {
	if c.Rows == 0 {
		return rows, nil, solver.ErrNoRows
	}
	var sample dataset.InMemory
	for _, s := range c.Sample {
		if len(s.Row.Value) == 0 { // It is sparse, but its empty slices have arrived as nil.
			s.Row.Index = []int32{}
		}
		sample = append(sample, s.Row)
	}
	floats.Scale(1/c.Weight, c.Totals)
	rows = solver.Elsewhere{Rows: c.Rows, Sample: sample, Mean: c.Totals[:j.Spec.Output], TargetMeans: c.Totals[j.Spec.Output:]}
	if j.Trained.Classes != nil {
		classes, err = modelfile.SortClasses(slices.Collect(maps.Keys(c.Classes)))
		rows.Classes, rows.TargetMeans = true, make([]float64, dataset.Labels{Classes: classes}.Targets())
	}
	return rows, classes, err
}

// start returns the trained model as a first guess, unless the classes have changed.
func (j *Job) start(ctx context.Context, features feature.Map, classes []string) (solver.Linear, error) {
	if !slices.Equal(classes, j.Trained.Classes) {
		return solver.Linear{}, nil
	}
	m, err := fit.LinearOf(ctx, features, j.Trained)
	if len(classes) == 2 { // The solver has only the second class, before it is mirrored.
		factor := 1 / j.Trained.Loss().Link().Mirror([]float64{1})[1][0]
		m = solver.Linear{Weights: m.Weights[1:].Clone(), Intercepts: []float64{factor * m.Intercepts[1]}}
		m.Weights.Scale(factor)
	}
	return m, err
}
