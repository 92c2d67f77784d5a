package train

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/feature"
)

// sizing is the steps that look for the size of a model.
type sizing struct{ *search }

// grow doubles the size of the leaders while that pays and can be afforded. Fewer go on at each step.
func (s sizing) grow(ctx context.Context) error {
	leaders := s.leaders
	if s.moves() {
		return moving(s).descend(ctx)
	}
	if first := leaders[0]; first.Method != byLandmarks {
		return s.growSketch(ctx, first)
	}
	for {
		size := s.nextSize(leaders[0])
		if size == 0 {
			return nil
		}
		s.meter.begin(fmt.Sprintf("trying %d landmarks", size))
		// The kernel with the roughest functions gains most from more landmarks, so a close one stays in.
		leaders = slices.DeleteFunc(leaders, func(c *candidate) bool { return c.meanError > leaders[0].meanError*(1+allowedLag(size)) })
		leaders = leaders[:min(len(leaders), 2)]
		var grown []*candidate
		for k, c := range leaders {
			t := c.trial
			t.size, t.guide, t.steps, t.rough = size, c, 2, false
			if k > 0 && !s.affordsRival(t, grown[0]) {
				break
			}
			if k > 0 {
				t.pick = grown[0].pick
			}
			next, err := s.tryLarger(ctx, t, s.picksAfter(t, k == 0))
			if err != nil {
				return err
			}
			grown = append(grown, next)
		}
		slices.SortStableFunc(grown, byError)
		// A size gains less than the one before, so a costly one needs a large gain to go by.
		costly := s.costs.work(grown[0].trial) > cheapWork
		if s.Keys.Output == 0 && (isNear(leaders[0], grown[0]) || costly && grown[0].meanError > (1-1.5*slight)*leaders[0].meanError) {
			return nil
		}
		leaders = grown
	}
}

// affordsRival reports whether a trial is cheap enough, and leaves room for the leader's next size.
func (s sizing) affordsRival(t trial, leader *candidate) bool {
	next := leader.trial
	next.size = s.nextSize(leader)
	return s.costs.work(t) <= rivalWork && s.meter.done+s.costs.work(t)+s.costs.work(next) <= searchWork
}

// allowedLag returns by what share of its error a kernel may trail the best, and still be tried at a size.
func allowedLag(size int) float64 { return 0.25 * math.Sqrt(float64(2*thorough.pilot)/float64(size)) }

// tryLarger tries a grown trial. While that is cheap, it also tries other bandwidths and the given ways to pick landmarks.
func (s sizing) tryLarger(ctx context.Context, t trial, picks []Pick) (best *candidate, err error) {
	if s.costs.work(t) > rivalWork {
		t.steps = 0
	}
	for _, t.pick = range picks {
		var c *candidate
		if best == nil && s.costs.work(t) < cheapWork {
			c, err = s.lab.tryBandwidths(ctx, t, 1.5, 1)
		} else {
			c, err = s.lab.try(ctx, t)
		}
		if err != nil {
			return nil, err
		}
		if best == nil || c.meanError < best.meanError {
			best, t.widen, t.ridge = c, c.widen, c.ridge
		}
	}
	return best, nil
}

// picks returns the ways to pick landmarks that are worth comparing, the likeliest first.
func (s sizing) picks() []Pick {
	if s.Pick != "" {
		return []Pick{s.Pick}
	}
	return []Pick{KMeans, Errors}
}

// picksAfter returns the ways for a grown trial. Clusters of a few rows are no better than the rows.
func (s sizing) picksAfter(t trial, leader bool) []Pick {
	switch {
	case t.size >= s.mostTraining():
		return []Pick{cmp.Or(s.Pick, Uniform)}
	case leader && s.costs.work(t) <= cheapWork:
		return s.picks()
	case t.size > s.mostTraining()/8:
		return []Pick{cmp.Or(s.Pick, Errors)}
	}
	return []Pick{t.pick}
}

