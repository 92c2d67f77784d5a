// Package ridge finds the ridge that suits held-out rows best. Every solver, and every command and package that fits, goes by this search.
package ridge

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Step is the factor between the ridges that are tried: √10.
const Step = 3.1622776601683795

// A Search says which ridges to try.
type Search struct {
	Start float64
	Steps int     // that a walk downhill from there may take
	Least float64 // of the ridges that it may walk down to
	// Deep also looks far below the end of the walk. The loss can be flat for many powers
	// of ten and then fall again, where the ridge passes the variance of a small column.
	Deep bool
}

// Thorough returns the search for features of a squared length, when nothing else is known.
func Thorough(scale float64) Search {
	return Search{Start: math.Pow(10, (math.Round(2*math.Log10(scale))-1)/2), Steps: 24, Deep: true}
}

// A Fold is a solver of some rows, and other rows to judge its models by.
type Fold struct {
	solver.Solver
	Start  solver.Linear // a guess at its model, or zero
	Means  []float64     // of the targets of the solver's rows
	Shares []float64     // of their classes

	Held   feature.Matrix
	Labels dataset.Labels // of the held-out rows
}

// NewFold returns the fold of a map that fits some examples, and holds out others.
func NewFold(ctx context.Context, m feature.Map, training, held dataset.Set, o solver.Options) (Fold, error) {
	s, err := solver.New(ctx, m, training, o)
	return Fold{Solver: s, Means: training.Means(), Shares: training.Shares(), Held: m.Values(held.Rows), Labels: held.Labels}, err
}

// A Validation is the model of each fold at one ridge, and what they do on their held-out rows.
type Validation struct {
	Ridge  float64
	Models []solver.Linear
	score.Scored
	// Baseline is the score of always guessing the mean of a fold's other rows, or their commonest class.
	Baseline float64

	guessed []float64 // the log loss of each row of a classifier, by the shares of the classes alone
	losses  []float64
	loss    float64
}

// IsUseless reports whether the models do no better than always guessing alike. A classifier goes by its
// probabilities, as a good one may never find a rare class the likeliest.
func (v *Validation) IsUseless(c *calibrate.Calibration) bool {
	const fewest, slight = 20, 0.01 // held-out rows that say anything, and a share of the error
	if v.Len() < fewest || v.Classes == nil {
		return v.Len() >= fewest && v.Score().Headline() >= (1-slight)*v.Baseline
	}
	// The best of many models gains about one standard error by luck.
	gain, luck := v.Luck(floats.SubTo(make([]float64, v.Len()), v.guessed, v.LogLosses(c)))
	return gain <= max(slight/2*stat.Mean(v.guessed, v.Weights), 1.5*luck)
}

// Run returns the validation of the ridge that suits all folds together.
func (s Search) Run(ctx context.Context, folds []Fold, l loss.Loss) (*Validation, error) {
	r := &run{Search: s, folds: folds, loss: l, tried: map[int]float64{}}
	best, err := r.try(ctx, s.Start, nil)
	if err == nil {
		best, err = r.walk(ctx, best)
	}
	if err == nil && s.Deep {
		best, err = r.probe(ctx, best)
	}
	if err == nil && s.Deep && l == loss.Squared {
		best, err = r.refine(ctx, best)
	}
	if err != nil {
		return nil, err
	}
	best.setBaseline(folds)
	return best, nil
}

// Given returns the validation of scores that no solver gave. They are for the held-out rows of one fold after another.
func Given(scores linalg.Vectors, l loss.Loss, all dataset.Labels, splits []dataset.Fold) *Validation {
	v, folds := &Validation{Scored: score.Scored{Labels: all.Subset(dataset.Held(splits)), Scores: scores, Loss: l}}, []Fold(nil)
	for _, split := range splits {
		training := all.Subset(split.Training)
		folds = append(folds, Fold{Means: training.Means(), Shares: training.Shares(), Labels: all.Subset(split.Held)})
	}
	v.setBaseline(folds)
	return v
}

func (v *Validation) setBaseline(folds []Fold) {
	guesses := score.Scored{Loss: loss.Squared}
	for _, f := range folds {
		var scores linalg.Vectors
		for _, mean := range f.Means {
			scores = append(scores, slices.Repeat([]float64{mean}, f.Labels.Len()))
		}
		guesses.Append(f.Labels, scores)
		for i := 0; i < len(f.Labels.Class) && f.Shares != nil; i++ {
			v.guessed = append(v.guessed, -math.Log(f.Shares[f.Labels.Class[i]]))
		}
	}
	v.Baseline = guesses.Score().Headline()
}

