package fit

import (
	"context"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// HasSlopes reports whether a model of some labels can have a [modelfile.Trend], whose line is fitted by least squares.
func HasSlopes(labels dataset.Labels, l loss.Loss) bool {
	return labels.Classes == nil && l == loss.Squared
}

// Slopes returns those of the straight line that some labels follow along the key trend, which one of the columns that made their inputs has.
//
// Far from its landmarks a kernel falls back to the mean, so the line is taken off the labels and added to the predictions.
// Its slope is that of a linear model of all columns, since the others may drift too, and explain a part of the labels' drift.
func Slopes(ctx context.Context, set dataset.Set, columns []prepare.Column) (slopes []float64, err error) {
	const mostRows, mostInputs = 50000, 1024
	time := prepare.TrendInput(columns)
	// Each landmark picks one input. The time's stands for its whole range, in place of the column's other inputs.
	inputs, column := prepare.Inputs(columns), prepare.New(columns).ColumnOf(time)
	picks := linalg.NewVectors(1, inputs)
	picks[0][time] = 1
	for i := 0; i < inputs && inputs <= mostInputs; i++ {
		if i != time && i != prepare.Inputs(columns[:column]) {
			picks = append(picks, make([]float64, inputs))
			picks[len(picks)-1][i] = 1
		}
	}
	const stretch = 100 // which spares the time nearly all of the ridge
	factor := stretch / columns[column].Trend
	set = set.Spread(mostRows)
	set.Rows = dataset.Scaled(set.Rows, time, factor)
	m := &feature.Landmarks{Kernel: linalg.Kernel{Kernel: sketch.Polynomial{Degree: 1, Gamma: 1}}, Points: picks}
	s, err := solver.New(ctx, m, set, solver.Options{Loss: loss.Squared, Method: solver.Direct})
	if err != nil {
		return nil, err
	}
	line, err := s.Solve(ctx, set.MeanWeight(), solver.Linear{})
	for _, weights := range line.Weights {
		slopes = append(slopes, factor*weights[0])
	}
	return slopes, err
}
