// Package feature turns rows into the features that a model is linear in. It never stores them for many rows: sketching
// a row is cheap, so the matrix of all features is computed again whenever a solver multiplies by it.
package feature

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A Map gives each row a vector of values v, and the features z = U⁻ᵀv for some triangular matrix U.
// A solver's model weighs the values, so no row need be multiplied by that matrix.
//
// For [Drawn] features U is the identity matrix, and for [Landmarks] it is the factor of their kernel matrix.
type Map interface {
	// Len returns the number of features.
	Len() int
	// Float32 reports whether the values have been rounded to that precision.
	Float32() bool
	// Values returns the matrix of the values of some rows.
	Values(rows dataset.Rows) Matrix
	// Penalty returns UᵀU, and Whitening U. Nil stands for the identity matrix.
	Penalty() *linalg.Symmetric
	Whitening(ctx context.Context) (*linalg.Factor, error)
	// Scale returns about the squared length of a row's features.
	Scale(ctx context.Context, rows dataset.Rows) (float64, error)

	// Iterates reports whether passes over so many rows are faster than a direct solver.
	Iterates(rows, targets int) bool
	// ForPasses is Values in the least precision that will do for such passes, with a sample that stands for the rows.
	ForPasses(ctx context.Context, rows dataset.Rows) (Matrix, Sample, error)

	// Close releases what the map holds.
	Close()
}

// An Operator is a matrix Z with a row for each row of data.
type Operator interface {
	// Pass takes one block of rows after another. It gives respond their scores Zw, and adds to sums, which start at 0,
	// what respond leaves in their place, times Zᵀ. Either w or sums may be nil, and without w the scores are 0.
	Pass(ctx context.Context, w linalg.Vectors, respond Responder, sums linalg.Vectors) error
}

// A Responder gets the scores of the rows from first on. It may run for several blocks at once.
type Responder func(first int, scores linalg.Vectors)

// A Matrix is an [Operator] that can also write out its rows.
type Matrix interface {
	Operator
	Rows() int
	// Fill sets a batch to the rows from first on.
	Fill(ctx context.Context, z *linalg.Batch[float64], first int) error
}

// A Storer is a [Matrix] that can keep its rows in memory.
type Storer interface {
	Matrix
	Store(ctx context.Context) (linalg.Reader[float64], error)
}

// A Sample is the features S of a few points, each of which stands for many rows.
// Their products approximate the products of all rows, and so precondition a solver.
type Sample struct {
	Points
	Shares []float64 // of all rows, for each point
	Noise  float64   // the relative error of SSᵀ
	Spans  bool      // the features of every row are a combination of the points'
}

// Points is the matrix S of a [Sample].
type Points interface {
	Operator
	// Gram sets g to SSᵀ.
	Gram(ctx context.Context, g *linalg.Symmetric) error
}

// Whitened returns the matrix of the features, given the matrix of the values and the map's whitening.
func Whitened(values Matrix, u *linalg.Factor) Matrix {
	if u == nil {
		return values
	}
	return whitened{values, u}
}

type whitened struct {
	Matrix
	u *linalg.Factor
}

func (z whitened) Pass(ctx context.Context, w linalg.Vectors, respond Responder, sums linalg.Vectors) error {
	w = w.Clone()
	z.u.Divide(w...)
	err := z.Matrix.Pass(ctx, w, respond, sums)
	z.u.DivideTransposed(sums...)
	return err
}

func (z whitened) Fill(ctx context.Context, batch *linalg.Batch[float64], first int) error {
	err := z.Matrix.Fill(ctx, batch, first)
	z.u.DivideRows(batch)
	return err
}

// Times returns Zw, for an operator of so many rows.
func Times(ctx context.Context, z Operator, rows int, w linalg.Vectors) (linalg.Vectors, error) {
	// A pass may be in float32, whose range the weights need not be in. A power of two changes no digit.
	w, units := w.Clone(), make([]float64, len(w))
	for t := range w {
		_, exponent := math.Frexp(max(floats.Norm(w[t], math.Inf(1)), 0x1p-1000))
		units[t] = math.Ldexp(1, exponent-1)
		floats.Scale(1/units[t], w[t])
	}
	scores := linalg.NewVectors(len(w), rows)
	return scores, z.Pass(ctx, w, func(first int, block linalg.Vectors) {
		for t, s := range block {
			floats.ScaleTo(scores[t][first:][:len(s)], units[t], s)
		}
	}, nil)
}

// TransposedTimes returns Zᵀv, for an operator of so many columns.
func TransposedTimes(ctx context.Context, z Operator, columns int, v linalg.Vectors) (linalg.Vectors, error) {
	sums := linalg.NewVectors(len(v), columns)
	return sums, z.Pass(ctx, nil, func(first int, block linalg.Vectors) {
		for t, s := range block {
			copy(s, v[t][first:])
		}
	}, sums)
}

// shards is how many parts a pass has. Each has sums of its own, so their order does not depend on the cores.
const shards = 16

// part returns the entries of v that belong to column j of tiles.
func part[T any](v []T, j int) []T { return v[j*linalg.Side : min((j+1)*linalg.Side, len(v))] }
