package fit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// SchemaOf returns that of the file that a model was fitted to.
func SchemaOf(m modelfile.File) data.Schema {
	return data.Schema{Columns: m.Columns, FirstIndex: m.FirstIndex}
}

// A predicted is told the scores of each row, in order. Only the labels and the line of the row are set.
type predicted func(row data.Row, scores []float64) error

// Predict runs the compiled model of the spec on every row, and passes the results to emit unless that is nil.
// m is the file that the spec's key weights names. It needs no [Pass.Process].
func (p Pass) Predict(ctx context.Context, m modelfile.File, emit func([]float64)) (Score, error) {
	if err := labelsInOrder(m, p.Data); err != nil {
		return Score{}, err
	}
	if err := fold.Check(p.Spec.Tree(), m); err != nil {
		return Score{}, fmt.Errorf("%s: weights %s %w", p.Spec.Place("weights"), p.Spec.Weights, err)
	}
	judge, judged := judgeOf(m, p), 0
	use := func(row data.Row, scores []float64) (err error) {
		if slices.ContainsFunc(scores, func(v float64) bool { return v-v != 0 }) {
			return fmt.Errorf("%s: row %d: its prediction overflows: scale the data down, or set normalize: true", p.Data.Name, row.Line)
		}
		if row.Label != "" || p.Data.Sparse {
			judged++
			err = judge.add(scores, row)
		}
		if err == nil && emit != nil {
			emit(scores)
		}
		return err
	}
	run := predict[float64]
	if p.Spec.Precision == spec.Float32 {
		run = predict[float32]
	}
	doubts, err := run(ctx, p, m, use)
	if err != nil {
		return Score{}, err
	}
	var score Score
	if judged > 0 {
		score = judge.score()
	}
	score.Warnings = slices.Concat(doubts, p.Data.Warnings(), score.Warnings)
	return score, nil
}

// mostCompiled is the most weights that are compiled just to predict. More take the compiler minutes and gigabytes.
const mostCompiled = 1 << 23

// predict runs the generated code. Where that cannot be built, it does its sums in float64, with a warning.
func predict[T runner.Float](ctx context.Context, p Pass, m modelfile.File, use predicted) (warnings []string, err error) {
	p.Spec.Variance = ""
	var program *runner.Program
	if numbers := len(m.Rows) * p.Spec.Output; numbers > mostCompiled {
		err = fmt.Errorf("its %d weights are too many to compile quickly", numbers)
	} else {
		program, err = runner.Build(ctx, []spec.Spec{p.Spec}, runner.Options{Weights: true})
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		warning := fmt.Sprintf("these predictions are summed in float64, and the compiled model's may differ, as it was not built: %v.", err)
		return []string{warning}, predictUncompiled[T](ctx, p, m, use)
	}
	return nil, program.With(ctx, func(process *runner.Process) error {
		sketcher, err := runner.Fastest[T](process, 0, p.Spec.Seed)
		if err != nil {
			return err
		}
		rows, targets := 0, len(m.Rows)
		return runner.EachBlock(ctx, p.Data, p.Spec, func(b *runner.Block[T]) error {
			all, err := sketcher.Scores(b, targets)
			for i := 0; i < b.Len() && err == nil; i++ {
				scores := make([]float64, targets)
				for t := range scores {
					scores[t] = float64(all[i*targets+t])
				}
				err = use(b.Labelled(i), scores)
			}
			rows += b.Len()
			p.Progress(rows)
			return err
		})
	})
}

func predictUncompiled[T runner.Float](ctx context.Context, p Pass, m modelfile.File, use predicted) error {
	if landmarks := LandmarksOf(p.Spec); landmarks != nil {
		return p.predictByLandmarks(ctx, landmarks, m, use)
	}
	return With(ctx, p.Spec, func(process *runner.Process) error {
		p.Process = process
		return eachBlock(ctx, p, func(b *runner.Block[T], z []T) error {
			all, err := learn.Predict(&learn.Model{Weights: m.Rows}, features[T](p.Spec), z)
			for i := 0; i < len(all) && err == nil; i++ {
				err = use(b.Labelled(i), all[i])
			}
			return err
		})
	})
}

func (p Pass) predictByLandmarks(ctx context.Context, landmarks *solver.Landmarks, m modelfile.File, use predicted) (err error) {
	folded := solver.Linear{Weights: m.Folded}
	for _, row := range m.Rows {
		folded.Intercepts = append(folded.Intercepts, row[len(row)-1])
	}
	if m.Folded == nil {
		if folded.Weights, err = Fold(ctx, landmarks, m.Rows); err != nil {
			return err
		}
	}
	return p.eachHeld(len(m.Rows), func(block heldRows) error {
		scores, err := landmarks.Scores(ctx, block, folded)
		for i := 0; i < len(block) && err == nil; i++ {
			values := make([]float64, len(m.Rows))
			for t := range values {
				values[t] = scores[0][t][i]
			}
			err = use(block[i], values)
		}
		return err
	})
}

// heldRows are rows in memory.
type heldRows []data.Row

func (h heldRows) Len() int { return len(h) }

func (h heldRows) Reader() func(int) (data.Row, error) {
	return func(i int) (data.Row, error) { return h[i], nil }
}

// eachHeld passes on the rows of the file in blocks, which leave room for so many numbers for each row.
func (p Pass) eachHeld(numbers int, use func(heldRows) error) error {
	most := max(1, min(4096, (1<<22)/max(p.Spec.InputDim(), numbers)))
	var block heldRows
	for done := 0; ; {
		row, err := p.Data.Next()
		if err == nil {
			block = append(block, row.Clone())
		} else if !errors.Is(err, io.EOF) {
			return err
		}
		if len(block) < most && err == nil {
			continue
		}
		if failure := use(block); failure != nil || err != nil {
			return failure
		}
		done, block = done+len(block), nil
		p.Progress(done)
	}
}
