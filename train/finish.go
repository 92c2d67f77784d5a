package train

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// ending is the step that fits the chosen model to all rows, and reports on it.
type ending struct{ *search }

// finish also times the model. If it is too slow after all, the next one is tried.
func (s ending) finish(ctx context.Context) (*Result, error) {
	for {
		c := s.board.choose()
		if c == nil && ctx.Err() != nil { // The given keys were not reached, but any model is better than none.
			return s.result(ctx, s.board.first(byError, func(c *candidate) bool { return !c.standIn }))
		}
		if c == nil {
			c = s.board.first(byTime, s.board.eligible) // It looks too slow, but only a measurement can tell.
		}
		if c.measured > 0 {
			return nil, fmt.Errorf("-ns %g: no model is that fast; the fastest takes %.0f ns: allow more time, or give fewer keys", s.Nanoseconds, c.measured)
		}
		r, err := s.result(ctx, c)
		if err != nil || s.Nanoseconds == 0 || r.Nanoseconds <= s.Nanoseconds || r.Stopped {
			return r, err
		}
		c.measured, s.board.slowdown = r.Nanoseconds, max(s.board.slowdown, 1.02*r.Nanoseconds/c.nanoseconds)
		if err := sizing(s).shrinkToFit(ctx, c); err != nil && ctx.Err() == nil {
			return nil, err
		}
	}
}

func (s ending) result(ctx context.Context, chosen *candidate) (*Result, error) {
	r := &Result{
		Task: string(s.labels.Task()), Rows: s.labels.Len(), Classes: s.labels.Classes, ClassRows: s.labels.Counts(),
		Inputs: s.table.Contents.Columns, Labels: s.table.LabelNames, LeftOut: s.leftOut,
		HeldOut: len(chosen.squares), Folds: len(s.folds), Linear: s.linear.score, Constant: s.linear.held.Baseline, Warnings: slices.Clone(s.warnings),
		HeldOutBy: s.heldOutBy, digest: s.table.Digest,
	}
	bounded, cancel := s.within(ctx, 1)
	defer cancel()
	c, f, err := s.fitAllRows(bounded, chosen)
	if err != nil && bounded.Err() != nil {
		c, f, err = chosen, chosen.fits[0], nil
		r.Warnings = append(r.Warnings, "there was no time to fit the model again with the held-out rows: sketchgen fit does that, and finds any variance.")
		if c.fittedLoss() != s.loss {
			r.Warnings = append(r.Warnings, fmt.Sprintf("nor was there time for the %s loss, so this model has the squared one: sketchgen fit -loss %[1]s fits it.", s.loss.Name()))
		}
	}
	if err == nil {
		err = s.assemble(context.WithoutCancel(ctx), r, c, f)
	}
	if err != nil {
		return nil, err
	}

	s.lab.forget()
	debug.FreeOSMemory() // The compiler needs room too.
	overtime, cancel := s.overtime(ctx, time.Second)
	defer cancel()
	r.caveats = audit(s).caveats(overtime, c)
	if c.held.IsUseless(c.calibration) {
		r.caveats = append(r.caveats, fit.Useless)
	}
	r.Columns = s.importance(overtime, c)
	s.time(ctx, r, c, f)
	r.Stopped, r.Warnings = ctx.Err() != nil, append(r.Warnings, r.caveats...)
	return r, nil
}

// time measures a prediction of the model, and scales the modelled time of every candidate to that.
func (s ending) time(ctx context.Context, r *Result, c *candidate, f fitted) {
	overtime, cancel := s.overtime(ctx, min(s.Time/2, 10*time.Second))
	defer cancel()
	s.meter.begin("timing a prediction")
	row, _ := s.table.Prepared(f.columns).Reader()(0) // The table is in memory.
	nanoseconds, backend, err := compiled.Time(overtime, r.Spec, r.model.Weights, row)
	r.Nanoseconds, r.Backend = cmp.Or(nanoseconds, c.nanoseconds*s.board.slowdown), backend
	switch {
	case err == nil || ctx.Err() != nil:
	case overtime.Err() != nil:
		r.Warnings = append(r.Warnings, "the time of a prediction is modelled, as there was no time to build the model: sketchgen bench measures it.")
	default:
		r.Warnings = append(r.Warnings, fmt.Sprintf("the time of a prediction is modelled, as the model could not be built: %v", err))
	}
	for _, tried := range s.board.candidates {
		if !tried.standIn {
			modelled := tried.nanoseconds * r.Nanoseconds / c.nanoseconds
			r.Tried = append(r.Tried, Candidate{tried.String(), tried.size, tried.score, modelled, tried == c})
		}
	}
}

