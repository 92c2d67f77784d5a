// Package additive fits tables: a score is the sum of one look-up for each column, for a few crosses of columns, and for each word.
//
// The numbers of each table have a normal prior. Those of categories are independent, and those of bins take a random walk,
// which follows a spike where many rows show it and is smooth elsewhere. The tables are fitted in turn to what the others
// leave (backfitting), inside Newton's method for the loss. The variance of each prior is the one with the most marginal
// likelihood (empirical Bayes, by the update of Fellner and Schall), so nothing but the variance of words needs held-out rows.
package additive

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// Options say how to fit.
type Options struct {
	Loss    loss.Loss // for classes, one with logits
	Crosses int       // the most tables of several columns
	// Words is the variance of the number of a token, over that of the noise.
	Words float64
}

// Fit returns the model of the rows at some places, which have these labels. Their offsets are no part of it.
func (g *Grid) Fit(ctx context.Context, index []int, labels dataset.Labels, o Options) (*Model, error) {
	const firstSweeps, crossesPerSweep, lastSweeps = 8, 3, 6
	f := newFitter(g, index, labels, o)
	err := f.sweep(ctx, firstSweeps)
	if err == nil && o.Crosses > 0 {
		s := newScout(f)
		for n := 1; n <= o.Crosses && err == nil && s.addBest(); n++ {
			if n%crossesPerSweep == 0 {
				err = f.sweep(ctx, 1)
			}
		}
	}
	if err == nil {
		err = f.sweep(ctx, lastSweeps)
	}
	if err != nil {
		return nil, err
	}
	if labels.Recurs() && o.Crosses > 0 {
		f.recall()
	}
	return f.finish(), nil
}

// A fitter works on labels of about unit size.
type fitter struct {
	*Grid
	Options
	index  []int
	labels dataset.Labels
	// A score of the model is origin + unit × one of these.
	origins, units []float64

	terms  []*term // the intercept first
	scores linalg.Vectors
	value  float64 // of the loss at those
	// At those scores, the loss is about a parabola in each. Updating a term lowers the pulls, which are its negated slopes.
	pulls, curvatures linalg.Vectors
	noises            []float64 // the dispersion of each target: the variance of a pull over its curvature
}

func newFitter(g *Grid, index []int, labels dataset.Labels, o Options) *fitter {
	if labels.HasCopies() { // They would pass for evidence of every detail.
		var kept, rows []int
		for k, repeats := range labels.Repeats {
			if !repeats || k < 2 {
				kept, rows = append(kept, k), append(rows, index[k])
			}
		}
		shares := labels.Shares()
		if index, labels = rows, labels.Subset(kept); shares != nil { // Oversampling is meant to raise the share of a class.
			floats.Div(shares, labels.Shares())
			labels.WeighClasses(shares)
		}
	}
	f := &fitter{Grid: g, Options: o, index: index}
	f.labels, f.origins, f.units = labels.Standardised(o.Loss)
	f.scores, f.pulls, f.curvatures = f.labels.Offsets, f.labels.Offsets.Clone(), f.labels.Offsets.Clone()
	f.noises = slices.Repeat([]float64{1}, len(f.scores))
	f.add(&term{rows: make([]int32, len(index)), variance: 1e6, fixed: true}, 1)
	// New rows will be of other groups, so each group gets an offset that explains what its rows share, and is then forgotten.
	if groups := categoryAxis(asFloats(labels.Groups)); len(groups.cells) > 0 && 3*len(groups.codes) < 2*len(index) {
		f.add(&term{rows: groups.cells, variance: 0.3}, len(groups.codes))
	}
	for _, ofWords := range []bool{false, true} {
		for i, a := range g.axes {
			if ofWords == (a.words != nil) {
				f.addTable([]prepare.Side{{Axis: i}}, 0.02)
			}
		}
	}
	f.linearise()
	return f
}

