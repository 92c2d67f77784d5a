package train

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/learning/additive"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/relevance"
	"github.com/sketchgen/sketchgen/internal/learning/ridge"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
)

// A trial is a model to be scored.
type trial struct {
	setting
	size    int
	standIn bool       // landmarks stand in for the method, so it only guides the search
	rough   bool       // it is only where a descent starts, so few rows will do
	loss    loss.Loss  // nil for the squared one, by which models are compared
	ridge   float64    // to start from; 0 for the view's
	steps   int        // that the ridge may walk
	guide   *candidate // whose errors pick the landmarks
}

// mostRows returns how many are enough to judge the trial by.
func (t trial) mostRows() int {
	switch {
	case t.view.descent != nil:
		return math.MaxInt
	case t.rough:
		return 16 * t.size
	}
	return max(16000, 16*t.size)
}

func (t trial) hasLandmarks() bool { return t.Method == byLandmarks || t.standIn }

func (t trial) fittedLoss() loss.Loss { return cmp.Or(t.loss, loss.Squared) }

// A candidate is a trial with its outcome.
type candidate struct {
	trial
	asked     int      // the size, before equal rows were left out of the landmarks
	finalSize int      // once it is fitted to all rows
	fits      []fitted // one for each fold

	// A candidate with tables has a share of the scores of one without, unless it has no kernel.
	bare     *candidate
	share    float64
	doubtful bool // that the tables add anything

	errors      []float64 // of the held-out rows
	meanError   float64
	score       float64
	held        *ridge.Validation
	calibration *calibrate.Calibration

	nanoseconds float64 // modelled
	measured    float64 // nanoseconds, once it has been built
}

func (c *candidate) hasTables() bool { return c.fits[0].tables != nil }

// String returns its [Candidate.Kind].
func (c *candidate) String() string {
	switch {
	case !c.hasTables():
		return c.family.String()
	case c.bare == nil:
		return "tables"
	}
	return c.family.String() + ", tables"
}

// A fitted is a model of some rows.
type fitted struct {
	geometry
	solver.Linear
	points [][]float64 // its landmarks, if it has any
	shares []float64
	tables *additive.Model // or nil
	model  *fit.Model      // if it was at hand
}

// A lab fits trials, and puts them on the board.
type lab struct {
	*problem
	catalog catalog
	costs   costs
	board   *board
	meter   *meter
	last    *largeTrial // or nil
}

// A largeTrial is the matrices of the last one, which spare most of the work of fitting it to all rows.
type largeTrial struct {
	*candidate
	landmarks *feature.Landmarks // with their factor
	solver    solver.Solver      // or nil, once it is used up
	unseen    []int              // the rows that the solver lacks
}

// has reports whether the trial has the landmarks of a fit.
func (t *largeTrial) has(f fitted) bool {
	return t != nil && f.points != nil && &t.landmarks.Points[0] == &f.points[0]
}

// forget frees those matrices, which would double the peak of memory.
func (l *lab) forget() {
	l.last = nil
	runtime.GC()
}

// How closely an iteration solves: to compare models, and for the one that is kept.
const roughly, closely = 3e-3, 2e-4

// mostDirect is the number of random features up to which a trial is solved directly.
const mostDirect = 4096

// solving returns how to fit a trial to so many rows.
func (l *lab) solving(t trial, rows int, tolerance float64) solver.Options {
	o := solver.Options{Loss: t.fittedLoss(), Tolerance: tolerance, MostPasses: 100, Progress: l.meter.tick}
	if t.Method == byLandmarks {
		o.MostPasses = feature.AffordablePasses(rows, t.size, l.inputs(t.view.folds[0]), l.labels.Targets())
	} else if !t.standIn && t.size > min(mostDirect, rows) {
		o.Method = solver.Iterative // At this tolerance, a few passes cost less than a factor for each ridge.
	}
	switch {
	case o.Loss == loss.Squared:
	case t.view.descent != nil: // It has all but reached the least loss, and the rest of the way only fits noise.
		o.MostPasses = 0
	default:
		o.MostPasses *= 3
	}
	return o
}

// try fits a trial to each fold, at the ridge that suits their held-out rows.
func (l *lab) try(ctx context.Context, t trial) (*candidate, error) {
	large := t.size > feature.AlwaysDirect
	if large {
		l.forget()
	}
	c := &candidate{trial: t, asked: t.size, fits: make([]fitted, len(l.folds))}
	folds, maps := make([]ridge.Fold, len(l.folds)), make([]feature.Map, len(l.folds))
	var scale float64
	for k, fold := range l.folds {
		f, index := &c.fits[k], fold.Training[:min(len(fold.Training), t.mostRows())]
		f.geometry = t.view.folds[k]
		training := l.examples(f.geometry, index)
		m, err := l.open(ctx, t, f, k, index)
		if err != nil {
			return nil, err
		}
		defer m.Close()
		maps[k] = m
		folds[k], err = ridge.NewFold(ctx, m, training, l.examples(f.geometry, fold.Held), l.solving(t, len(index), roughly))
		if f.moved != nil {
			folds[k].Start = f.moved.Linear
		}
		if err == nil && k == 0 {
			scale, err = m.Scale(ctx, training.Rows)
		}
		if err != nil {
			return nil, fit.InSource(l.table.Source, err)
		}
	}
	v, err := l.ridges(t, scale).Run(ctx, folds, t.fittedLoss())
	if err != nil {
		return nil, fit.InSource(l.table.Source, err)
	}
	l.record(c, v)
	if err := l.measure(c); err != nil {
		return nil, err
	}
	// Its factor is at hand now, and would take too long to find again after an interruption.
	if landmarks, ok := maps[0].(*feature.Landmarks); ok && large && !t.standIn {
		if c.fits[0].model, err = fit.NewModel(ctx, landmarks, c.fits[0].Linear, l.lastStep(c, c.fits[0].geometry).About()); err != nil {
			return nil, err
		}
		first := l.folds[0]
		l.last = &largeTrial{c, landmarks, folds[0].Solver, slices.Concat(first.Training[min(len(first.Training), t.mostRows()):], first.Held, first.Rest)}
	}
	l.board.add(c)
	l.meter.add(l.costs.work(t))
	return c, nil
}

