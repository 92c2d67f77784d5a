package fit

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// Accumulate adds every row to an accumulator of features. The labels are of the kind
// that a trained model has, and its classes keep their names however a row spells them.
func (p Pass) Accumulate(ctx context.Context, trained modelfile.File, sums *learn.Accumulator[float64]) error {
	if !p.Data.Labelled {
		return Unlabelled(p.Data)
	}
	if err := labelsInOrder(trained, p.Data); err != nil {
		return err
	}
	known := prepare.NewMatcher(trained.Classes, true)
	add := func(row data.Row, z []float64) error {
		if trained.Classes != nil {
			class := classKey(row.Label)
			if k, found := known.Find(row.Label); found {
				class = trained.Classes[k]
			}
			return sums.AddClasses(z, []string{class})
		}
		targets, err := targetsOf(p.Data.Name, []string{row.Label}, [][]string{row.More}, []int{row.Line})
		if err == nil && len(targets) != len(trained.Rows) {
			err = fmt.Errorf("%s: it has %d labels for each row, but the model predicts %d: give one column for each", p.Data.Name, len(targets), len(trained.Rows))
		}
		if err != nil {
			return err
		}
		return sums.Add(z, targets)
	}
	switch landmarks := LandmarksOf(p.Spec); {
	case landmarks != nil:
		return p.eachHeld(1, func(block heldRows) error {
			return landmarks.Each(ctx, block, func(i int, z []float64) error { return add(block[i], z) })
		})
	case p.Spec.Precision == spec.Float32:
		return accumulate[float32](ctx, p, add)
	}
	return accumulate[float64](ctx, p, add)
}

func accumulate[T runner.Float](ctx context.Context, p Pass, add func(data.Row, []float64) error) error {
	wide := make([]float64, p.Spec.Output)
	return eachBlock(ctx, p, func(b *runner.Block[T], z []T) (err error) {
		for i := 0; i < b.Len() && err == nil; i++ {
			for k := range wide {
				wide[k] = float64(z[i*len(wide)+k])
			}
			err = add(b.Labelled(i), wide)
		}
		return err
	})
}

// Fold returns the weights of the kernel values, for the rows of a model file. It returns nil if there are no landmarks.
func Fold(ctx context.Context, landmarks *solver.Landmarks, rows [][]float64) (folded [][]float64, err error) {
	if landmarks == nil {
		return nil, nil
	}
	m, err := landmarks.Fold(ctx, solver.Linear{Weights: rows})
	for _, w := range m.Weights {
		folded = append(folded, w[:len(landmarks.Points)])
	}
	return folded, err
}
