package train

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/landmarks"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/spec"
)

// open returns the feature map of a trial on one fold, to be closed. Unless f has its landmarks already, they are picked among the rows at index.
func (l *lab) open(ctx context.Context, t trial, f *fitted, fold int, index []int) (feature.Map, error) {
	if !t.hasLandmarks() {
		sketcher, err := l.catalog.sketcherOf(t.setting, f.geometry, t.size, nil) // The rows are prepared here, so all folds share one build.
		if err != nil {
			return nil, err
		}
		return compiled.Features(ctx, sketcher, l.table.Source, nil)
	}
	if l.last.has(*f) {
		return l.last.landmarks, nil
	}
	kernel, err := l.catalog.kernelOf(t.setting, f.geometry)
	if err != nil {
		return nil, err
	}
	m := &feature.Landmarks{Kernel: kernel, Points: f.points, Shares: f.shares}
	if f.points == nil && f.moved != nil {
		m.Points = f.moved.Points
	}
	if m.Points == nil {
		p := landmarks.Picker{
			Rows: l.examples(f.geometry, index).Rows, Inputs: l.inputs(f.geometry), Kernel: kernel, Seed: l.Keys.Seed,
			Wide: l.Keys.Precision == spec.Float64, Exact: l.Keys.Output == t.size,
		}
		if m, err = l.pick(ctx, t, p, fold, index); err != nil {
			return nil, err
		}
	}
	f.points, f.shares = m.Points, m.Shares
	return m, nil
}

func (l *lab) pick(ctx context.Context, t trial, p landmarks.Picker, fold int, index []int) (*feature.Landmarks, error) {
	switch {
	case t.Landmarks != "":
		given, err := t.Resolve()
		if err != nil {
			return nil, err
		}
		return &feature.Landmarks{Kernel: p.Kernel, Points: compiled.Landmarks(given).Points}, nil
	case t.linear && t.size == p.Inputs:
		identity := linalg.NewVectors(p.Inputs, p.Inputs)
		for i := range identity {
			identity[i][i] = 1
		}
		return &feature.Landmarks{Kernel: p.Kernel, Points: identity}, nil
	case t.size >= len(index):
	case t.pick == KMeans:
		return p.KMeans(ctx, t.size)
	case t.pick == Leverage:
		return p.Leverage(ctx, t.size, cmp.Or(t.ridge/l.labels.MeanWeight(), t.view.folds[0].ridge))
	case t.pick == Errors && t.guide != nil:
		weights, err := l.errorWeights(ctx, t.guide, fold, index)
		if err != nil {
			return nil, err
		}
		return p.Weighted(t.size, weights)
	}
	return p.Uniform(t.size)
}

// errorWeights says how much each row would add as a landmark. The exact model is a sum over all rows, each weighed by its error.
func (l *lab) errorWeights(ctx context.Context, guide *candidate, fold int, index []int) ([]float64, error) {
	f := guide.fits[fold]
	m, err := l.open(ctx, guide.trial, &f, fold, index)
	if err != nil {
		return nil, err
	}
	defer m.Close()
	weights, err := lossesOf(ctx, guide, f, m, l.examples(f.geometry, index))
	floor := stat.Mean(weights, nil)/20 + math.SmallestNonzeroFloat32 // Every region needs some.
	for i, loss := range weights {
		weights[i] = math.Sqrt(loss + floor)
	}
	return weights, err
}

// lossesOf returns the loss of each example under one fit of a candidate, whose map is m.
func lossesOf(ctx context.Context, c *candidate, f fitted, m feature.Map, examples dataset.Set) ([]float64, error) {
	scores, err := f.Scores(ctx, m.Values(examples.Rows))
	examples.AddOffsets(scores)
	return score.Scored{Labels: examples.Labels, Scores: scores, Loss: c.fittedLoss()}.Losses(), err
}

// scoresOf returns those that a fit of a trial gives the rows at some places, without any tables.
func (l *lab) scoresOf(ctx context.Context, t trial, f fitted, index []int) (linalg.Vectors, error) {
	m, err := l.open(ctx, t, &f, 0, index)
	if err != nil {
		return nil, err
	}
	defer m.Close()
	examples := l.examples(f.geometry, index)
	scores, err := f.Scores(ctx, m.Values(examples.Rows))
	return examples.AddOffsets(scores), err
}
