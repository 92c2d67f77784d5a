package train

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/learn"
)

// finish fits the chosen model to all rows, and times it. If it is too slow after all, the next one is tried.
func (s *search) finish(ctx context.Context) (*Result, error) {
	for {
		c := s.choose()
		if c == nil && ctx.Err() != nil { // The given keys were not reached, but any model is better than none.
			return s.result(ctx, slices.MinFunc(slices.DeleteFunc(slices.Clone(s.candidates), func(c *candidate) bool { return c.standIn }), byLoss))
		}
		if c == nil {
			c = s.fastest() // It looks too slow, but only a measurement can tell.
		}
		if c.measured > 0 {
			return nil, fmt.Errorf("-ns %g: no model is that fast; the fastest takes %.0f ns: allow more time, or give fewer keys", s.Nanoseconds, c.measured)
		}
		r, err := s.result(ctx, c)
		if err != nil || s.Nanoseconds == 0 || r.Nanoseconds <= s.Nanoseconds || r.Stopped {
			return r, err
		}
		c.measured, s.slowdown = r.Nanoseconds, max(s.slowdown, 1.02*r.Nanoseconds/c.nanoseconds)
		if err := s.shrinkToFit(ctx, c); err != nil && ctx.Err() == nil {
			return nil, err
		}
	}
}

// shrinkToFit tries the largest model like c that is fast enough.
func (s *search) shrinkToFit(ctx context.Context, c *candidate) error {
	if c.linear || c.Method != byLandmarks || s.Keys.Output > 0 || s.tooSlow(s.landmarkTime(2, s.inputs(c.fits[0].geometry))) {
		return nil
	}
	t := c.trial
	for t.guide = c; t.size > 1 && (t.size >= s.mostTraining() || s.tooSlow(s.landmarkTime(t.size, s.inputs(c.fits[0].geometry)))); {
		t.size = t.size * 7 / 8
	}
	_, err := s.try(ctx, t)
	return err
}

func (s *search) result(ctx context.Context, chosen *candidate) (*Result, error) {
	r := &Result{
		Task: string(s.labels.Task), Rows: s.all.Len(), Classes: s.classes, ClassRows: s.labels.Counts(s.classes),
		Inputs: s.table.Contents.Columns, Labels: s.table.LabelNames, LeftOut: s.leftOut,
		HeldOut: s.held.Len(), Folds: len(s.folds), Linear: s.linear.score, Constant: s.constantScore(),
		Warnings: slices.Concat(s.table.Warnings, s.labels.Warnings()),
	}
	bounded, cancel := s.within(ctx, 1)
	defer cancel()
	c, f, err := s.fitAllRows(bounded, chosen)
	if err != nil && bounded.Err() != nil {
		c, f, err = chosen, chosen.fits[0], nil
		r.Warnings = append(r.Warnings, "there was no time to fit the model again with the held-out rows: sketchgen fit does that, and finds any variance.")
		if s.Logistic && !c.logistic {
			r.Warnings = append(r.Warnings, "nor was there time for the logistic loss, so this model has the squared one: sketchgen fit -loss logistic fits it.")
		}
	}
	if err == nil {
		err = s.assemble(context.WithoutCancel(ctx), r, c, f)
	}
	if err != nil {
		return nil, err
	}

	s.kept = nil
	debug.FreeOSMemory() // The compiler needs room too.
	overtime, cancel := s.overtime(ctx, time.Second)
	defer cancel()
	columns := s.importance(overtime, c)
	overtime, cancel = s.overtime(ctx, min(s.Time/2, 10*time.Second))
	defer cancel()
	s.meter.begin("timing a prediction")
	r.Nanoseconds = c.nanoseconds * s.slowdown
	switch err := r.time(overtime); {
	case err == nil || ctx.Err() != nil:
	case overtime.Err() != nil:
		r.Warnings = append(r.Warnings, "the time of a prediction is modelled, as there was no time to build the model: sketchgen bench measures it.")
	default:
		r.Warnings = append(r.Warnings, fmt.Sprintf("the time of a prediction is modelled, as the model could not be built: %v", err))
	}
	for _, tried := range s.candidates {
		if !tried.standIn {
			modelled := tried.nanoseconds * r.Nanoseconds / c.nanoseconds
			r.Tried = append(r.Tried, Candidate{tried.String(), tried.size, tried.score, modelled, tried == c})
		}
	}
	r.Columns, r.Stopped = columns, ctx.Err() != nil
	if fit.IsUseless(s.labels.Task, learn.Validation{Rows: r.HeldOut, Score: r.Score, Baseline: r.Constant}) {
		r.Warnings = append(r.Warnings, "on held-out rows the model is no better than always guessing: check the labels and the columns.")
	}
	return r, nil
}

// overtime returns the context for a part of the report, which may end a little after the time. A bound on a prediction needs its measurement.
func (s *search) overtime(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	if s.deadline.IsZero() || s.Nanoseconds > 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, s.deadline.Add(grace))
}

