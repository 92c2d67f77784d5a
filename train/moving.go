package train

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/descent"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// moving is the step that lets landmarks descend, in place of taking more and more of them.
type moving struct{ *search }

// A journey is how the landmarks of a view were moved, so that it can be done again with all rows.
type journey struct {
	from  *candidate // whose geometry and ridge it starts with
	pilot *candidate // the last one on the way there that had not moved
	size  int
}

// mostMoved is how many landmarks may descend.
const mostMoved = 8 * linalg.Side

// descentSteps returns how many suit so many rows and landmarks.
func descentSteps(rows, landmarks int) int {
	return int(1200 * min(2, max(0.5, math.Pow(float64(rows)/15000, 0.4))) * math.Pow(float64(landmarks)/linalg.Side, 0.25))
}

// descend starts from the weighted columns and from the plain ones, as weights that suit a smooth model can hide a column
// from a sharp one. It then doubles the landmarks of the better model while that pays for their time, or else halves them.
func (s moving) descend(ctx context.Context) error {
	var best *candidate
	for _, from := range slices.Compact([]*candidate{s.leaders[0], s.unweighted}) {
		c, err := s.try(ctx, from, min(from.size, cmp.Or(s.Keys.Output, linalg.Side)))
		if err != nil {
			return err
		}
		if best == nil || s.byCost(c, best) < 0 {
			best = c
		}
	}
	if size := min(s.Keys.Output, s.mostTraining()); size > 0 && best.size != size {
		c, err := s.try(ctx, best, size)
		if err != nil {
			return err
		}
		best = c
	}
	first, err := tabling(s).beside(ctx, best)
	if err != nil || s.Keys.Output > 0 {
		return err
	}
	grown, err := s.resize(ctx, first, 2)
	if err == nil && grown == first {
		_, err = s.resize(ctx, first, 0.5)
	}
	return err
}

// resize multiplies the landmarks of a model with tables by a factor, again and again, and returns the last model that gained by it.
func (s moving) resize(ctx context.Context, last *candidate, factor float64) (*candidate, error) {
	for {
		size := int(factor * float64(last.size))
		if size < 2*fewestFeatures || factor > 1 && (size > min(mostMoved, s.mostTraining()/4) || !sizing(s).admits(size, last.fits[0].geometry)) {
			return last, nil
		}
		c, err := s.try(ctx, last.bare, size)
		if err == nil {
			c, err = tabling(s).beside(ctx, c)
		}
		if err != nil || s.byCost(c, last) >= 0 {
			return last, err
		}
		last = c
	}
}

// try moves so many landmarks from the geometry of a candidate, and scores them.
func (s moving) try(ctx context.Context, from *candidate, size int) (*candidate, error) {
	s.meter.begin(fmt.Sprintf("moving %d landmarks", size))
	j := &journey{from, from, size}
	if from.view.descent != nil {
		j.pilot = from.view.descent.pilot
	}
	g, err := s.travel(ctx, j, from.fits[0].geometry, s.folds[0].Training)
	if err != nil {
		return nil, err
	}
	t := s.trialOf(j)
	t.view = &view{folds: []geometry{g}, descent: j}
	return s.lab.try(ctx, t)
}

// trialOf returns the trial of a journey, in the view that it starts from.
func (s moving) trialOf(j *journey) trial {
	t := j.pilot.trial
	t.size, t.rough, t.loss, t.ridge, t.steps = j.size, false, s.tabler.loss, s.ridgeFor(s.tabler.loss, j.pilot.ridge), 0
	if j.pilot != s.unweighted { // The weights were learnt for a smooth model.
		t.widen /= 2
	}
	if t.loss == loss.Squared {
		t.steps = 4
	}
	t.ridge = cmp.Or(s.Ridge, t.ridge)
	return t
}

// travel returns the geometry that a journey comes to from another, on the rows at some places.
func (s moving) travel(ctx context.Context, j *journey, g geometry, index []int) (geometry, error) {
	t := s.trialOf(j)
	kernel, err := s.catalog.kernelOf(t.setting, g)
	if err != nil {
		return g, err
	}
	labels := s.labels.Subset(index)
	if g.slopes != nil {
		labels = s.examples(g, index).Labels
	}
	plan := descent.Plan{
		Table: s.table, Columns: g.columns, Index: index, Labels: labels,
		Kernel: kernel, Loss: t.loss, Ridge: t.ridge, Landmarks: j.size, Steps: descentSteps(len(index), j.size), Seed: s.Keys.Seed,
	}
	moved, err := plan.Run(ctx, func() { s.meter.add(s.costs.descentWork(t)) })
	g.columns, g.moved = moved.Columns, &moved
	return g, err
}

// ridgeFor returns about the ridge for a loss that does what another does for the squared one.
func (p *problem) ridgeFor(l loss.Loss, squared float64) float64 {
	switch {
	case l == loss.Squared:
		return squared
	case p.labels.Classes != nil:
		return squared / 10
	}
	return squared * cmp.Or(floats.Max(p.labels.Means()), 1) // With a logarithmic link, the curvature is the prediction.
}
