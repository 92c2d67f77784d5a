package train

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/learning/ridge"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// rounding is the step that keeps a model's predictions clear of the rounding of its precision.
//
// A wide kernel with a small ridge has huge weights that cancel, and so magnify the rounding of its values.
// float64 cures that, but is slower and changes the types of the generated code, so it is the last resort.
type rounding struct{ *search }

// noise returns about how far rounding changes the predictions of a model: as a share of the labels' spread, so that
// their offset cannot hide it, or for classes of the scores. rows are the model, as it is compiled.
func (s rounding) noise(tree sketch.Sketch, rows [][]float64) (share float64) {
	changes := make([]float64, len(s.labels.Values))
	if h, folded := tree.Head().(sketch.Folded); folded {
		noise := fold.Noise(h, rows)
		if noise > fold.MostNoise {
			return math.Inf(1)
		}
		if s.labels.Classes != nil {
			return noise
		}
		changes, _ = fold.Rounding(h, rows)
	}
	for t, labels := range s.labels.Values {
		if slices.Min(labels) < slices.Max(labels) {
			mean, spread := stat.PopMeanStdDev(labels, nil)
			share = max(share, math.Hypot(changes[t], fold.Roundoff(tree)*mean)/spread)
		}
	}
	return share
}

// isTolerable reports whether some noise is too little to give up float32 for. The root of a regression's mse is its error over the labels' spread.
func (s rounding) isTolerable(noise float64, c *candidate) bool {
	const unnoticed = 1e-3
	return noise <= unnoticed || s.labels.Classes == nil && noise <= math.Sqrt(c.meanError)/30
}

// lessen returns c, unless its rounding is not tolerable and a model that is as good has less.
func (s rounding) lessen(ctx context.Context, c *candidate) (*candidate, error) {
	const mostSteps, margin = 4, 2 // A model of all rows may have larger weights.
	if c.linear || c.Method != byLandmarks || s.Ridge > 0 || s.costs.work(c.trial) > rivalWork {
		return c, nil
	}
	for next, step := c, 0; isNear(next, c); step++ {
		f := next.fits[0]
		resolved, err := s.catalog.sketcherOf(next.setting, f.geometry, next.size, f.points)
		if err != nil {
			return nil, err
		}
		if s.isTolerable(margin*s.noise(resolved.Tree(), f.Rows(len(s.labels.Classes), next.fittedLoss().Link())), next) {
			return next, nil
		}
		if step == mostSteps {
			break
		}
		if next, err = s.tryMoreRidge(ctx, next.trial); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// tryMoreRidge returns the better of a trial with more ridge, and one with a narrower kernel and more ridge still.
func (s rounding) tryMoreRidge(ctx context.Context, t trial) (*candidate, error) {
	t.ridge, t.steps = t.ridge*ridge.Step, 0
	c, err := s.lab.try(ctx, t)
	if err != nil {
		return nil, err
	}
	t.ridge, t.widen = t.ridge*ridge.Step, t.widen/1.5
	narrower, err := s.lab.try(ctx, t)
	if err != nil || narrower.meanError < c.meanError {
		return narrower, err
	}
	return c, nil
}

// check widens the precision of a finished model whose rounding is not tolerable, and warns of any that its score hides.
func (s rounding) check(r *Result, c *candidate) (err error) {
	tree, weights := r.Spec.Tree(), r.model.Weights
	noise := s.noise(tree, sketch.VisitHead(tree.Head(),
		func(sketch.Linear) [][]float64 { return weights.Rows },
		func(h sketch.Folded) [][]float64 { return fold.Model(h, weights) },
		func(sketch.Codes) [][]float64 { return weights.Rows }))
	tolerable := s.isTolerable(noise, c)
	if !tolerable && s.Keys.Precision == "" {
		s.Note("rounding to float32 would add to the model's error, so the precision is float64")
		r.Spec.Precision = spec.Float64
		r.Spec, err = r.Spec.Resolve()
		return err
	}
	if tolerable && (s.labels.Classes != nil || noise <= max(1e-5, math.Sqrt(c.meanError)/4)) {
		return nil
	}
	wayOut := "-precision float64"
	if r.Spec.Precision == spec.Float64 {
		wayOut = "a larger -ridge, or labels with less of an offset"
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("rounding to %s adds to the compiled model's error, which -test measures and the held-out score does not: "+
		"to be rid of it, give %s.", r.Spec.Precision, wayOut))
	return nil
}
