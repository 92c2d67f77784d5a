package train

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/additive"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/ridge"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A tabler fits the additive part of an ordinary table's models.
type tabler struct {
	*problem
	grid *additive.Grid

	// These are settled by the tables alone, and hold for every model that has tables or moved landmarks.
	loss  loss.Loss
	words float64           // as in [additive.Options]
	alone []*additive.Model // for each fold
}

// These are the most crosses of tables that stand alone, and of those that follow a kernel.
const crossesAlone, crossesAfter = 24, 12

func newTabler(p *problem) *tabler {
	t := &tabler{problem: p, grid: additive.NewGrid(p.table, p.table.Standardised()), loss: p.loss, words: 8}
	if p.labels.Classes != nil {
		t.loss = loss.Logistic
	} else {
		t.words = 0.5
	}
	return t
}

// fit returns the tables of the rows at some places. They follow some scores of those rows, unless these are nil.
func (t *tabler) fit(ctx context.Context, index []int, scores linalg.Vectors, crosses int) (*additive.Model, error) {
	labels := t.labels.Subset(index)
	labels.Offsets = scores
	return t.grid.Fit(ctx, index, labels, additive.Options{Loss: t.loss, Crosses: crosses, Words: t.words})
}

// heldScores returns those of the held-out rows of all folds, by a model for each.
func (t *tabler) heldScores(models []*additive.Model) linalg.Vectors {
	all := make(linalg.Vectors, t.labels.Targets())
	for k, f := range t.folds {
		for target, scores := range models[k].Scores(f.Held) {
			all[target] = append(all[target], scores...)
		}
	}
	return all
}

// standAlone returns a candidate that has only tables, and lacks its trial.
func (t *tabler) standAlone(ctx context.Context, crosses int) (*candidate, error) {
	c, models, errs := new(candidate), make([]*additive.Model, len(t.folds)), make([]error, len(t.folds))
	parallel.For(len(t.folds), func(k int) { models[k], errs[k] = t.fit(ctx, t.folds[k].Training, nil, crosses) })
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	for _, m := range models {
		c.fits = append(c.fits, t.withoutKernel(m))
	}
	t.record(c, ridge.Given(t.heldScores(models), t.loss, t.labels, t.folds))
	return c, nil
}

// withoutKernel returns the fit of some tables alone. A spec needs a sketch, so it has one landmark with no weight.
func (t *tabler) withoutKernel(m *additive.Model) fitted {
	targets := t.labels.Targets()
	f := fitted{Linear: solver.Linear{Weights: linalg.NewVectors(targets, 1), Intercepts: make([]float64, targets)}, points: [][]float64{{}}, tables: m}
	for _, c := range t.table.Standardised() {
		f.columns = append(f.columns, prepare.KindOf(c).Unused(c.Name))
	}
	return f
}

// settle finds the variance of words and the link that suit the held-out rows, and returns the tables alone with those.
func (t *tabler) settle(ctx context.Context) (*candidate, error) {
	const factor, mostSteps = 3, 5
	best, err := t.standAlone(ctx, crossesAlone)
	tryInstead := func(other tabler, margin float64) (better bool) {
		var c *candidate
		if err == nil {
			c, err = other.standAlone(ctx, crossesAlone)
		}
		if better = err == nil && c.meanError < (1-margin)*best.meanError; better {
			best, *t = c, other
		}
		return better
	}
	if other := *t; t.mayTakeLogarithm() {
		other.loss = loss.Poisson
		tryInstead(other, 0)
	}
	for _, by := range []float64{factor, 1.0 / factor} {
		steps := 0
		for other := *t; steps < mostSteps && t.grid.HasWords(); steps++ {
			if other.words *= by; !tryInstead(other, negligible/4) {
				break
			}
		}
		if steps > 0 {
			break
		}
	}
	for k := 0; err == nil && k < len(t.folds); k++ {
		t.alone = append(t.alone, best.fits[k].tables)
	}
	return best, err
}

// mayTakeLogarithm reports whether the labels are positive and have a long upper tail, and the loss is open. A trend needs the squared one.
func (t *tabler) mayTakeLogarithm() bool {
	const leastSkew = 0.5
	return t.Loss == "" && t.Ridge == 0 && t.labels.Times == nil && t.labels.Classes == nil && len(t.labels.NonNegative) == t.labels.Targets() &&
		!slices.ContainsFunc(t.labels.Values, func(y []float64) bool { return !(stat.Skew(y, nil) > leastSkew) })
}

// tabling is the steps that try tables.
type tabling struct{ *search }

func (s tabling) tryAlone(ctx context.Context) error {
	if !s.ordinary {
		return nil
	}
	_, err := s.alone(ctx)
	return err
}

// alone puts the tables alone on the board, and returns them; or nil if they have learnt nothing.
func (s tabling) alone(ctx context.Context) (c *candidate, err error) {
	s.meter.begin("fitting a table to each column")
	if c, err = s.tabler.settle(ctx); err != nil || c.fits[0].tables.Tables() == nil {
		return nil, err
	}
	c.trial = trial{setting: setting{view: s.catalog.plain, widen: 1}, size: 1, loss: s.tabler.loss, ridge: cmp.Or(s.Ridge, s.labels.MeanWeight())}
	c.family, err = baseline(s).linearFamily(byLandmarks)
	c.finalSize, c.nanoseconds = 1, s.costs.landmarkTime(1, c.fits[0].geometry)+s.costs.tablesTime(c.fits[0].tables)
	s.board.add(c)
	return c, err
}

