package fit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/model"
	"github.com/sketchgen/sketchgen/internal/data/solve"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// SchemaOf returns that of the file that a model was fitted to.
func SchemaOf(m model.File) data.Schema {
	return data.Schema{Columns: m.Columns, FirstIndex: m.FirstIndex}
}

// A predicted is told the scores of each row, in order. Only the labels and the line of the row are set.
type predicted func(row data.Row, scores []float64) error

// Predict runs a model on every row, and passes the results to emit unless that is nil.
func (p Pass) Predict(ctx context.Context, m model.File, emit func([]float64)) (Score, error) {
	if err := labelsInOrder(m, p.Data); err != nil {
		return Score{}, err
	}
	judge := judgeOf(m, p)
	use := func(row data.Row, scores []float64) error {
		if slices.ContainsFunc(scores, func(v float64) bool { return v-v != 0 }) {
			return fmt.Errorf("%s: row %d: its prediction overflows: scale the data down, or set normalize: true", p.Data.Name, row.Line)
		}
		err := judge.add(scores, row)
		if err == nil && emit != nil {
			emit(scores)
		}
		return err
	}
	var err error
	switch landmarks := LandmarksOf(p.Spec); {
	case landmarks != nil:
		err = p.predictByLandmarks(ctx, landmarks, m, use)
	case p.Spec.Precision == spec.Float32:
		err = predict[float32](ctx, p, m, use)
	default:
		err = predict[float64](ctx, p, m, use)
	}
	if err != nil {
		return Score{}, err
	}
	return judge.score(), nil
}

func predict[T runner.Float](ctx context.Context, p Pass, m model.File, use predicted) error {
	return eachBlock(ctx, p, func(b *runner.Block[T], z []T) error {
		all, err := learn.Predict(&learn.Model{Weights: m.Rows}, features[T](p.Spec), z)
		for i := 0; i < len(all) && err == nil; i++ {
			err = use(b.Labelled(i), all[i])
		}
		return err
	})
}

func (p Pass) predictByLandmarks(ctx context.Context, landmarks *solve.Landmarks, m model.File, use predicted) (err error) {
	folded := solve.Linear{Weights: m.Folded}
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
