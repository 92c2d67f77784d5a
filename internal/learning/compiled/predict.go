package compiled

import (
	"context"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A Prediction runs the model of a spec on every row of a file.
type Prediction struct {
	Spec  spec.Spec
	Model modelfile.File // that the spec's key weights names
	Data  *data.Reader
	score.Asked

	Emit     func(predictions []float64) // if it is set, it gets each row's predictions
	Bounds   bool                        // those are followed by the low and the high end of the model's interval
	Progress func(rows int)
}

// predicted is told the predictions for each row, in order. The row has its inputs only if the model has an interval.
type predicted func(row data.Row, predictions []float64) error

// mostCompiled is the most weights that are compiled just to predict. More take the compiler minutes and gigabytes.
const mostCompiled = 1 << 23

// Run returns the score on any labels. It runs the generated code, or where that cannot be built it sums in float64, with a warning.
func (p Prediction) Run(ctx context.Context) (score.Score, error) {
	scorer, err := score.ForFile(p.Model, p.Data, p.Asked)
	if err != nil {
		return score.Score{}, err
	}
	err = sketch.VisitHead(p.Spec.Tree().Head(),
		func(sketch.Linear) error { return nil },
		func(h sketch.Folded) error { return fold.Check(h, p.Model) },
		func(sketch.Codes) error { return nil })
	if err != nil {
		return score.Score{}, fmt.Errorf("%s: weights %s %w", p.Spec.Place("weights"), p.Spec.Weights, err)
	}
	rows, room := 0, []float64(nil)
	if p.Model.Interval != nil {
		room = make([]float64, p.Spec.InputDim())
	}
	use := func(row data.Row, predictions []float64) (err error) {
		if p.Model.Interval != nil {
			low, high := p.Model.Bounds(predictions[0], row.Dense(room))
			predictions = append(predictions, p.rounded(low), p.rounded(high))
		}
		if slices.ContainsFunc(predictions, func(v float64) bool { return v-v != 0 }) {
			return fmt.Errorf("%s: row %d: its prediction overflows: scale the data down, or set normalize: true", p.Data.Name, row.Line)
		}
		if row.Label != "" || p.Data.Sparse {
			err = scorer.Add(predictions, row)
		}
		if !p.Bounds {
			predictions = predictions[:len(p.Model.Rows)]
		}
		if err == nil && p.Emit != nil {
			p.Emit(predictions)
		}
		if rows++; rows%256 == 0 {
			p.Progress(rows)
		}
		return err
	}

	var doubts []string
	program, err := p.build(ctx)
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case err != nil:
		doubts = append(doubts, fmt.Sprintf("these predictions are summed in float64, and the compiled model's may differ, as it was not built: %v.", err))
		err = p.sum(ctx, use)
	case p.Spec.Precision == spec.Float32:
		err = run[float32](ctx, p, program, use)
	default:
		err = run[float64](ctx, p, program, use)
	}
	if err != nil {
		return score.Score{}, err
	}
	result := scorer.Score()
	result.Warnings = slices.Concat(doubts, p.Data.Warnings(), p.Data.Oddities(), result.Warnings)
	return result, nil
}

func (p Prediction) rounded(x float64) float64 {
	if p.Spec.Precision == spec.Float32 {
		return float64(float32(x))
	}
	return x
}

func (p Prediction) build(ctx context.Context) (*runner.Program, error) {
	if numbers := len(p.Model.Rows) * p.Spec.Output; numbers > mostCompiled {
		return nil, fmt.Errorf("its %d weights are too many to compile quickly", numbers)
	}
	p.Spec.Variance = ""
	return runner.Build(ctx, []spec.Spec{p.Spec}, runner.Options{Weights: true})
}

func run[T runner.Float](ctx context.Context, p Prediction, program *runner.Program, use predicted) error {
	return program.With(ctx, func(process *runner.Process) error {
		sketcher, err := runner.Fastest[T](process, 0, p.Spec.Seed)
		if err != nil {
			return err
		}
		targets := len(p.Model.Rows)
		return runner.EachBlock(ctx, p.Data, p.Spec, func(b *runner.Block[T]) error {
			all, err := sketcher.Scores(b, targets)
			for i := 0; i < b.Len() && err == nil; i++ {
				predictions := make([]float64, targets)
				linalg.Convert(predictions, all[i*targets:])
				row := b.Labelled(i)
				if p.Model.Interval != nil {
					inputs := b.Inputs(i)
					row.Index, row.Value = inputs.Index, inputs.Value
				}
				err = use(row, predictions)
			}
			return err
		})
	})
}

// sum predicts from the features, without compiling the weights.
func (p Prediction) sum(ctx context.Context, use predicted) error {
	features, err := Features(ctx, p.Spec, p.Data.Name, nil)
	if err != nil {
		return err
	}
	defer features.Close()
	m, err := fit.LinearOf(ctx, features, p.Model)
	if err != nil {
		return err
	}
	return dataset.EachBlock(p.Data, len(m.Weights), func(block dataset.InMemory) error {
		scores, err := m.Scores(ctx, features.Values(block))
		for i := 0; i < len(block) && err == nil; i++ {
			predictions := make([]float64, len(scores))
			for t := range scores {
				predictions[t] = p.Model.Link(t).Predict(scores[t][i] + p.Model.Direct.At(t, block[i].Value))
			}
			err = use(block[i], predictions)
		}
		return err
	})
}