type run struct {
	Search
	folds []Fold
	loss  loss.Loss

	tried     map[int]float64 // the loss of each ridge, by its steps from the start
	lowest    *Validation     // of all that were tried
	exhausted bool            // at that ridge, if the search is deep
}

// try solves each fold for a ridge, from the models of another ridge if there are any.
func (r *run) try(ctx context.Context, ridge float64, from *Validation) (*Validation, error) {
	v := &Validation{Ridge: ridge, Scored: score.Scored{Loss: r.loss}}
	for k, f := range r.folds {
		start := f.Start
		if from != nil {
			start = from.Models[k]
		}
		solution, err := f.Solve(ctx, ridge, start)
		if err != nil {
			return nil, err
		}
		scores, err := solution.Scores(ctx, f.Held)
		if err != nil {
			return nil, err
		}
		v.Models = append(v.Models, solution.Linear)
		v.Append(f.Labels, f.Labels.AddOffsets(scores))
	}
	v.losses = v.Losses()
	v.loss = floats.Sum(v.losses)
	r.tried[r.place(ridge)] = v.loss
	if r.Deep && (r.lowest == nil || ridge < r.lowest.Ridge) {
		r.lowest, r.exhausted = v, r.folds[0].Exhausted() || ridge < 1e-300
	}
	return v, nil
}

// walk goes downhill from a ridge, and stops where a step gains next to nothing.
func (r *run) walk(ctx context.Context, start *Validation) (*Validation, error) {
	const worthwhile = 1 - 1e-3
	best, steps := start, r.Steps
	for _, factor := range []float64{1 / Step, Step} {
		last, patience := start, 0 // for steps on which the loss is flat
		if r.Deep && factor < 1 {
			patience = 2
		}
		for moves := 0; steps > 0 && (factor > 1 || last.Ridge*factor >= r.Least); moves++ {
			steps--
			next, err := r.try(ctx, last.Ridge*factor, last)
			if err != nil {
				return nil, err
			}
			// The loss is flat where the ridge is too small to matter, so a walk up from there goes on.
			gained := next.loss < worthwhile*best.loss || next.loss < best.loss && factor > 1 && moves < 3
			last = next
			if next.loss < best.loss {
				best = next
			}
			if gained {
				continue
			}
			if patience--; patience < 0 || !(worthwhile*next.loss < best.loss) {
				break
			}
		}
		if best != start {
			break
		}
	}
	return best, nil
}

// probe tries ever smaller ridges until the solver is exhausted. A valley of the loss is about a hundredfold wide or more, so
// it goes by that factor. Among so many ridges a wild one may suit a few rows by luck, so it must clearly beat the first valley.
func (r *run) probe(ctx context.Context, valley *Validation) (*Validation, error) {
	best := valley
	for !r.exhausted {
		next, err := r.try(ctx, r.lowest.Ridge/100, r.lowest)
		if err != nil {
			return nil, err
		}
		if next.loss < (1-1e-3)*best.loss {
			best = next
		}
	}
	if best == valley {
		return valley, nil
	}
	best, err := r.walk(ctx, best)
	if err != nil || best.beats(valley) {
		return best, err
	}
	return valley, nil
}

// place returns how many steps a ridge is above the start.
func (r *run) place(ridge float64) int {
	return int(math.Round(math.Log(ridge/r.Start) / math.Log(Step)))
}

// refine tries half a step from the best ridge, if the parabola through its loss and its neighbours' is lower there.
func (r *run) refine(ctx context.Context, best *Validation) (*Validation, error) {
	below, hasBelow := r.tried[r.place(best.Ridge)-1]
	above, hasAbove := r.tried[r.place(best.Ridge)+1]
	least := (below - above) / (2 * (below + above - 2*best.loss)) // in steps
	if !hasBelow || !hasAbove || !(math.Abs(least) > 0.25) {
		return best, nil
	}
	next, err := r.try(ctx, best.Ridge*math.Pow(Step, math.Copysign(0.5, least)), best)
	if err != nil || next.loss < best.loss {
		return next, err
	}
	return best, nil
}

// beats reports whether v is better than another by more than the luck of the held-out
// rows: either row after row, or by a factor that so few rows cannot explain.
func (v *Validation) beats(other *Validation) bool {
	n := float64(len(v.losses))
	if math.Log(other.loss/v.loss) > 3/math.Sqrt(n)+12/n {
		return true
	}
	mean, deviation := stat.MeanStdDev(floats.SubTo(make([]float64, len(v.losses)), other.losses, v.losses), nil)
	return n > 1 && mean > distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.99)*deviation/math.Sqrt(n)
}
