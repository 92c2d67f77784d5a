package fit

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// This file fits with the direct solver of package learn.

// features stands for the sketcher in package learn, which is given features and not rows.
func features[T runner.Float](s spec.Spec) learn.Sketcher[T] {
	return learn.Identity[T](s.Output, s.Fingerprint())
}

func eachBlock[T runner.Float](ctx context.Context, p Pass, use func(b *runner.Block[T], features []T) error) error {
	sketcher, err := runner.Fastest[T](p.Process, 0, p.Spec.Seed)
	if err != nil {
		return err
	}
	rows := 0
	return runner.EachBlock(ctx, p.Data, p.Spec, func(b *runner.Block[T]) error {
		z, err := sketcher.Features(b)
		if err != nil {
			return err
		}
		rows += b.Len()
		p.Progress(rows)
		return use(b, z)
	})
}

// fitStream takes each row once, as it is read.
func fitStream[T runner.Float](ctx context.Context, p Pass, o Options, labels *Labels) (Fitted, error) {
	learner, rows := learn.NewRidge(features[T](p.Spec)), 0
	err := eachBlock(ctx, p, func(b *runner.Block[T], z []T) error {
		rows += b.Len()
		classes, targets, err := labels.read(b.Labels, b.More, b.Lines)
		switch {
		case err != nil:
			return err
		case classes == nil:
			return learner.Add(z, targets)
		}
		if err := p.checkSize(len(labels.classes)); err != nil {
			return err
		}
		return learner.AddClasses(z, classes)
	})
	if err == nil {
		err = labels.check()
	}
	if err != nil {
		return Fitted{}, err
	}
	return solveDirectly(p, o, learner, rows)
}

// fitFew is fitStream for rows that have been read.
func fitFew[T runner.Float](p Pass, o Options, e solver.Examples, classes []string) (Fitted, error) {
	sketcher, err := runner.Fastest[T](p.Process, 0, p.Spec.Seed)
	learner, read, block := learn.NewRidge(features[T](p.Spec)), e.Reader(), &runner.Block[T]{Source: p.Data.Name}
	for first, most := 0, max(1, (1<<21)/p.Spec.Output); first < e.Len() && err == nil; first += most {
		var names []string
		var targets []float64
		block.Reset()
		for i := first; i < min(first+most, e.Len()); i++ {
			row, err := read(i)
			if err != nil {
				return Fitted{}, err
			}
			if block.Add(row); classes != nil {
				names = append(names, classes[e.Class[i]])
			}
			for _, values := range e.Values {
				targets = append(targets, values[i])
			}
		}
		var z []T
		switch z, err = sketcher.Features(block); {
		case err != nil:
		case classes == nil:
			err = learner.Add(z, targets)
		default:
			err = learner.AddClasses(z, names)
		}
	}
	if err != nil {
		return Fitted{}, err
	}
	return solveDirectly(p, o, learner, e.Len())
}

func solveDirectly[T runner.Float](p Pass, o Options, learner *learn.Ridge[T], rows int) (f Fitted, err error) {
	factorings := 3 // for the model, its score and its probabilities
	if o.Ridge == nil {
		factorings += 8
	}
	defer o.whileFactoring("solving", min(rows, p.Spec.Output), factorings)()
	var m *learn.Model
	if o.Ridge != nil {
		m, err = learner.Solve(*o.Ridge)
	} else {
		m, err = learner.Fit()
	}
	if err != nil {
		return Fitted{}, fmt.Errorf("%s: %w", p.Data.Name, err)
	}
	f.HeldOut, err = learner.Validate(m.Ridge)
	if err == nil && m.Classes != nil {
		err = learner.Calibrate(m)
	}
	if err != nil { // Without the held-out rows, a system can be singular at ridge 0.
		f.Warnings = append(f.Warnings, fmt.Sprintf("there is no held-out score: %v.", err))
	}
	f.Model = modelfile.File{Rows: m.Weights, About: modelfile.About{Classes: m.Classes, Ridge: m.Ridge, Calibration: m.Calibration}}
	return f, nil
}