// nextSize returns the number of landmarks to try after a candidate, or 0 for none.
func (s sizing) nextSize(c *candidate) int {
	most := min(s.mostTraining(), s.mostFeatures(mostLandmarks))
	if s.Keys.Output > 0 {
		most = min(s.mostTraining(), s.Keys.Output)
	}
	t := c.trial
	if t.size = 2 * c.size; 4*t.size > 3*most {
		t.size = most
	}
	switch {
	case c.Landmarks != "" || c.asked >= most:
		return 0
	case s.Keys.Output > 0 && (c.size < c.asked || s.costs.work(t) > rivalWork): // Sizes on the way only guide the last.
		return most
	case s.Keys.Output > 0:
	case c.size < c.asked: // No other rows differ from its landmarks.
		return 0
	case !s.admits(t.size, c.fits[0].geometry), s.meter.done+s.costs.work(t) > searchWork:
		return 0
	}
	return t.size
}

// admits reports whether so many landmarks are fast enough, and leave the generated code of an ordinary table within 3 MB.
func (s sizing) admits(size int, g geometry) bool {
	const mostNumbers = 230_000 // In base64 they take 1.2 MB.
	return !s.board.tooSlow(s.costs.landmarkTime(size, g)) && (!s.ordinary || size*(s.inputs(g)+2*s.labels.Targets()) <= mostNumbers)
}

// growSketch is grow for a method that draws its features. Its pilot may be one of landmarks.
func (s sizing) growSketch(ctx context.Context, last *candidate) error {
	most, t := s.mostFeatures(1<<15), last.trial
	t.standIn, t.steps = false, 6
	fixed := t.Output+t.Draws > 0 || t.keepsLength()
	for t.size = 256; t.size <= most; t.size *= 2 {
		resolved, err := s.catalog.sketcherOf(t.setting, last.fits[0].geometry, t.size, nil)
		if err != nil {
			return err
		}
		if fixed {
			t.size = resolved.Output
		} else if t.size > 256 && (s.board.tooSlow(s.costs.sketchTime(resolved)) || s.meter.done+s.costs.work(t) > searchWork) {
			return nil
		}
		s.meter.begin(fmt.Sprintf("trying %d features", resolved.Output))
		c, err := s.lab.try(ctx, t)
		if err != nil || fixed || t.size > feature.AlwaysDirect/2 && isNear(last, c) {
			return err
		}
		last, t.ridge = c, c.ridge
	}
	return nil
}

// shrink halves the landmarks of the model that would be chosen, for as long as a smaller one is as good.
func (s sizing) shrink(ctx context.Context) error {
	if s.moves() {
		return nil
	}
	s.meter.skipTo(0.9)
	fewest := fewestFeatures
	if s.labels.Times != nil { // Later rows drift to where landmarks are scarce, and the held-out ones may not have yet.
		fewest = quick.pilot
	}
	for {
		chosen := s.board.choose()
		if chosen == nil || chosen.linear || chosen.Method != byLandmarks || s.Keys.Output > 0 || chosen.view.descent != nil || chosen.bare != nil || chosen.size > 2*thorough.pilot || chosen.size < 2*fewest {
			return nil
		}
		t := chosen.trial
		t.size, t.guide, t.steps = chosen.size/2, chosen, 6
		s.meter.begin(fmt.Sprintf("trying %d landmarks", t.size))
		for _, t.pick = range s.picks() {
			c, err := s.lab.tryBandwidths(ctx, t, 1.5, 1)
			if err != nil {
				return err
			}
			t.widen, t.ridge = c.widen, c.ridge
		}
		if s.board.choose().size >= chosen.size {
			return nil
		}
	}
}

// shrinkToFit tries the largest model like c that is fast enough.
func (s sizing) shrinkToFit(ctx context.Context, c *candidate) error {
	if c.linear || c.Method != byLandmarks || s.Keys.Output > 0 || s.board.tooSlow(s.costs.landmarkTime(2, c.fits[0].geometry)) {
		return nil
	}
	t := c.trial
	for t.guide = cmp.Or(c.bare, c); t.size > 1 && (t.size >= s.mostTraining() || s.board.tooSlow(s.costs.landmarkTime(t.size, c.fits[0].geometry))); {
		t.size = t.size * 7 / 8
	}
	if j := t.view.descent; j != nil {
		_, err := moving(s).try(ctx, j.from, t.size)
		return err
	}
	_, err := s.lab.try(ctx, t)
	return err
}
