package train

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A wide kernel with a small ridge has huge weights that cancel, and so magnify the rounding of its values.
// float64 cures that, but is slower and changes the types of the generated code, so it is the last resort.

// noise returns about how far rounding changes the predictions of a model: as a share of the labels' spread, so that
// their offset cannot hide it, or for classes of the scores. folded is the model if it has landmarks, and otherwise nil.
func (s *search) noise(tree sketch.Sketch, folded [][]float64) (share float64) {
	changes := make([]float64, len(s.all.Values))
	if folded != nil {
		noise := fold.Noise(tree, folded)
		if noise > fold.MostNoise {
			return math.Inf(1)
		}
		if s.classes != nil {
			return noise
		}
		changes, _ = fold.Rounding(tree, folded)
	}
	for t, labels := range s.all.Values {
		if slices.Min(labels) < slices.Max(labels) {
			mean, spread := stat.PopMeanStdDev(labels, nil)
			share = max(share, math.Hypot(changes[t], fold.Roundoff(tree)*mean)/spread)
		}
	}
	return share
}

// isTolerable reports whether some noise is too little to give up float32 for. The root of a regression's loss is its error over the labels' spread.
func (s *search) isTolerable(noise float64, c *candidate) bool {
	const unnoticed = 1e-3
	return noise <= unnoticed || s.classes == nil && noise <= math.Sqrt(c.loss)/30
}

// steadied returns c, unless its rounding is not tolerable and a model that is as good has less.
func (s *search) steadied(ctx context.Context, c *candidate) (*candidate, error) {
	const mostSteps, margin = 4, 2 // A model of all rows may have larger weights.
	if c.linear || c.Method != byLandmarks || s.Ridge > 0 || s.trialWork(c.trial) > rivalWork {
		return c, nil
	}
	for next, step := c, 0; isNear(next, c); step++ {
		f := next.fits[0]
		resolved, err := s.sketcherOf(next.setting, f.geometry, next.size, f.points)
		if err != nil {
			return nil, err
		}
		if s.isTolerable(margin*s.noise(resolved.Tree(), s.all.Expand(f.Linear, len(f.points), next.logistic)), next) {
			return next, nil
		}
		if step == mostSteps {
			break
		}
		if next, err = s.trySteadier(ctx, next.trial); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// trySteadier returns the better of a trial with more ridge, and one with a narrower kernel and more ridge still.
func (s *search) trySteadier(ctx context.Context, t trial) (*candidate, error) {
	t.ridge, t.steps = t.ridge*solver.RidgeStep, 0
	c, err := s.try(ctx, t)
	if err != nil {
		return nil, err
	}
	t.ridge, t.widen = t.ridge*solver.RidgeStep, t.widen/1.5
	narrower, err := s.try(ctx, t)
	if err != nil || narrower.loss < c.loss {
		return narrower, err
	}
	return c, nil
}

// checkRounding widens the precision of a finished model whose rounding is not tolerable, and warns of any that its score hides.
func (s *search) checkRounding(r *Result, c *candidate) (err error) {
	var folded [][]float64
	if r.model.Folded != nil {
		folded = fold.Model(r.Spec.Tree(), r.model)
	}
	noise := s.noise(r.Spec.Tree(), folded)
	tolerable := s.isTolerable(noise, c)
	if !tolerable && s.Keys.Precision == "" {
		s.Note("rounding to float32 would add to the model's error, so the precision is float64")
		r.Spec.Precision = spec.Float64
		r.Spec, err = r.Spec.Resolve()
		return err
	}
	if tolerable && (s.classes != nil || noise <= max(1e-5, math.Sqrt(c.loss)/4)) {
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
