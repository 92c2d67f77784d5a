// Package solver fits linear models to features that it never stores.
//
// Sketching a row is cheap, so a solver goes over the rows as often as it needs to, and
// keeps only vectors as long as the features. With few features, it instead sums their
// products in one pass, and factors those.
package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
)

// Rows can be read many times, and in any order.
type Rows interface {
	Len() int
	// Reader returns a function that reads one row, which lasts until its next call. Each goroutine needs its own.
	Reader() func(i int) (data.Row, error)
}

type subset struct {
	of    Rows
	index []int
}

func (s subset) Len() int { return len(s.index) }

func (s subset) Reader() func(int) (data.Row, error) {
	read := s.of.Reader()
	return func(i int) (data.Row, error) { return read(s.index[i]) }
}

// Vectors has one for each target.
type Vectors [][]float64

func newVectors(count, length int) Vectors {
	v := make(Vectors, count)
	for t := range v {
		v[t] = make([]float64, length)
	}
	return v
}

func (v Vectors) clone() Vectors {
	c := slices.Clone(v)
	for t := range c {
		c[t] = slices.Clone(c[t])
	}
	return c
}

func (v Vectors) addScaled(factor float64, other Vectors) {
	for t := range v {
		floats.AddScaled(v[t], factor, other[t])
	}
}

func (v Vectors) scale(factor float64) {
	for t := range v {
		floats.Scale(factor, v[t])
	}
}

func (v Vectors) dot(other Vectors) (sum float64) {
	for t := range v {
		sum += floats.Dot(v[t], other[t])
	}
	return sum
}

// Examples are rows with their classes, or else their values.
type Examples struct {
	Rows
	Classes int     // how many there are, or 0 for a regression
	Class   []int   // of each row
	Values  Vectors // each has a number for each row
}

// Subset returns some of the examples.
func (e Examples) Subset(index []int) Examples {
	some := Examples{Rows: subset{e.Rows, index}, Classes: e.Classes, Values: make(Vectors, len(e.Values))}
	for _, i := range index {
		if e.Classes > 0 {
			some.Class = append(some.Class, e.Class[i])
		}
		for t, values := range e.Values {
			some.Values[t] = append(some.Values[t], values[i])
		}
	}
	return some
}

// SameSubsetOf returns the same subset of other rows, such as another preparation of the same table.
func (e Examples) SameSubsetOf(all Rows) Rows {
	if some, ok := e.Rows.(subset); ok {
		return subset{all, some.index}
	}
	return all
}

// Targets returns how many a solver fits. Of two classes, the first one's score is minus the second's.
func (e Examples) Targets() int {
	if e.Classes == 2 {
		return 1
	}
	return max(e.Classes, len(e.Values))
}

// Target returns target t of a row. That of a class is +1 for its own rows, and −1 for the others.
func (e Examples) Target(t, row int) float64 {
	switch {
	case e.Classes == 0:
		return e.Values[t][row]
	case e.Class[row] == t+e.Classes-e.Targets():
		return 1
	}
	return -1
}

// Means returns that of each target. It sums about the first row, so the mean of a constant is exact.
func (e Examples) Means() []float64 {
	means := make([]float64, e.Targets())
	for t := range means {
		for row := range e.Len() {
			means[t] += (e.Target(t, row) - e.Target(t, 0)) / float64(e.Len())
		}
		means[t] += e.Target(t, 0)
	}
	return means
}

// Linear is a model. Its weights may end in zeros, beyond the features.
type Linear struct {
	Weights    Vectors
	Intercepts []float64
}

// A design is the features of some rows: a matrix Z that is computed whenever it is used.
type design interface {
	// width returns the length of a vector of weights.
	width() int
	// pass takes one block of rows after another. It gives respond their scores Zw, and adds
	// to sums what respond leaves in their place, times Zᵀ. sums may be nil.
	pass(ctx context.Context, w Vectors, respond responder, sums Vectors) error
}

// A responder gets the scores of the rows from first on. It may run for several blocks at once.
type responder func(first int, scores Vectors)

// scoresOf returns the predictions of each model for all rows of a design, from one pass.
func scoresOf(ctx context.Context, z design, rows int, models []Linear) ([]Vectors, error) {
	var weights, all Vectors
	scores := make([]Vectors, len(models))
	for k, m := range models {
		for _, b := range m.Intercepts {
			scores[k] = append(scores[k], slices.Repeat([]float64{b}, rows))
		}
		weights, all = append(weights, m.Weights...), append(all, scores[k]...)
	}
	// A pass may be in float32, whose range the labels need not be in. A power of two changes no digit.
	weights, units := weights.clone(), make([]float64, len(weights))
	for t, w := range weights {
		_, exponent := math.Frexp(max(floats.Norm(w, math.Inf(1)), 0x1p-1000))
		units[t] = math.Ldexp(1, exponent)
		floats.Scale(1/units[t], w)
	}
	return scores, z.pass(ctx, weights, func(first int, block Vectors) {
		for t, s := range block {
			floats.AddScaled(all[t][first:][:len(s)], units[t], s)
		}
	}, nil)
}

// Features are those of one sketch.
type Features interface {
	// Learner prepares to fit some examples. It outdates any earlier learner of the same features.
	Learner(ctx context.Context, e Examples, o Options) (Learner, error)
	// Direct is the learner that solves directly, however many features there are.
	Direct(ctx context.Context, e Examples) (*Direct, error)
	// Scores returns the predictions of each model.
	Scores(ctx context.Context, rows Rows, models ...Linear) ([]Vectors, error)
}

// A Learner fits the same examples with one ridge after another.
type Learner interface {
	// Solve returns the model with the least loss, plus the ridge times the squared length of
	// its weights; or for the logistic loss, half of that. start, unless it is zero, is a guess.
	Solve(ctx context.Context, ridge float64, start Linear) (Solution, error)
	// Scale returns about the squared length of a row's features.
	Scale() float64
}

// A Solution is a model, and how it was reached.
type Solution struct {
	Linear
	Passes     int  // over the rows, or 0 if it is direct
	Unfinished bool // the passes ran out first
}

// Options say how to fit.
type Options struct {
	// Direct rules out an iteration over drawn features, even where they outnumber the rows.
	Direct    bool
	Logistic  bool // and not the squared loss
	Iterative bool // even where the direct solver is faster
	// An iteration ends when three steps together lower the objective by less than the share Tolerance, or after MostPasses.
	Tolerance  float64
	MostPasses int
	// Progress, if it is set, is told after each pass about what share of a solve is done.
	Progress func(done float64)
}
