package train

import (
	"context"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A timeline says what a model makes of the column of -order, whose later values all lie beyond those that it has seen.
type timeline struct {
	*problem
	column int // among the table's, or -1 if it is no input
}

// A timing is one way to use that column. The held-out rows choose among them.
type timing struct {
	level bool // the kernel sees the time, up to the last row's, so later rows are taken to be like the last ones
	trend bool // the column has the key trend, which goes on from there
}

// faint is the size of an input that a kernel is not to notice.
const faint = 0.001

func newTimeline(p *problem) timeline {
	for i, c := range p.table.Columns {
		if c.Asked == prepare.AsTime && !c.Plain.Unused && c.Plain.Range[0] < c.Plain.Range[1] {
			return timeline{p, i}
		}
	}
	return timeline{p, -1}
}

// timings returns all that the table allows.
func (l timeline) timings() []timing {
	if l.column < 0 {
		return nil
	}
	all := []timing{{trend: true}, {level: true, trend: true}, {level: true}}
	if prepare.Inputs(l.table.Standardised()) > l.table.Columns[l.column].Plain.Inputs() {
		all = append(all, timing{})
	}
	return slices.DeleteFunc(all, func(t timing) bool { return l.Keys.Input != nil && t != timing{level: true} })
}

// timed returns a view with a timing, or the same view if the rows have no times.
func (l timeline) timed(ctx context.Context, v *view, t timing) (*view, error) {
	if l.labels.Times == nil {
		return v, nil
	}
	timed := &view{whole: v.whole}
	for k, f := range l.folds {
		g, err := l.learn(ctx, v.folds[k], t, f.Training)
		if err != nil {
			return nil, err
		}
		timed.folds = append(timed.folds, g)
	}
	return timed, nil
}

// learn gives a geometry a timing, and the ranges and the slopes of the rows at some places.
// A column that drifts is then clamped in the held-out rows, as it will be in new ones.
func (l timeline) learn(ctx context.Context, g geometry, t timing, index []int) (_ geometry, err error) {
	g.columns = l.table.Ranged(g.columns, index, l.labels.Classes == nil)
	if l.column < 0 {
		return g, nil
	}
	c := l.table.Columns[l.column].Plain
	if g.timing.level {
		c.Weight = g.columns[l.column].Weight
	}
	g.timing, g.slopes = t, nil
	last := math.Inf(-1)
	for _, i := range index {
		if time := l.labels.Times[i]; time > last {
			last = time
		}
	}
	if last > c.Range[0] {
		c.Range = &[2]float64{c.Range[0], min(last, c.Range[1])}
	}
	switch {
	case !t.level && !t.trend:
		c = prepare.KindOf(c).Unused(c.Name)
	case !t.level:
		c.Weight = faint
	}
	slopes := fit.HasSlopes(l.labels, l.loss)
	if t.trend {
		c.Trend = 1 // With no slope of its own, it is an input like any other, but one that is not clamped.
	}
	if t.trend && slopes {
		c.Trend = faint
	}
	if g.columns[l.column] = c; t.trend && slopes {
		g.slopes, err = fit.Slopes(ctx, l.examples(g, index), g.columns)
	}
	return g, err
}

// tryTimings returns the best of a candidate and of its trial with each other timing.
func (s *search) tryTimings(ctx context.Context, c *candidate) (best *candidate, err error) {
	best = c
	for _, timing := range s.timeline.timings() {
		t := c.trial
		if timing == t.view.folds[0].timing {
			continue
		}
		if t.view, err = s.timeline.timed(ctx, t.view, timing); err != nil {
			return nil, err
		}
		if t.linear && t.size == s.inputs(c.view.folds[0]) {
			t.size = s.inputs(t.view.folds[0])
		}
		next, err := s.lab.try(ctx, t)
		if err != nil {
			return nil, err
		}
		if next.meanError < best.meanError {
			best = next
		}
	}
	return best, nil
}
