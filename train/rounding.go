package train

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data/solve"
	"github.com/sketchgen/sketchgen/spec"
)

// A wide kernel with a small ridge has huge weights that cancel, and so magnify the rounding of its values.
// float64 cures that, but is slower and changes the types of the generated code, so it is the last resort.

// isTolerable reports whether rounding that changes a prediction by some share of its size adds nothing to a model's error.
func (s *search) isTolerable(noise, score float64) bool {
	const unnoticed = 1e-3
	return noise <= unnoticed || s.classes == nil && noise*s.constantScore() <= score/30 && noise <= fold.MostNoise
}

// steadied returns c, unless its rounding is not tolerable and a model that is as good has less.
func (s *search) steadied(ctx context.Context, c *candidate) (*candidate, error) {
	const mostSteps, margin = 4, 2 // A model of all rows may have larger weights.
	if c.linear || c.Method != byLandmarks || s.Ridge > 0 || s.trialWork(c.trial) > rivalWork {
		return c, nil
	}
	for next, step := c, 0; isNear(next, c); step++ {
		f := next.fits[0]
		resolved, err := s.specOf(next.setting, f.geometry, next.size, f.points)
		if err != nil {
			return nil, err
		}
		if s.isTolerable(margin*fold.Noise(resolved.Tree(), s.all.Expand(f.Linear, len(f.points), next.logistic)), next.score) {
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
	t.ridge, t.steps = t.ridge*solve.RidgeStep, 0
	c, err := s.try(ctx, t)
	if err != nil {
		return nil, err
	}
	t.ridge, t.widen = t.ridge*solve.RidgeStep, t.widen/1.5
	narrower, err := s.try(ctx, t)
	if err != nil || narrower.loss < c.loss {
		return narrower, err
	}
	return c, nil
}

// checkRounding widens the precision of a finished model whose rounding is not tolerable.
func (s *search) checkRounding(r *Result) (err error) {
	switch noise := fold.Noise(r.Spec.Tree(), fold.Model(r.Spec.Tree(), r.model)); {
	case s.isTolerable(noise, r.Score):
	case s.Keys.Precision == "":
		s.Note("the model's weights cancel too much for float32, so the precision is float64")
		r.Spec.Precision = spec.Float64
		r.Spec, err = r.Spec.Resolve()
	default:
		r.Warnings = append(r.Warnings, fmt.Sprintf("rounding to %s changes a prediction by about %.2g%%: give a larger -ridge, or leave -precision out.",
			r.Spec.Precision, 100*noise))
	}
	return err
}
