// Package solver fits a linear model to the features of some rows.
//
// A direct solver sums the products of the features in one pass and factors them, or with fewer rows than features
// it factors the products of the rows. An iterative solver passes over the rows as often as it needs to,
// and keeps only vectors as long as the features.
package solver

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A Solver fits the same examples with one ridge after another.
type Solver interface {
	// Solve returns the model that minimises the objective of [loss.Loss]. start, unless it is zero, is a guess.
	Solve(ctx context.Context, ridge float64, start Linear) (Solution, error)
	// Exhausted reports whether a far smaller ridge than the last has nothing to reveal: no direction
	// of the features that is so weak that the last ridge hid it, and yet clear of rounding.
	Exhausted() bool
}

// Linear is a model. It weighs the values of a [feature.Map].
type Linear struct {
	Weights    linalg.Vectors // for each target
	Intercepts []float64
}

// Scores returns the model's score of each row of a matrix, for each target.
func (m Linear) Scores(ctx context.Context, z feature.Matrix) (linalg.Vectors, error) {
	scores, err := feature.Times(ctx, z, z.Rows(), m.Weights)
	for t, intercept := range m.Intercepts {
		floats.AddConst(intercept, scores[t])
	}
	return scores, err
}

// Rows returns the weights of each class or target, with its intercept last, as a model file has them.
func (m Linear) Rows(classes int, link loss.Link) (rows [][]float64) {
	for t, w := range m.Weights {
		rows = append(rows, append(slices.Clone(w), m.Intercepts[t]))
	}
	if classes == 2 {
		return link.Mirror(rows[0])
	}
	return rows
}

// A Solution is a model, and how it was reached.
type Solution struct {
	Linear
	Passes     int  // over the rows, or 0 if it is direct
	Unfinished bool // the passes ran out first
}

// Method is a kind of solver. The empty one stands for whichever is faster.
type Method string

// The methods.
const (
	Direct    Method = "direct"
	Iterative Method = "iterative"
)

// Options say how to fit.
type Options struct {
	Loss   loss.Loss
	Method Method // Any loss but the squared one is iterative.
	// An iteration ends when three steps together lower the objective by less than the share Tolerance, or after MostPasses.
	Tolerance  float64
	MostPasses int
	// Progress, if it is set, is told about what share of the sums or of an iteration is done.
	Progress func(done float64)
}

// New returns a solver of some examples. A direct one has then read them.
func New(ctx context.Context, m feature.Map, set dataset.Set, o Options) (Solver, error) {
	if o.Loss == loss.Squared {
		set.Labels = set.Residual()
	}
	if o.Loss != loss.Squared || o.Method == Iterative || o.Method == "" && m.Iterates(set.Len(), set.Targets()) {
		return newIterative(ctx, m, set, o, nil)
	}
	if z, canStore := m.Values(set.Rows).(feature.Storer); canStore && set.Len() < m.Len() {
		return NewDual(ctx, z, m.Len(), set.Labels)
	}
	d := &direct{features: m, sums: SumsOf(m)}
	return d, d.add(ctx, set, o)
}

// Extend is [New] for all examples, with as much as it can use of the work of an earlier solver of the same map.
// unseen has the examples that the earlier solver lacks. After this call, that solver is of no more use.
func Extend(ctx context.Context, earlier Solver, m feature.Map, all, unseen dataset.Set, o Options) (Solver, error) {
	switch s := earlier.(type) {
	case *direct:
		return s, s.add(ctx, unseen, o)
	case *iterative:
		if o.Loss == loss.Squared {
			all.Labels = all.Residual()
		}
		return newIterative(ctx, m, all, o, s.p)
	}
	return New(ctx, m, all, o)
}
