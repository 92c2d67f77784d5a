package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/landmarks"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

// A trial is a model to be scored.
type trial struct {
	setting
	size     int
	standIn  bool // landmarks stand in for the method, so it only guides the search
	logistic bool
	ridge    float64    // to start from; 0 for the view's
	steps    int        // that the ridge may walk
	guide    *candidate // whose errors pick the landmarks
}

// A candidate is a trial with its outcome.
type candidate struct {
	trial
	asked       int       // the size, before equal rows were left out of the landmarks
	losses      []float64 // of each held-out row
	loss, score float64
	calibration *calibrate.Calibration
	nanoseconds float64  // modelled
	measured    float64  // nanoseconds, once it has been built
	fits        []fitted // one for each fold
}

// A fitted is a model of some rows.
type fitted struct {
	geometry
	solver.Linear
	points         [][]float64 // its landmarks, if it has any
	shares         []float64
	file, variance *modelfile.File // if they were at hand
}

// openFeatures are those of a trial on one fold, for as long as they are needed.
type openFeatures struct {
	solver.Features
	release func()
}

// open returns the features of a trial. It picks landmarks among some rows, unless f has them already.
func (s *search) open(ctx context.Context, t trial, f *fitted, fold int, e solver.Examples) (w openFeatures, err error) {
	if t.Method != byLandmarks && !t.standIn {
		return s.build(ctx, t, f.geometry)
	}
	kernel, err := s.kernelOf(t.setting, f.geometry)
	if err != nil {
		return w, err
	}
	l := &solver.Landmarks{Kernel: kernel, Points: f.points, Shares: f.shares}
	if s.isKept(*f) {
		l = s.kept.landmarks
	}
	if l.Points == nil {
		p := landmarks.Picker{
			Rows: e.Rows, Inputs: s.inputs(f.geometry), Kernel: kernel, Seed: s.Keys.Seed,
			Wide: s.Keys.Precision == spec.Float64, Exact: s.Keys.Output == t.size,
		}
		if l, err = s.pickLandmarks(ctx, t, p, fold, e); err != nil {
			return w, err
		}
	}
	f.points, f.shares = l.Points, l.Shares
	return openFeatures{l, func() {}}, nil
}

// isKept reports whether the leftovers are those of a fit.
func (s *search) isKept(f fitted) bool {
	return s.kept != nil && f.points != nil && &s.kept.landmarks.Points[0] == &f.points[0]
}

// build starts the compiled sketcher of a trial.
func (s *search) build(ctx context.Context, t trial, g geometry) (w openFeatures, err error) {
	sketcher, err := s.sketcherOf(t.setting, g, t.size, nil) // The rows are prepared here, so all folds share one build.
	if err != nil {
		return w, err
	}
	program, err := runner.Build(ctx, []spec.Spec{sketcher}, runner.Options{})
	if err != nil {
		return w, err
	}
	process, err := program.Start(ctx)
	if err != nil {
		return w, err
	}
	features, release, err := fit.Sketched(process, s.table.Source)
	w = openFeatures{features, func() {
		release()
		_ = process.Close() // A crash has shown in a call.
	}}
	if err != nil {
		w.release()
	}
	return w, err
}

func (s *search) pickLandmarks(ctx context.Context, t trial, p landmarks.Picker, fold int, e solver.Examples) (*solver.Landmarks, error) {
	ridge := cmp.Or(t.ridge, t.view.folds[0].ridge)
	switch {
	case t.Landmarks != "":
		given, err := t.Resolve()
		if err != nil {
			return nil, err
		}
		return &solver.Landmarks{Kernel: p.Kernel, Points: fit.LandmarksOf(given).Points}, nil
	case t.linear && t.size == p.Inputs:
		identity := make([][]float64, p.Inputs)
		for i := range identity {
			identity[i] = make([]float64, p.Inputs)
			identity[i][i] = 1
		}
		return &solver.Landmarks{Kernel: p.Kernel, Points: identity}, nil
	case t.size >= e.Len():
	case t.pick == KMeans:
		return p.KMeans(ctx, t.size)
	case t.pick == Leverage:
		return p.Leverage(ctx, t.size, ridge)
	case t.pick == Errors && t.guide != nil:
		weights, err := s.errorWeights(ctx, t, fold, e)
		if err != nil {
			return nil, err
		}
		return p.Weighted(t.size, weights)
	}
	return p.Uniform(t.size)
}

// errorWeights says how much each row would add as a landmark. The exact model is a sum over all rows, each weighed by its error.
func (s *search) errorWeights(ctx context.Context, t trial, fold int, e solver.Examples) ([]float64, error) {
	guide := t.guide.fits[fold]
	w, err := s.open(ctx, t.guide.trial, &guide, fold, e)
	if err != nil {
		return nil, err
	}
	defer w.release()
	scores, err := w.Scores(ctx, e.SameSubsetOf(s.table.Prepared(guide.columns)), guide.Linear)
	if err != nil {
		return nil, err
	}
	weights := e.Losses(scores[0], t.guide.logistic)
	floor := stat.Mean(weights, nil)/20 + math.SmallestNonzeroFloat32 // Every region needs some.
	for i, loss := range weights {
		weights[i] = math.Sqrt(loss + floor)
	}
	return weights, nil
}

// How closely an iteration solves: to compare models, and for the one that is kept.
const roughly, closely = 3e-3, 2e-4