// constantScore returns that of guessing, for each held-out row, the mean or the commonest class of its fold's other rows.
func (s *search) constantScore() float64 {
	scores := make(solver.Vectors, s.all.Targets())
	for _, f := range s.folds {
		for t, guesses := range s.all.Subset(f.training).Constant(len(f.held)) {
			scores[t] = append(scores[t], guesses...)
		}
	}
	return s.held.Score(scores)
}

// fitAllRows fits a candidate to all rows. For the logistic loss, or to spare float64, that is a new candidate with a ridge of its own.
func (s *search) fitAllRows(ctx context.Context, c *candidate) (_ *candidate, f fitted, err error) {
	if s.Logistic && !c.logistic {
		s.meter.begin("fitting the logistic loss")
		t := c.trial
		t.logistic, t.ridge, t.steps = true, c.ridge/10, 8
		if c, err = s.try(ctx, t); err != nil {
			return nil, f, err
		}
	}
	if c, err = s.steadied(ctx, c); err != nil {
		return nil, f, err
	}
	s.meter.begin("fitting all rows")
	t := c.trial
	if t.size = s.finalSize(c); len(s.folds) == 1 && t.size == c.size { // the same landmarks
		f = c.fits[0]
	} else if f.geometry, err = c.view.whole(ctx); err != nil {
		return nil, f, err
	}
	if !s.isKept(f) || s.kept.of != c { // Given landmarks are the same in every trial, but the kernel is not.
		s.kept = nil
		runtime.GC()
	}
	all := s.examples(f.geometry, s.everyRow())
	t.guide = c
	w, err := s.open(ctx, t, &f, 0, all)
	if err != nil {
		return nil, f, err
	}
	defer w.release()
	learner, err := s.lastLearner(ctx, t, f, w, all)
	if err != nil {
		return nil, f, s.withSource(err)
	}
	// It may end unfinished by design, as the trial did whose score is reported.
	solution, err := learner.Solve(ctx, c.ridge, f.Linear)
	if err != nil {
		return nil, f, s.withSource(err)
	}
	f.Linear, f.file = solution.Linear, nil
	if l, ok := w.Features.(*solver.Landmarks); ok {
		f.file = new(modelfile.File)
		*f.file, err = fit.File(ctx, l, s.all, f.Linear, len(l.Points), t.logistic)
	}
	if err == nil && s.Keys.Variance != "" {
		s.meter.begin("finding the variance")
		weights := all.Expand(f.Linear, len(f.Weights[0]), false)
		if f.file != nil {
			weights = f.file.Rows
		}
		f.variance, err = fit.Variance(ctx, w.Features, all, f.Linear, weights, c.ridge)
	}
	return c, f, err
}

// lastLearner returns that of all rows, with as much of the trial's work as it can use.
func (s *search) lastLearner(ctx context.Context, t trial, f fitted, w openFeatures, all solver.Examples) (solver.Learner, error) {
	if s.kept != nil && s.kept.direct != nil {
		direct := s.kept.direct
		s.kept.direct = nil
		return direct, direct.Add(ctx, s.examples(f.geometry, s.kept.unseen))
	}
	o := s.solving(t, all.Len(), closely)
	if f.Weights != nil { // It starts nearly there.
		o.MostPasses = (o.MostPasses + 1) / 2
	}
	return w.Learner(ctx, all, o)
}

// assemble gives a result the spec and the model of a fit.
func (s *search) assemble(ctx context.Context, r *Result, c *candidate, f fitted) (err error) {
	r.Spec, err = s.specOf(c.setting, f.geometry, c.size, f.points)
	if err != nil {
		return err
	}
	var features solver.Features
	if landmarks := fit.LandmarksOf(r.Spec); landmarks != nil {
		features = landmarks
	}
	if f.file != nil {
		r.model = *f.file
	} else {
		r.model, err = fit.File(ctx, features, s.all, f.Linear, r.Spec.Output, c.logistic)
	}
	r.Score, r.Ridge, r.Targets = c.score, c.ridge, len(r.model.Rows)
	if err == nil {
		err = s.checkRounding(r, c)
	}
	r.picked = f.points != nil && c.Landmarks == ""
	typical, _ := s.table.Prepared(f.columns).Reader()(0) // The table is in memory.
	r.typical = typical.Clone()
	if s.classes == nil && r.Targets > 1 {
		r.TargetNames = fit.TargetNames(s.table.LabelNames, r.Targets)
	}
	m := &r.model.About
	m.Fingerprint, m.Ridge, m.Classes, m.Targets, m.Calibration = r.Spec.Fingerprint(), c.ridge, s.classes, r.TargetNames, c.calibration
	m.Columns, m.FirstIndex = s.table.Contents.Columns, s.table.FirstIndex
	if r.Spec.Prepare != nil {
		m.Columns = prepare.Names(r.Spec.Prepare)
	}
	if r.variance = f.variance; r.variance != nil {
		r.variance.Fingerprint = m.Fingerprint
	} else {
		r.Spec.Variance = ""
	}
	_, invalid := r.model.Bytes()
	return errors.Join(err, invalid)
}