func asFloats(whole []int) (all []float64) {
	for _, n := range whole {
		all = append(all, float64(n))
	}
	return all
}

// linearise sets the loss, the pulls and the curvatures at the scores.
func (f *fitter) linearise() {
	const leastCurvature = 1e-5
	room := linalg.NewVectors(3, len(f.scores))
	slopes, scores, y := room[0], room[1], room[2]
	f.value = 0
	for i, weight := range f.labels.Weights {
		for t := range scores {
			scores[t], y[t] = f.scores[t][i], f.labels.Target(t, i)
		}
		value, _ := f.Loss.At(slopes, scores, y)
		f.value += weight * value
		for t, slope := range slopes {
			f.pulls[t][i], f.curvatures[t][i] = -weight*slope, weight*max(f.Loss.Curvature(slope, y[t]), leastCurvature)
		}
	}
}

// objective returns the loss, and minus the logarithm of the priors in the same unit.
func (f *fitter) objective() float64 {
	sum := f.value
	for _, term := range f.terms {
		for t, values := range term.values {
			sum += term.strength(f.noises[t]) * term.roughness(values) / 2
		}
	}
	return sum
}

// sweep updates every term so many times.
func (f *fitter) sweep(ctx context.Context, times int) error {
	for ; times > 0 && ctx.Err() == nil; times-- {
		f.step(f.terms)
		f.learnVariances()
	}
	return ctx.Err()
}

// step is one of Newton's method for some terms. It goes back half way for as long as the objective has risen.
func (f *fitter) step(terms []*term) {
	const mostHalvings = 20
	before, moves := f.objective(), f.pulls.Clone()
	for _, term := range terms {
		term.update(f)
	}
	for t, move := range moves { // Each pull has fallen by its curvature times the move of its score.
		floats.Sub(move, f.pulls[t])
		floats.Div(move, f.curvatures[t])
	}
	f.scores.AddScaled(1, moves)
	f.linearise()
	for n, back := 0, -0.5; n < mostHalvings && !(f.objective() <= before*(1+1e-9)); n, back = n+1, back/2 {
		f.scores.AddScaled(back, moves)
		for _, term := range terms {
			term.values.AddScaled(back, term.moves)
		}
		f.linearise()
	}
}

// learnVariances sets that of each prior, and for a regression that of the noise.
func (f *fitter) learnVariances() {
	const least, most, leastNoise = 1e-9, 100, 1e-6
	freedom := 0.0
	for _, term := range f.terms {
		if freedom += term.freedom / float64(len(f.scores)); term.fixed {
			continue
		}
		roughness := 0.0
		for _, values := range term.values {
			roughness += term.roughness(values)
		}
		term.variance = min(max(roughness/max(term.freedom, 1e-9), term.variance/8, least), 8*term.variance, most)
	}
	for t := 0; t < len(f.noises) && f.labels.Classes == nil; t++ {
		var squares float64
		for i, pull := range f.pulls[t] {
			squares += pull * pull / f.curvatures[t][i]
		}
		n := float64(len(f.index))
		f.noises[t] = max(squares/max(n-freedom, n/4), leastNoise)
	}
}

// finish returns the tables that are worth their look-up.
func (f *fitter) finish() *Model {
	m := &Model{Intercepts: f.origins, grid: f.Grid, units: f.units, rows: len(f.index)}
	for t, values := range f.terms[0].values {
		m.Intercepts[t] += f.units[t] * values[0]
	}
	for _, term := range f.terms {
		if term.sides == nil {
			continue
		}
		for t, values := range term.values {
			if term.steps != nil { // A gap that training has not seen then counts as an average number.
				mean := stat.Mean(values, term.weights[t])
				floats.AddConst(-mean, values)
				m.Intercepts[t] += f.units[t] * mean
			}
			floats.Scale(1/f.noises[t], term.weights[t])
			floats.Scale(f.units[t], values)
		}
		m.tables = append(m.tables, term.table)
	}
	m.prune()
	return m
}
