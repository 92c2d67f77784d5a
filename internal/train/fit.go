// Package train joins data files, compiled sketchers and package learn, for the
// commands fit and predict. The process's first sketcher is the one that is used.
package train

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// Task is what the labels are.
type Task string

// The tasks.
const (
	Classify Task = "classify"
	Regress  Task = "regress"
)

// Fit trains on every row. An empty task is told from the labels, and a nil ridge is chosen.
func Fit(ctx context.Context, p *runner.Process, r *data.Reader, task Task, ridge *float64, progress func(rows int)) (*learn.Model, error) {
	if p.Specs[0].Precision == spec.Float32 {
		return fit[float32](ctx, p, r, task, ridge, progress)
	}
	return fit[float64](ctx, p, r, task, ridge, progress)
}

func fit[T runner.Float](ctx context.Context, p *runner.Process, r *data.Reader, task Task, ridge *float64, progress func(int)) (m *learn.Model, err error) {
	learner := learn.NewRidge(identity[T](p))
	err = eachFeatures(ctx, p, r, progress, func(b *runner.Block[T], z []T) (err error) {
		if task == "" {
			if task, err = taskOf(b.Labels); err != nil {
				return fmt.Errorf("%s: %w", r.Name, err)
			}
		}
		if task == Classify {
			return learner.AddClasses(z, b.Labels)
		}
		y, err := numbers(b)
		if err != nil {
			return err
		}
		return learner.Add(z, y)
	})
	switch {
	case err != nil:
		return nil, err
	case ridge != nil:
		m, err = learner.Solve(*ridge)
	default:
		m, err = learner.Fit()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	return m, nil
}

func taskOf(labels []string) (Task, error) {
	has := func(kind func(v float64, number bool) bool) bool {
		return slices.ContainsFunc(labels, func(label string) bool { return kind(data.Number(label)) })
	}
	text, fractions := has(func(_ float64, number bool) bool { return !number }), has(func(v float64, number bool) bool { return number && v != math.Round(v) })
	switch {
	case text && !fractions:
		return Classify, nil
	case fractions:
		return Regress, nil
	}
	return "", fmt.Errorf("its labels, such as %s, are whole numbers, so it is ambiguous whether they are classes: give -task classify or -task regress", labels[0])
}

func numbers[T runner.Float](b *runner.Block[T]) ([]float64, error) {
	y := make([]float64, b.Len())
	for i, label := range b.Labels {
		var ok bool
		if y[i], ok = data.Number(label); !ok {
			return nil, fmt.Errorf("%s: row %d: the label %.40q is not a finite number: mend it, or use -task classify", b.Source, b.Lines[i], label)
		}
	}
	return y, nil
}

func identity[T runner.Float](p *runner.Process) learn.Sketcher[T] {
	return learn.Identity[T](p.Specs[0].Output, p.Specs[0].Fingerprint())
}

func eachFeatures[T runner.Float](ctx context.Context, p *runner.Process, r *data.Reader, progress func(int), use func(*runner.Block[T], []T) error) error {
	sketcher, err := runner.Fastest[T](p, 0, p.Specs[0].Seed)
	if err != nil {
		return err
	}
	rows := 0
	return runner.EachBlock(ctx, r, p.Specs[0], func(b *runner.Block[T]) error {
		z, err := sketcher.Features(b)
		if err != nil {
			return err
		}
		rows += b.Len()
		progress(rows)
		return use(b, z)
	})
}

// Score compares predictions with labels, where the file has them and the model
// is a classifier or has one target.
type Score struct {
	Rows     int      `json:"test_rows,omitempty"`
	Accuracy *float64 `json:"accuracy,omitempty"`
	RMSE     *float64 `json:"rmse,omitempty"`
}

// Predict runs a model on every row, and passes the results to emit unless that is nil.
func Predict(ctx context.Context, p *runner.Process, r *data.Reader, m *learn.Model, progress func(rows int), emit func([]float64)) (Score, error) {
	if p.Specs[0].Precision == spec.Float32 {
		return predict[float32](ctx, p, r, m, progress, emit)
	}
	return predict[float64](ctx, p, r, m, progress, emit)
}

func predict[T runner.Float](ctx context.Context, p *runner.Process, r *data.Reader, m *learn.Model, progress func(int), emit func([]float64)) (Score, error) {
	var rows int
	var right, missed float64
	measured := r.Labelled && m.Classes == nil && len(m.Weights) == 1
	err := eachFeatures(ctx, p, r, progress, func(b *runner.Block[T], z []T) error {
		all, err := learn.Predict(m, identity[T](p), z)
		var y []float64
		if err == nil && measured {
			if y, err = numbers(b); err != nil && m.Fingerprint == "" { // It may be another library's classifier.
				measured, err = false, nil
			}
		}
		if err != nil {
			return err
		}
		for i, values := range all {
			if rows++; emit != nil {
				emit(values)
			}
			if measured {
				missed = math.Hypot(missed, values[0]-y[i])
			} else if m.Classes != nil && sameClass(m.Class(values), b.Labels[i]) {
				right++
			}
		}
		return nil
	})
	accuracy, rmse := right/float64(rows), missed/math.Sqrt(float64(rows))
	switch {
	case measured:
		return Score{Rows: rows, RMSE: &rmse}, err
	case r.Labelled && m.Classes != nil:
		return Score{Rows: rows, Accuracy: &accuracy}, err
	}
	return Score{}, err
}

// sameClass lets another file spell a number its own way, as 1.0 or +1.
func sameClass(a, b string) bool {
	x, isNumber := data.Number(a)
	y, alsoNumber := data.Number(b)
	return a == b || isNumber && alsoNumber && x == y
}
