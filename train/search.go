package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/relevance"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A search is one run of [Table].
type search struct {
	Options
	deadline time.Time // or zero
	meter    meter

	table   *survey.Table
	leftOut []LeftOut
	labels  *fit.Labels
	all     solver.Examples
	classes []string

	folds []split
	held  solver.Examples // those of all folds, in order
	plain *view

	candidates []*candidate
	linear     *candidate
	kept       *leftovers
	slowdown   float64 // measured time over modelled time
}

// leftovers are the matrices of the last large trial, which spare most of the work of fitting it to all rows.
type leftovers struct {
	of        *candidate
	landmarks *solver.Landmarks // with their factors
	direct    *solver.Direct    // with the sums of its rows, or nil
	unseen    []int             // the other rows
}

const (
	// smallTable is the number of rows up to which each is held out in turn.
	smallTable = 2500
	// pilotSize is that of the models that compare kernels and preparations.
	pilotSize = 8 * linalg.Side
	// mostLandmarks keeps the two factors of the solver within 2 GiB.
	mostLandmarks = 16384
	// fewestFeatures is the smallest size that is tried.
	fewestFeatures = 18
)

// run searches until the search ends, its time is up or ctx ends, and then finishes the best model.
func (s *search) run(ctx context.Context) (*Result, error) {
	s.makeFolds()
	s.plain, s.slowdown = s.fixedView(s.standardised()), 1
	families, err := s.families()
	if err != nil {
		return nil, err
	}
	if f := families[0]; f.Method == byLandmarks && f.Landmarks == "" && f.Output > min(s.all.Len(), sketch.MaxLandmarks) {
		return nil, fmt.Errorf("%s: output %d is more landmarks than the %d that %s can give: use at most that many",
			f.Place("output"), f.Output, min(s.all.Len(), sketch.MaxLandmarks), s.table.Source)
	}
	s.meter.plan(s.plannedWork(families), s.deadline)

	s.meter.begin("a linear model")
	if err := s.tryLinear(ctx); err != nil {
		return nil, err
	}
	searching, cancel := s.within(ctx, 0.75)
	defer cancel()
	err = s.explore(searching, families)
	if ctx.Err() == nil && errors.Is(err, context.DeadlineExceeded) {
		s.Note("the time is up, so the search ends here")
		err = nil
	}
	if err == nil {
		err = s.ensureEligible(ctx, families)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return s.finish(ctx)
}

// within returns a context that ends after a share of the time, if that is bounded.
func (s *search) within(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if s.deadline.IsZero() {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, s.deadline.Add(-time.Duration((1-share)*float64(s.Time))))
}

// explore compares kernels and preparations on small models, and then looks for the best size.
func (s *search) explore(ctx context.Context, families []family) error {
	leaders, err := s.compare(ctx, families)
	if err != nil {
		return err
	}
	if err := s.grow(ctx, leaders); err != nil {
		return err
	}
	if err := s.tryRandomFeatures(ctx); err != nil {
		return err
	}
	return s.shrink(ctx)
}

// pilot returns the small trial of a setting.
func (s *search) pilot(f family, v *view) trial {
	t := trial{setting: setting{family: f, view: v, widen: 1, pick: cmp.Or(s.Pick, Uniform)}, size: pilotSize, steps: 10}
	t.standIn = f.Method != byLandmarks && f.hasLandmarkForm() && !s.hashes()
	if f.Method != byLandmarks && !t.standIn {
		t.size = 1024
		return t
	}
	t.size = min(t.size, s.mostTraining(), cmp.Or(f.Output, t.size))
	for f.Output == 0 && t.size/2 >= fewestFeatures && s.tooSlow(s.landmarkTime(t.size, s.inputs(v.folds[0]))) {
		t.size /= 2
	}
	return t
}

// compare returns the best pilot of each family, the best first.
func (s *search) compare(ctx context.Context, families []family) (leaders []*candidate, err error) {
	s.meter.begin("comparing preparations")
	var unweighted *candidate
	for _, v := range []*view{s.encodedView(), s.sharedView(), s.plain} {
		if v == nil {
			continue
		}
		c, err := s.tryBandwidths(ctx, s.pilot(families[0], v), 2, 2)
		if err != nil {
			return nil, err
		}
		if unweighted == nil || !isNear(unweighted, c) {
			unweighted = c
		}
	}
	for k := 0; k < len(families) && err == nil; k++ {
		s.meter.begin(fmt.Sprintf("weighing the columns for kernel %s", families[k].Kernel))
		var leader *candidate
		// Weights that fail so many columns once would fail them again.
		futile := k > 0 && leaders[0] == unweighted && len(s.table.Columns) > mostCurves
		leader, err = s.leaderOf(ctx, families[k], unweighted, !futile)
		leaders = append(leaders, leader)
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(leaders, byLoss)
	return leaders, nil
}

// leaderOf returns the best pilot of a family. plain is that of some family with no weights for the columns.
func (s *search) leaderOf(ctx context.Context, f family, plain *candidate, weigh bool) (best *candidate, err error) {
	var views []*view
	if weigh {
		views, err = s.learnedViews(ctx, f, plain.view)
	}
	if err != nil {
		return nil, err
	}
	for _, v := range slices.Backward(views) {
		var c *candidate
		if t := s.pilot(f, v); best == nil {
			c, err = s.tryBandwidths(ctx, t, 1.6, 3)
		} else {
			t.widen = best.widen
			c, err = s.try(ctx, t)
		}
		if err != nil {
			return nil, err
		}
		if best == nil || c.loss < best.loss {
			best = c
		}
	}
	// Few rows can mislead the weights.
	if best == nil || best.loss > (1-2*slight)*plain.loss {
		if plain.Kernel != f.Kernel {
			plain, err = s.tryBandwidths(ctx, s.pilot(f, plain.view), 2, 4)
		}
		if err != nil || best == nil || plain.loss < best.loss {
			return plain, err
		}
	}
	return s.tryFewerColumns(ctx, best)
}

func byLoss(a, b *candidate) int { return cmp.Compare(a.loss, b.loss) }

// tryBandwidths walks downhill from that of a trial, by a factor and for up to so many steps.
// Fewer landmarks want a wider kernel, so it tries that first unless the trial has grown.
func (s *search) tryBandwidths(ctx context.Context, t trial, factor float64, steps int) (*candidate, error) {
	best, err := s.try(ctx, t)
	if key, _ := t.bandwidthKey(1); key == "" {
		return best, err
	}
	if t.guide != nil && t.size > t.guide.size {
		factor = 1 / factor
	}
	for _, by := range []float64{factor, 1 / factor} {
		for err == nil && steps > 0 {
			next := t
			next.widen, next.ridge, steps = best.widen*by, best.ridge, steps-1
			if g := t.view.folds[0]; by > 1 && g.columns != nil && relevance.Spread(g.columns) < relevance.LeastSpread*g.distance*next.widen {
				break
			}
			var c *candidate
			if c, err = s.try(ctx, next); err != nil || c.loss >= best.loss {
				break
			}
			gained := c.loss < (1-negligible/2)*best.loss
			if best = c; !gained {
				break
			}
		}
		if err != nil || best.widen != t.widen {
			break
		}
	}
	return best, err
}

// tryFewerColumns returns c, or a model that is as good without its lightest columns.
func (s *search) tryFewerColumns(ctx context.Context, c *candidate) (*candidate, error) {
	t := c.trial
	if t.view = s.pruned(c.view); t.view == nil {
		return c, nil
	}
	fewer, err := s.try(ctx, t)
	if err == nil && fewer.loss < (1+negligible/4)*c.loss {
		return fewer, nil
	}
	return c, err
}

// ensureEligible fits one model with the given keys, if the search has none, as when its time ran out.
func (s *search) ensureEligible(ctx context.Context, families []family) error {
	if slices.ContainsFunc(s.candidates, s.eligible) {
		return nil
	}
	t := s.pilot(families[0], s.plain)
	if others := slices.DeleteFunc(slices.Clone(s.candidates), func(c *candidate) bool { return c.linear }); len(others) > 0 {
		t = slices.MinFunc(others, byLoss).trial
	}
	t.standIn, t.steps = false, 0
	t.size = cmp.Or(t.Output, t.size)
	_, err := s.try(ctx, t)
	return err
}

// tryRandomFeatures tries the best radial kernel by a method that keeps no matrix, where the rows are long enough for that to be faster.
func (s *search) tryRandomFeatures(ctx context.Context) error {
	const longRow, size = 256, 4096
	best := s.best()
	if best == nil || best.linear || s.Keys.Method != "" || s.Keys.Output > 0 || s.Pick != "" || s.inputs(best.fits[0].geometry) < longRow {
		return nil
	}
	f, err := s.family(spec.Spec{Kernel: best.Kernel, Method: spec.Method(sketch.ForPolynomials)})
	if err != nil || !f.Kernel.IsRadial() {
		return nil //nolint:nilerr // The given keys rule it out.
	}
	s.meter.begin("trying random features")
	t := trial{setting: best.setting, size: size, ridge: best.ridge, steps: 6}
	for t.family = f; t.size >= 256; t.size /= 2 {
		resolved, err := s.sketcherOf(t.setting, best.fits[0].geometry, t.size, nil)
		if err == nil && !s.tooSlow(s.sketchTime(resolved)) {
			_, err = s.try(ctx, t)
			return err
		}
	}
	return nil
}

func powerOfTwo(atLeast int) (n int) {
	for n = 1; n < atLeast; n *= 2 {
	}
	return n
}