// solving returns how to fit a trial to some rows.
func (s *search) solving(t trial, rows int, tolerance float64) solver.Options {
	o := solver.Options{Logistic: t.logistic, Tolerance: tolerance, MostPasses: 100, Progress: s.meter.tick}
	if t.Method == byLandmarks {
		o.MostPasses = solver.AffordablePasses(rows, t.size, s.inputs(t.view.folds[0]), s.all.Targets())
	}
	if t.logistic {
		o.MostPasses *= 3
	}
	return o
}

// rowsFor returns how many rows are enough to judge a model of some size by.
func rowsFor(size int) int { return max(16000, 16*size) }

// try fits a trial to each fold, at the ridge that suits their held-out rows, and keeps it as a candidate.
func (s *search) try(ctx context.Context, t trial) (*candidate, error) {
	if t.size > solver.MostDirect {
		s.kept = nil
		runtime.GC() // The matrices of the last trial would double the peak of memory.
	}
	c := &candidate{trial: t, asked: t.size, fits: make([]fitted, len(s.folds))}
	judges := make([]*solver.Judge, len(s.folds))
	for k, fold := range s.folds {
		c.fits[k].geometry = t.view.folds[k]
		training := s.examples(t.view.folds[k], fold.training[:min(len(fold.training), rowsFor(t.size))])
		w, err := s.open(ctx, t, &c.fits[k], k, training)
		if err != nil {
			return nil, err
		}
		defer w.release()
		learner, err := w.Learner(ctx, training, s.solving(t, training.Len(), roughly))
		if err != nil {
			return nil, s.withSource(err)
		}
		judges[k] = &solver.Judge{Features: w.Features, Learner: learner, Held: s.examples(t.view.folds[k], fold.held), Logistic: t.logistic}
	}
	c.ridge = cmp.Or(s.Ridge, t.ridge, t.view.folds[0].ridge*judges[0].Scale())
	if s.Ridge > 0 {
		t.steps = 0
	} else { // Below this, the rounding of sums shapes a model, and another solver would come to another one.
		judges[0].Least = 3e-9 * float64(s.all.Len()) * judges[0].Scale()
		c.ridge = max(c.ridge, judges[0].Least)
	}
	outcomes, err := solver.Walk(ctx, judges, c.ridge, t.steps)
	if err != nil {
		return nil, s.withSource(err)
	}

	scores := make(solver.Vectors, s.all.Targets())
	for k, o := range outcomes {
		c.ridge, c.fits[k].Linear = o.Ridge, o.Linear
		for target := range scores {
			scores[target] = append(scores[target], o.Scores[target]...)
		}
	}
	s.judge(c, scores)
	if err := s.setSizeAndTime(c); err != nil {
		return nil, err
	}
	// Its factor is at hand now, and would take too long to find again after an interruption.
	if l, ok := judges[0].Features.(*solver.Landmarks); ok && t.size > solver.MostDirect && !t.standIn {
		file, err := fit.File(ctx, l, s.all, c.fits[0].Linear, len(l.Points), t.logistic)
		if err != nil {
			return nil, err
		}
		first := s.folds[0]
		c.fits[0].file, s.kept = &file, &leftovers{of: c, landmarks: l, unseen: slices.Concat(first.training[min(len(first.training), rowsFor(t.size)):], first.held)}
		s.kept.direct, _ = judges[0].Learner.(*solver.Direct)
	}
	s.candidates = append(s.candidates, c)
	s.meter.add(s.trialWork(t))
	return c, nil
}

func (s *search) withSource(err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return fmt.Errorf("%s: %w", s.table.Source, err)
}

// judge sets what a candidate's scores of the held-out rows show. A classifier's loss is
// the squared error of its probabilities, which is far less noisy than its accuracy.
func (s *search) judge(c *candidate, scores solver.Vectors) {
	c.score, c.losses = s.held.Score(scores), s.held.Losses(scores, false)
	if s.classes != nil {
		c.calibration = new(s.held.Calibrate(scores, c.logistic))
		for r, row := range s.held.ByRow(scores, c.logistic) {
			p := c.calibration.Probabilities(row)
			p[s.held.Class[r]]--
			c.losses[r] = floats.Dot(p, p)
		}
	}
	if c.loss = stat.Mean(c.losses, nil); math.IsNaN(c.loss) {
		c.loss = math.Inf(1)
	}
}

// setSizeAndTime sets a candidate's true size, and the time of a prediction.
func (s *search) setSizeAndTime(c *candidate) error {
	first := c.fits[0]
	if first.points != nil {
		c.size = len(slices.MaxFunc(c.fits, func(a, b fitted) int { return len(a.points) - len(b.points) }).points)
		c.nanoseconds = s.landmarkTime(s.finalSize(c), s.inputs(first.geometry))
		return nil
	}
	resolved, err := s.sketcherOf(c.setting, first.geometry, c.size, nil)
	if err == nil {
		c.nanoseconds = s.sketchTime(resolved)
	}
	return err
}

// finalSize returns that of a candidate once it is fitted to all rows: if every row was a landmark, every row will be.
func (s *search) finalSize(c *candidate) int {
	switch {
	case c.linear:
		return c.asked
	case c.Landmarks != "" || c.Method != byLandmarks:
		return c.size
	case s.Keys.Output > 0 && c.asked >= min(s.Keys.Output, s.mostTraining()):
		return s.Keys.Output
	case c.size >= s.mostTraining():
		return min(s.all.Len(), s.mostFeatures(mostLandmarks))
	}
	return c.size
}