// overtime returns the context for a part of the report, which may end a little after the time. A bound on a prediction needs its measurement.
func (s ending) overtime(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	if s.deadline.IsZero() || s.Nanoseconds > 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, s.deadline.Add(grace))
}

// fitAllRows fits a candidate to all rows. For another loss than the squared one, or to spare float64, that is a new candidate with a ridge of its own.
func (s ending) fitAllRows(ctx context.Context, c *candidate) (_ *candidate, f fitted, err error) {
	if c.fittedLoss() != s.loss {
		s.meter.begin(fmt.Sprintf("fitting the %s loss", s.loss.Name()))
		t := c.trial
		t.loss, t.ridge, t.steps = s.loss, c.ridge/10, 8
		if c, err = s.lab.try(ctx, t); err != nil {
			return nil, f, err
		}
	}
	if c, err = rounding(s).lessen(ctx, c); err != nil {
		return nil, f, err
	}
	s.meter.begin("fitting all rows")
	t, index := c.trial, s.everyRow()
	t.size, t.guide = c.finalSize, c
	switch {
	case s.labels.Times != nil: // The latest rows may have new categories, and need landmarks of their own.
		f.geometry = c.fits[0].geometry
		f.columns = s.table.Relearnt(f.columns, s.labels, index)
		f.geometry, err = s.timeline.learn(ctx, f.geometry, f.timing, index)
	case len(s.folds) == 1 && t.size == c.size: // the same landmarks
		f = c.fits[0]
	default:
		f.geometry, err = c.view.whole(ctx)
	}
	if err != nil {
		return nil, f, err
	}
	last := s.lab.lastStep(c)
	last.Trend = f.trend()
	last.All, last.Options, last.Start = s.examples(f.geometry, index), s.lab.solving(t, len(index), closely), f.Linear
	if f.Weights != nil { // It starts nearly there.
		last.MostPasses = (last.MostPasses + 1) / 2
	}
	if large := s.lab.last; large.has(f) && large.candidate == c { // Given landmarks are the same in every trial, but the kernel is not.
		last.Earlier, last.Unseen, large.solver = large.solver, s.examples(f.geometry, large.unseen), nil
	} else {
		s.lab.forget()
	}
	if last.Features, err = s.lab.open(ctx, t, &f, 0, index); err != nil {
		return nil, f, err
	}
	defer last.Features.Close()
	f.model, _, err = last.Fit(ctx) // It may end unfinished by design, as the trial did whose score is reported.
	return c, f, fit.InSource(s.table.Source, err)
}

// assemble gives a result the spec and the model of a fit.
func (s ending) assemble(ctx context.Context, r *Result, c *candidate, f fitted) (err error) {
	if r.Spec, err = s.catalog.specOf(c.setting, f.geometry, c.size, f.points); err != nil {
		return err
	}
	r.model = f.model
	if r.model == nil { // It is the model of a fold.
		r.model, err = fit.NewModel(ctx, compiled.Weighed(r.Spec), f.Linear, s.lab.lastStep(c).About())
	}
	if err == nil {
		err = rounding(s).check(r, c)
	}
	if err != nil {
		return err
	}
	schema := s.table.Schema
	if r.Spec.Prepare != nil {
		schema.Columns = prepare.Names(r.Spec.Prepare)
	}
	r.model.Sign(r.Spec.Fingerprint(), schema, s.table.LabelNames)
	r.Score, r.Ridge, r.Targets, r.TargetNames = c.score, c.ridge, len(r.model.Weights.Rows), r.model.Weights.Targets
	r.StandardError, r.Measures, r.Outcomes = c.held.StandardError(), c.held.Report(c.calibration).Measures, c.held.Outcomes(c.calibration)
	r.picked = f.points != nil && c.Landmarks == ""
	if r.model.Variance == nil {
		r.Spec.Variance = ""
	}
	_, err = r.model.Weights.Bytes()
	return err
}