// tryBeside gives tables to the best kernel so far, and to the one that would be chosen of those without tables.
func (s tabling) tryBeside(ctx context.Context) error {
	if !s.ordinary {
		return nil
	}
	s.meter.begin("fitting tables beside the kernel")
	isKernel := func(c *candidate) bool {
		return s.board.allowed(c) && !c.linear && c.bare == nil && c.Method == byLandmarks
	}
	for _, bare := range slices.Compact([]*candidate{s.board.first(s.byCost, isKernel), s.board.first(byError, isKernel)}) {
		if bare == nil || slices.ContainsFunc(s.board.candidates, func(c *candidate) bool { return c.bare == bare }) {
			continue
		}
		suited, err := bare, error(nil)
		if bare.fittedLoss() != s.tabler.loss {
			suited, err = s.lab.tryLoss(ctx, bare, s.tabler.loss)
		}
		if err != nil {
			return err
		}
		c, err := s.beside(ctx, suited)
		if err != nil {
			return err
		}
		// Among few rows, one of the mixtures often wins by luck.
		excess, luck := excessOf(bare, c)
		c.doubtful = len(s.folds) > 1 && excess < luck && !s.labels.Recurs()
	}
	return nil
}

// beside returns the best mixture of two models: a kernel with tables that follow it, and the tables alone. They err in different ways.
func (s tabling) beside(ctx context.Context, bare *candidate) (*candidate, error) {
	after, errs := make([]*additive.Model, len(s.folds)), make([]error, len(s.folds))
	parallel.For(len(s.folds), func(k int) { after[k], errs[k] = s.after(ctx, bare.trial, bare.fits[k], s.folds[k].Training) })
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	var best *candidate
	for _, share := range []float64{1, 0.85, 0.7, 0.55, 0.4, 0.25} {
		c, models := &candidate{trial: bare.trial, asked: bare.asked, finalSize: bare.finalSize, bare: bare, share: share}, []*additive.Model(nil)
		for k, f := range bare.fits {
			models = append(models, additive.Mix(share, after[k], s.tabler.alone[k]))
			c.fits = append(c.fits, f.beside(share, models[k]))
		}
		v := *bare.held
		v.Models, v.Scores = nil, s.tabler.heldScores(models)
		v.Scores.AddScaled(share, bare.held.Scores)
		s.record(c, &v)
		if best == nil || c.meanError < best.meanError {
			best = c
		}
	}
	best.nanoseconds = bare.nanoseconds + s.costs.tablesTime(best.fits[0].tables)
	s.board.add(best)
	return best, nil
}

// after returns the tables of what one fit of a trial leaves, on the rows at some places.
func (s tabling) after(ctx context.Context, t trial, f fitted, index []int) (*additive.Model, error) {
	scores, err := s.lab.scoresOf(ctx, t, f, index)
	if err != nil {
		return nil, err
	}
	return s.tabler.fit(ctx, index, scores, crossesAfter)
}

// fitAll gives the fit of a candidate's kernel to all rows its tables. Without a kernel, it does not look at that fit.
func (s tabling) fitAll(ctx context.Context, c *candidate, f fitted) (fitted, error) {
	s.meter.begin("fitting the tables to all rows")
	index := s.everyRow()
	alone, err := s.tabler.fit(ctx, index, nil, crossesAlone)
	if err != nil || c.bare == nil {
		return s.tabler.withoutKernel(alone), err
	}
	after, err := s.after(ctx, c.trial, f, index)
	if err != nil {
		return f, err
	}
	return f.beside(c.share, additive.Mix(c.share, after, alone)), nil
}

// beside returns a share of a fit, with some tables.
func (f fitted) beside(share float64, tables *additive.Model) fitted {
	f.Linear = solver.Linear{Weights: f.Weights.Clone(), Intercepts: slices.Clone(f.Intercepts)}
	f.slopes, f.tables, f.model = slices.Clone(f.slopes), tables, nil
	append(linalg.Vectors{f.Intercepts, f.slopes}, f.Weights...).Scale(share)
	return f
}

// joined returns a fit as a spec has it: any tables are among its columns, and their sums among the coordinates of its landmarks.
func (p *problem) joined(f fitted, l loss.Loss) fitted {
	var tables *prepare.Tables
	if f.tables != nil {
		f.Intercepts = floats.AddTo(make([]float64, len(f.Intercepts)), f.Intercepts, f.tables.Intercepts)
		tables, f.tables = f.tables.Tables(), nil
	}
	f.columns = slices.Clone(f.columns)
	for i, c := range f.columns {
		switch {
		case c.Words && !tables.Reads(i):
			f.columns[i] = prepare.Words.Unused(c.Name)
		case c.Unused && tables.Reads(i):
			c = p.table.Columns[i].Plain
			c.NoInput, c.Center, c.Scale, c.Flag, c.Yearly, c.Weekly, c.Daily = !c.Words, 0, 0, 0, 0, 0, 0
			f.columns[i] = c
		}
	}
	if tables == nil {
		return f
	}
	tables.Columns, tables.Loss, tables.Classes = prepare.Names(f.columns), l.Name(), p.labels.Classes
	if tables.Classes == nil {
		tables.Labels = p.table.LabelNames
	}
	f.columns, f.points = prepare.WithTables(f.columns, tables), slices.Clone(f.points)
	for j, point := range f.points {
		f.points[j] = append(slices.Clip(point), make([]float64, tables.Sums())...)
	}
	return f
}
