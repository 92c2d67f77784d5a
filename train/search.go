package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A search is one run of [Table]: the tools that its steps share, and what one step leaves for the next.
type search struct {
	*problem
	viewer   viewer
	timeline timeline
	catalog  catalog
	costs    costs
	board    *board
	lab      *lab
	meter    *meter

	deadline   time.Time    // or zero
	families   []family     // that agree with the given keys
	linear     *candidate   // the baseline
	leaders    []*candidate // the best pilot of each family, the best first
	unweighted *candidate   // the best pilot whose columns all count alike
	tabler     *tabler      // nil unless the table is ordinary
}

const (
	// mostLandmarks keeps the two factors of the solver within 2 GiB.
	mostLandmarks = 16384
	// fewestFeatures is the smallest size that is tried.
	fewestFeatures = 18
)

func newSearch(p *problem, deadline time.Time) (_ *search, err error) {
	s := &search{problem: p, costs: costs{p}, board: &board{problem: p, slowdown: 1}, meter: &meter{show: p.Progress}, deadline: deadline}
	s.viewer = viewer{p, thorough, func() { s.meter.add(s.costs.stepWork(s.viewer.effort, p.inputs(s.catalog.plain.folds[0]))) }}
	s.timeline = newTimeline(p)
	s.catalog = catalog{p, s.viewer.fixed(p.table.Standardised())}
	s.lab = &lab{problem: p, catalog: s.catalog, costs: s.costs, board: s.board, meter: s.meter}
	if p.ordinary {
		s.tabler = newTabler(p)
	}
	if p.inputs(s.catalog.plain.folds[0]) == 0 {
		s.meter.plan(usualSpeed, deadline)
		return s, nil
	}
	if s.families, err = s.catalog.families(); err != nil {
		return nil, err
	}
	if p.ordinary && s.families[0].Method == byLandmarks {
		s.viewer.effort = quick
	}
	if s.viewer.effort == quick && len(p.folds) == 1 { // Any kernel whose landmarks can descend goes first.
		slices.SortStableFunc(s.families, func(a, b family) int { return cmp.Compare(b.stretch(), a.stretch()) })
	}
	if f, most := s.families[0], min(p.labels.Len(), sketch.MaxLandmarks); f.Method == byLandmarks && f.Landmarks == "" && f.Output > most {
		return nil, fmt.Errorf("%s: output %d is more landmarks than the %d that %s can give: use at most that many", f.Place("output"), f.Output, most, p.table.Source)
	}
	s.meter.plan(s.costs.planned(s.viewer.effort, s.pilot(s.families[0], s.catalog.plain), len(s.families)), deadline)
	return s, nil
}

// run takes the steps until they end, their time is up or ctx ends, and then finishes the best model.
func (s *search) run(ctx context.Context) (*Result, error) {
	err := baseline{s}.try(ctx) // It is never cut short, so that there is always a model.
	if err != nil {
		return nil, err
	}
	searching, cancel := s.within(ctx, 0.75)
	defer cancel()
	for _, step := range []func(context.Context) error{
		tabling{s}.tryAlone,
		comparison{s}.findLeaders,
		sizing{s}.grow,
		s.tryRandomFeatures,
		sizing{s}.shrink,
		tabling{s}.tryBeside,
		memory{s}.tryManyLandmarks,
	} {
		if err == nil && s.families != nil {
			err = step(searching)
		}
	}
	if ctx.Err() == nil && errors.Is(err, context.DeadlineExceeded) {
		s.Note("the time is up, so the search ends here")
		err = nil
	}
	if err == nil {
		err = s.ensureEligible(ctx)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return ending{s}.finish(ctx)
}

// within returns a context that ends after a share of the time, if that is bounded.
func (s *search) within(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if s.deadline.IsZero() {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, s.deadline.Add(-time.Duration((1-share)*float64(s.Time))))
}

// pilot returns the small trial of a family and a view.
func (s *search) pilot(f family, v *view) trial {
	t := trial{setting: setting{family: f, view: v, widen: 1, pick: cmp.Or(s.Pick, Uniform)}, size: s.viewer.effort.pilot, steps: 10, rough: s.moves()}
	t.standIn = f.Method != byLandmarks && f.hasLandmarkForm() && !s.hashes()
	if !t.hasLandmarks() {
		t.size = 1024
		return t
	}
	t.size = min(t.size, s.mostTraining(), cmp.Or(f.Output, t.size))
	for f.Output == 0 && t.size/2 >= fewestFeatures && s.board.tooSlow(s.costs.landmarkTime(t.size, v.folds[0])) {
		t.size /= 2
	}
	return t
}

// moves reports whether the landmarks are to descend. With several folds the rows are so few that all can be landmarks.
func (s *search) moves() bool {
	return s.viewer.effort == quick && len(s.folds) == 1 && s.families[0].stretch() > 0 && s.Pick == "" && s.Keys.Output <= 2*mostMoved
}

// tryRandomFeatures tries the best radial kernel by a method that keeps no matrix, where the rows are long enough for that to be faster.
func (s *search) tryRandomFeatures(ctx context.Context) error {
	const longRow, size = 256, 4096
	best := s.board.best()
	if best == nil || best.linear || s.ordinary || s.Keys.Method != "" || s.Keys.Output > 0 || s.Pick != "" || s.inputs(best.fits[0].geometry) < longRow {
		return nil
	}
	f, err := s.catalog.family(s.Keys, spec.Spec{Kernel: best.Kernel, Method: spec.Method(sketch.ForPolynomials)})
	if err != nil || !f.Kernel.IsRadial() {
		return nil //nolint:nilerr // The given keys rule it out.
	}
	s.meter.begin("trying random features")
	t := trial{setting: best.setting, size: size, ridge: best.ridge, steps: 6}
	for t.family = f; t.size >= 256; t.size /= 2 {
		resolved, err := s.catalog.sketcherOf(t.setting, best.fits[0].geometry, t.size, nil)
		if err == nil && !s.board.tooSlow(s.costs.sketchTime(resolved)) {
			_, err = s.lab.try(ctx, t)
			return err
		}
	}
	return nil
}

// ensureEligible fits one model with the given keys, if the search has none, as when its time ran out.
func (s *search) ensureEligible(ctx context.Context) error {
	if slices.ContainsFunc(s.board.candidates, s.board.eligible) {
		return nil
	}
	t := s.pilot(s.families[0], s.catalog.plain)
	if best := s.board.first(byError, func(c *candidate) bool { return !c.linear && c.view.descent == nil }); best != nil {
		t = best.trial
	}
	t.standIn, t.steps, t.size = false, 0, cmp.Or(t.Output, t.size)
	_, err := s.lab.try(ctx, t)
	return err
}
