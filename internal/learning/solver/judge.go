package solver

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/calibrate"
)

// Shuffled returns the numbers below n in an order that is the same on every run.
func Shuffled(n int, seed uint64) []int { return rand.New(rand.NewPCG(seed, 0x5eed)).Perm(n) }

// Split returns the first n rows of an order, and the others. Both ascend.
func Split(order []int, n int) (held, rest []int) {
	return slices.Sorted(slices.Values(order[:n])), slices.Sorted(slices.Values(order[n:]))
}

// Expand returns a row of weights for each class or target, with its intercept last, as a model file has them.
func (e Examples) Expand(m Linear, features int, logistic bool) (rows [][]float64) {
	for t, w := range m.Weights {
		rows = append(rows, append(slices.Clone(w[:features]), m.Intercepts[t]))
	}
	return e.mirrored(rows, logistic)
}

// mirrored gives the first of two classes its own vector. A logit is the difference of the two.
func (e Examples) mirrored(v Vectors, logistic bool) Vectors {
	if e.Classes != 2 {
		return v
	}
	both := Vectors{v[0], v[0]}.clone()
	floats.Scale(-1, both[0])
	if logistic {
		both.scale(0.5)
	}
	return both
}

// ByRow returns the scores of each row: one for each class or target.
func (e Examples) ByRow(scores Vectors, logistic bool) [][]float64 {
	rows := make([][]float64, len(scores[0]))
	for _, v := range e.mirrored(scores, logistic) {
		for r, s := range v {
			rows[r] = append(rows[r], s)
		}
	}
	return rows
}

// Calibrate returns the calibration that suits the scores of held-out examples.
func (e Examples) Calibrate(scores Vectors, logistic bool) calibrate.Calibration {
	if logistic {
		return calibrate.Logistic(e.ByRow(scores, true), e.Class)
	}
	return calibrate.Squared(e.ByRow(scores, false), e.Class)
}

// Losses returns that of each row. Each of several targets counts by its own variance.
func (e Examples) Losses(scores Vectors, logistic bool) []float64 {
	losses := make([]float64, e.Len())
	if logistic {
		for r, row := range e.ByRow(scores, true) {
			losses[r] = floats.LogSumExp(row) - row[e.Class[r]]
		}
		return losses
	}
	for t, v := range scores {
		unit := 1.0
		if e.Classes == 0 {
			unit = cmp.Or(stat.PopStdDev(e.Values[t], nil), 1)
		}
		for r, s := range v {
			miss := (s - e.Target(t, r)) / unit
			losses[r] += miss * miss / float64(len(scores))
		}
	}
	return losses
}

// Score returns the accuracy of a classifier, or else the root of the mean squared error.
func (e Examples) Score(scores Vectors) float64 {
	if e.Classes == 0 {
		var length float64
		for t, v := range scores {
			length = math.Hypot(length, floats.Distance(v, e.Values[t], 2))
		}
		return length / math.Sqrt(float64(e.Len()*len(scores)))
	}
	right := 0
	for r, row := range e.ByRow(scores, false) {
		if floats.MaxIdx(row) == e.Class[r] {
			right++
		}
	}
	return float64(right) / float64(e.Len())
}

// Constant returns the scores that always guess the mean of the examples, or their commonest class, for so many rows.
func (e Examples) Constant(rows int) (scores Vectors) {
	for _, mean := range e.Means() {
		scores = append(scores, slices.Repeat([]float64{mean}, rows))
	}
	return scores
}

// A Trial is a model with what it does on held-out examples.
type Trial struct {
	Solution
	Ridge  float64
	Scores Vectors
}

// A Judge tries ridges on held-out examples.
type Judge struct {
	Features
	Learner
	Held     Examples
	Logistic bool
	Least    float64 // of the ridges that a walk may step down to
}

// try solves for one ridge.
func (j *Judge) try(ctx context.Context, ridge float64, start Linear) (Trial, error) {
	s, err := j.Solve(ctx, ridge, start)
	if err != nil {
		return Trial{}, err
	}
	scores, err := j.Scores(ctx, j.Held.Rows, s.Linear)
	if err != nil {
		return Trial{}, err
	}
	return Trial{s, ridge, scores[0]}, nil
}

// RidgeStep is the factor between the ridges that are tried.
const RidgeStep = 3.1622776601683795

// Walk returns each judge's trial of the ridge that suits them all. It goes downhill from
// one, for up to so many steps, and stops where a step gains next to nothing.
func Walk(ctx context.Context, judges []*Judge, ridge float64, steps int) ([]Trial, error) {
	const worthwhile = 1 - 1e-3
	best := make([]Trial, len(judges))
	try := func(ridge float64) (trials []Trial, loss float64, err error) {
		for k, j := range judges {
			t, err := j.try(ctx, ridge, best[k].Linear)
			if err != nil {
				return nil, 0, err
			}
			trials, loss = append(trials, t), loss+floats.Sum(j.Held.Losses(t.Scores, j.Logistic))
		}
		return trials, loss, nil
	}
	best, least, err := try(ridge)
	for _, factor := range []float64{1 / RidgeStep, RidgeStep} {
		for moves := 0; err == nil && steps > 0 && (factor > 1 || best[0].Ridge*factor >= judges[0].Least); moves++ {
			next, loss, err := try(best[0].Ridge * factor)
			if steps--; err != nil {
				return nil, err
			} else if !(loss < least) {
				break
			}
			// The loss is flat where the ridge is too small to matter, so a walk up from there goes on.
			gained := loss < worthwhile*least || factor > 1 && moves < 3
			if best, least = next, loss; !gained {
				break
			}
		}
		if err != nil || best[0].Ridge != ridge {
			break
		}
	}
	return best, err
}
