package train

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/interval"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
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
		HeldOut: len(chosen.errors), Folds: len(s.folds), Linear: s.linear.score, Constant: s.linear.held.Baseline, Warnings: slices.Clone(s.warnings),
		HeldOutBy: s.heldOutBy, digest: s.table.Digest,
	}
	bounded, cancel := s.within(ctx, 1)
	defer cancel()
	c, f, err := s.fitAllRows(bounded, chosen)
	if err != nil && bounded.Err() != nil {
		c, f, err = chosen, chosen.fits[0], nil
		r.Warnings = append(r.Warnings, "there was no time to fit the model again with the held-out rows: sketchgen fit does that, and finds any variance.")
		if s.lacksLoss(c) {
			r.Warnings = append(r.Warnings, fmt.Sprintf("nor was there time for the %s loss, so this model has the squared one: sketchgen fit -loss %[1]s fits it.", s.loss.Name()))
		}
	}
	if err == nil {
		f = s.joined(f, c.fittedLoss())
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

// lacksLoss reports whether a candidate has another loss than one that was asked for.
func (s ending) lacksLoss(c *candidate) bool { return s.Loss != "" && c.fittedLoss() != s.loss }

// fitAllRows fits a candidate to all rows. For another loss than the squared one, or to spare float64, that is a new candidate with a ridge of its own.
func (s ending) fitAllRows(ctx context.Context, c *candidate) (_ *candidate, f fitted, err error) {
	bare := cmp.Or(c.bare, c)
	if s.lacksLoss(bare) {
		bare, err = s.lab.tryLoss(ctx, bare, s.loss)
	}
	if err == nil {
		bare, err = rounding(s).lessen(ctx, bare)
	}
	switch {
	case err != nil || bare == c.bare:
	case c.bare != nil:
		c, err = tabling(s).beside(ctx, bare)
	default:
		c = bare
	}
	if err == nil && !bare.hasTables() {
		f, err = s.fitKernel(ctx, bare)
	}
	if err == nil && c.hasTables() {
		f, err = tabling(s).fitAll(ctx, c, f)
	}
	return c, f, err
}

// wholeFit returns the geometry of a candidate for the rows at some places, which are all; and its landmarks and weights, if those stay.
func (s ending) wholeFit(ctx context.Context, c *candidate, index []int) (f fitted, err error) {
	j, from := c.view.descent, c
	if j != nil {
		from = j.from
	}
	switch {
	case s.labels.Times != nil: // The latest rows may have new categories, and need landmarks of their own.
		f.geometry = from.fits[0].geometry
		f.columns = s.table.Relearnt(f.columns, s.labels, index)
		f.geometry, err = s.timeline.learn(ctx, f.geometry, f.timing, index)
	case j != nil:
		f.geometry = from.fits[0].geometry
	case len(s.folds) == 1 && c.finalSize == c.size:
		f = c.fits[0]
	default:
		f.geometry, err = c.view.whole(ctx)
	}
	if err == nil && j != nil {
		whole := *j
		whole.size = max(j.size, c.finalSize)
		f.geometry, err = moving(s).travel(ctx, &whole, f.geometry, index)
		f.Linear = f.moved.Linear
	}
	return f, err
}

// fitKernel fits a candidate without tables to all rows.
//
// Landmarks that are picked or moved anew can turn out worse than those that were scored. A model should do better on rows that it has
// seen than the candidate did without them. If it does not, it keeps the geometry and the landmarks of the first fold.
func (s ending) fitKernel(ctx context.Context, c *candidate) (f fitted, err error) {
	s.meter.begin("fitting all rows")
	index := s.everyRow()
	if f, err = s.wholeFit(ctx, c, index); err != nil {
		return f, err
	}
	isNew := f.points == nil && c.Method == byLandmarks && c.finalSize == c.size && s.labels.Times == nil
	if f, err = s.solveAll(ctx, c, f, index); err != nil || !isNew {
		return f, err
	}
	held := dataset.Held(s.folds)
	seen := c.held.Scored
	if seen.Scores, err = s.lab.scoresOf(ctx, c.trial, f, held); err != nil || floats.Sum(seen.Losses()) <= (1+slight)*floats.Sum(c.held.Losses()) {
		return f, err
	}
	return s.solveAll(ctx, c, c.fits[0], index)
}

// solveAll gives a fit its weights for all rows, and any landmarks that it lacks.
func (s ending) solveAll(ctx context.Context, c *candidate, f fitted, index []int) (_ fitted, err error) {
	t := c.trial
	t.size, t.guide = c.finalSize, c
	last := s.lab.lastStep(c, f.geometry)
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
		return f, err
	}
	defer last.Features.Close()
	var solution solver.Solution // It may end unfinished by design, as the trial did whose score is reported.
	f.model, solution, err = last.Fit(ctx)
	f.Linear = solution.Linear
	return f, fit.InSource(s.table.Source, err)
}

// assemble gives a result the spec and the model of a fit.
func (s ending) assemble(ctx context.Context, r *Result, c *candidate, f fitted) (err error) {
	if r.Spec, err = s.catalog.specOf(c.setting, f.geometry, c.size, f.points); err != nil {
		return err
	}
	r.model = f.model
	if r.model == nil { // It is the model of a fold.
		r.model, err = fit.NewModel(ctx, compiled.Weighed(r.Spec), f.Linear, s.lab.lastStep(c, f.geometry).About())
	}
	if err == nil {
		err = rounding(s).check(r, c)
	}
	if err == nil && s.Interval > 0 {
		held, inputs := dataset.Pick(s.table.Prepared(f.columns), dataset.Held(s.folds)), s.inputs(f.geometry)-prepare.TablesOf(f.columns).Sums()
		r.model.Weights.Interval, err = interval.Fit(ctx, s.Interval, c.held.Scored, held, inputs)
	}
	if err != nil {
		return err
	}
	schema := s.table.Schema
	if r.Spec.Prepare != nil {
		schema.Columns = prepare.Names(r.Spec.Prepare)
	}
	r.model.Sign(r.Spec.Fingerprint(), schema, s.table.LabelNames)
	r.Loss = c.fittedLoss().Name()
	r.Score, r.Ridge, r.Targets, r.TargetNames = c.score, c.ridge, len(r.model.Weights.Rows), r.model.Weights.Targets
	r.StandardError, r.Measures, r.Outcomes = c.held.StandardError(), c.held.Report(c.calibration).Measures, c.held.Outcomes(c.calibration)
	r.picked = f.points != nil && c.Landmarks == ""
	if r.model.Variance == nil {
		r.Spec.Variance = ""
	}
	_, err = r.model.Weights.Bytes()
	return err
}