// ridges returns the search for the ridge of a trial, whose features have about a squared length of scale.
func (l *lab) ridges(t trial, scale float64) ridge.Search {
	if l.Ridge > 0 {
		return ridge.Search{Start: l.Ridge}
	}
	// Below this, the rounding of sums shapes a model, and another solver would come to another one.
	scale *= l.labels.MeanWeight()
	least := 3e-9 * float64(l.labels.Len()) * scale
	return ridge.Search{Start: max(least, cmp.Or(t.ridge, t.view.folds[0].ridge*scale)), Steps: t.steps, Least: least}
}

// record takes in what the held-out rows show.
func (p *problem) record(c *candidate, v *ridge.Validation) {
	for k, m := range v.Models {
		c.fits[k].Linear = m
	}
	c.ridge, c.score, c.held, c.calibration = v.Ridge, v.Score().Headline(), v, v.Calibrate()
	if c.errors = v.Errors(c.calibration); p.ordinary && v.Classes != nil { // Its models are fitted to the log loss.
		c.errors = v.Weighed(v.LogLosses(c.calibration))
	}
	if p.ordinary && v.Weights != nil { // Otherwise the luck of one heavy row, as of a rare class with -balance, would choose the model.
		most := max(v.TotalWeight()/50, 2*v.MeanWeight())
		for row, weight := range v.Weights {
			c.errors[row] *= min(1, most/weight)
		}
	}
	c.meanError = stat.Mean(c.errors, nil)
	if math.IsNaN(c.meanError) {
		c.meanError = math.Inf(1)
	}
}

// measure sets a candidate's true size, its final size, and the time of a prediction.
func (l *lab) measure(c *candidate) error {
	first := c.fits[0]
	if first.points != nil {
		c.size = len(slices.MaxFunc(c.fits, func(a, b fitted) int { return len(a.points) - len(b.points) }).points)
	}
	c.finalSize = c.size
	switch {
	case c.linear:
		c.finalSize = c.asked
	case c.Landmarks != "" || c.Method != byLandmarks || c.view.descent != nil && l.Keys.Output == 0:
	case l.Keys.Output > 0 && c.asked >= min(l.Keys.Output, l.mostTraining()):
		c.finalSize = l.Keys.Output
	case c.size >= l.mostTraining(): // If every row was a landmark, every row will be.
		c.finalSize = min(l.labels.Len(), l.mostFeatures(mostLandmarks))
	}
	if first.points != nil {
		c.nanoseconds = l.costs.landmarkTime(c.finalSize, first.geometry)
		return nil
	}
	resolved, err := l.catalog.sketcherOf(c.setting, first.geometry, c.size, nil)
	if err == nil {
		c.nanoseconds = l.costs.sketchTime(resolved)
	}
	return err
}

// lastStep returns what the fit of all rows takes from a candidate, in a geometry.
func (l *lab) lastStep(c *candidate, g geometry) fit.Last {
	return fit.Last{
		All: dataset.Set{Labels: l.labels}, Options: solver.Options{Loss: c.fittedLoss()},
		Ridge: c.ridge, Calibration: c.calibration, Variance: l.Keys.Variance != "", Phase: l.meter.begin,
		Weighing: l.weighing, Direct: g.direct(),
	}
}

// tryLoss fits the trial of a candidate that has the squared loss with another, at a ridge of its own.
func (l *lab) tryLoss(ctx context.Context, c *candidate, other loss.Loss) (*candidate, error) {
	l.meter.begin(fmt.Sprintf("fitting the %s loss", other.Name()))
	t := c.trial
	t.loss, t.ridge, t.steps, t.rough = other, l.ridgeFor(other, c.ridge), 8, false
	return l.try(ctx, t)
}

// tryBandwidths walks downhill from the bandwidth of a trial, by a factor and for up to so many steps.
// Fewer landmarks want a wider kernel, so it tries that first unless the trial has grown.
func (l *lab) tryBandwidths(ctx context.Context, t trial, factor float64, steps int) (*candidate, error) {
	best, err := l.try(ctx, t)
	if key, _ := t.bandwidthKey(1); key == "" || err != nil {
		return best, err
	}
	if t.guide != nil && t.size > t.guide.size {
		factor = 1 / factor
	}
	for _, by := range []float64{factor, 1 / factor} {
		for steps > 0 {
			next, g := t, t.view.folds[0]
			next.widen, next.ridge, steps = best.widen*by, best.ridge, steps-1
			if by > 1 && g.columns != nil && relevance.Spread(g.columns) < relevance.LeastSpread*g.distance*next.widen {
				break
			}
			c, err := l.try(ctx, next)
			if err != nil {
				return nil, err
			}
			gained := c.meanError < (1-negligible/2)*best.meanError
			if c.meanError < best.meanError {
				best = c
			}
			if !gained {
				break
			}
		}
		if best.widen != t.widen {
			break
		}
	}
	return best, nil
}
