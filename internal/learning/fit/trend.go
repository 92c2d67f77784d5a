package fit

import (
	"context"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// HasSlopes reports whether a model of some labels can have a [modelfile.Trend]. Only the squared loss is the same for labels less an offset.
func HasSlopes(labels dataset.Labels, l loss.Loss) bool {
	return labels.Classes == nil && l == loss.Squared
}

// Trend returns the straight line that some labels follow along the key trend of the columns that made their inputs, or nil if none has that key.
//
// Far from its landmarks a kernel falls back to the mean, so the line is taken off the labels and added to the predictions.
// Its slope is that of a linear model of all columns, since the others may drift too, and explain a part of the labels' drift.
func Trend(ctx context.Context, set dataset.Set, columns []prepare.Column) (*modelfile.Trend, error) {
	const mostRows, mostInputs = 50000, 1024
	trend := &modelfile.Trend{Input: prepare.TrendInput(columns)}
	if trend.Input < 0 {
		return nil, nil //nolint:nilnil // No trend is no error.
	}
	// Each landmark picks one input. The time's stands for its whole range, in place of the column's other inputs.
	inputs, column := prepare.Inputs(columns), prepare.New(columns).ColumnOf(trend.Input)
	picks := linalg.NewVectors(1, inputs)
	picks[0][trend.Input] = 1
	for i := 0; i < inputs && inputs <= mostInputs; i++ {
		if i != trend.Input && i != prepare.Inputs(columns[:column]) {
			picks = append(picks, make([]float64, inputs))
			picks[len(picks)-1][i] = 1
		}
	}
	const stretch = 100 // which spares the time nearly all of the ridge
	factor := stretch / columns[column].Trend
	set = set.Spread(mostRows)
	set.Rows = dataset.Scaled(set.Rows, trend.Input, factor)
	m := &feature.Landmarks{Kernel: linalg.Kernel{Kernel: sketch.Polynomial{Degree: 1, Gamma: 1}}, Points: picks}
	s, err := solver.New(ctx, m, set, solver.Options{Loss: loss.Squared, Method: solver.Direct})
	if err != nil {
		return nil, err
	}
	line, err := s.Solve(ctx, set.MeanWeight(), solver.Linear{})
	for _, weights := range line.Weights {
		trend.Slopes = append(trend.Slopes, factor*weights[0])
	}
	return trend, err
}
