package train

import (
	"context"
	"fmt"
	"slices"
)

// comparison is the step that compares preparations and kernels, on small models.
type comparison struct{ *search }

func (s comparison) findLeaders(ctx context.Context) error {
	s.meter.begin("comparing preparations")
	var unweighted *candidate
	families := s.families
	if s.moves() {
		families = families[:1]
	}
	s.leaders = nil
	for _, v := range s.preparations() {
		v, err := s.timeline.timed(ctx, v, s.linear.view.folds[0].timing)
		if err != nil {
			return err
		}
		c, err := s.lab.tryBandwidths(ctx, s.pilot(s.families[0], v), 2, 2)
		if err != nil {
			return err
		}
		if unweighted == nil || !isNear(unweighted, c) {
			unweighted = c
		}
	}
	unweighted, err := s.tryTimings(ctx, unweighted)
	if err != nil {
		return err
	}
	s.unweighted = unweighted
	for k, f := range families {
		s.meter.begin(fmt.Sprintf("weighing the columns for kernel %s", f.Kernel))
		// Weights that fail so many columns once would fail them again.
		futile := k > 0 && s.leaders[0] == unweighted && len(s.table.Columns) > mostOrdinary
		from := unweighted
		if k > 0 && s.viewer.effort == quick { // The weights of one kernel suit the others well enough.
			from, futile = s.leaders[0], true
		}
		leader, err := s.leaderOf(ctx, f, from, !futile)
		if err == nil && leader != from {
			leader, err = s.tryTimings(ctx, leader)
		}
		if err != nil {
			return err
		}
		s.leaders = append(s.leaders, leader)
	}
	slices.SortStableFunc(s.leaders, byError)
	return nil
}

// preparations returns the views that are worth comparing, the fastest first.
func (s comparison) preparations() []*view {
	const fewInputs = 48
	encoded, plain := s.viewer.encoded(), s.catalog.plain
	switch {
	case s.Keys.Input != nil && encoded != nil && s.inputs(encoded.folds[0]) != s.Keys.InputDim():
		encoded = nil
	case !s.ordinary || encoded == nil:
	// Categories with like means may still differ in what other columns do. A descent finds that, and otherwise it takes an input for each.
	case s.moves() || s.inputs(plain.folds[0]) > fewInputs:
		return []*view{encoded}
	}
	return slices.DeleteFunc([]*view{encoded, s.viewer.onOneScale(), plain}, func(v *view) bool { return v == nil })
}

// leaderOf returns the best pilot of a family. plain is the best pilot of some family with no weights for the columns.
func (s comparison) leaderOf(ctx context.Context, f family, plain *candidate, weigh bool) (best *candidate, err error) {
	var views []*view
	if weigh {
		views, err = s.viewer.weighted(ctx, f, plain.view)
	}
	if err != nil {
		return nil, err
	}
	for _, v := range slices.Backward(views) {
		var c *candidate
		if t := s.pilot(f, v); best == nil {
			c, err = s.lab.tryBandwidths(ctx, t, 1.6, 3)
		} else {
			t.widen = best.widen
			c, err = s.lab.try(ctx, t)
		}
		if err != nil {
			return nil, err
		}
		if best == nil || c.meanError < best.meanError {
			best = c
		}
	}
	// Few rows can mislead the weights.
	if best == nil || best.meanError > (1-2*slight)*plain.meanError {
		if plain.Kernel != f.Kernel {
			plain, err = s.lab.tryBandwidths(ctx, s.pilot(f, plain.view), 2, 4)
		}
		if err != nil || best == nil || plain.meanError < best.meanError {
			return plain, err
		}
	}
	return s.tryFewerColumns(ctx, best)
}

// tryFewerColumns returns c, or a model that is as good without its lightest columns.
func (s comparison) tryFewerColumns(ctx context.Context, c *candidate) (*candidate, error) {
	t := c.trial
	t.view = s.viewer.pruned(c.view)
	if t.view == nil {
		return c, nil
	}
	fewer, err := s.lab.try(ctx, t)
	if err == nil && fewer.meanError < (1+negligible/4)*c.meanError {
		return fewer, nil
	}
	return c, err
}
