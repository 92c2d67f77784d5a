package learn

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// CompressedRidge is ridge regression on fewer rows: second, a sketcher of degree
// 1 whose input is the number of rows, mixes those of the features and of y. A few
// times as many as the problem's effective dimension keep the loss near its least.
func CompressedRidge[T Float](s, second Sketcher[T], x []T, y []float64, ridge float64) (*Model, error) {
	return CompressedRidgeTargets(s, second, x, [][]float64{y}, ridge)
}

// CompressedRidgeTargets is [CompressedRidge] for several y, which share the mixed features and their factor.
func CompressedRidgeTargets[T Float](s, second Sketcher[T], x []T, y [][]float64, ridge float64) (*Model, error) {
	z, err := featureMatrix(s, x)
	if err != nil {
		return nil, err
	}
	n, d := z.Dims()
	if err := cmp.Or(checkEachTarget(y, n), checkPositive("ridge", ridge)); err != nil {
		return nil, err
	}
	if in, _ := second.Dims(); in != n {
		return nil, fmt.Errorf("learn: the second sketcher has the input %d, but there are %d rows: make them equal", in, n)
	}
	// Each column, and then each y, is one input of the second sketcher, about its mean.
	means, columns := make([]float64, d+len(y)), make([]T, 0, (d+len(y))*n)
	for c := range means {
		column := y[max(0, c-d)]
		if c < d {
			column = mat.Col(nil, c, z)
		}
		means[c] = floats.Sum(column) / float64(n)
		for _, v := range column {
			columns = append(columns, T(v-means[c]))
		}
	}
	mixed, err := featureMatrix(second, columns)
	if err != nil {
		return nil, err
	}
	_, m := mixed.Dims()
	zt := mixed.Slice(0, d, 0, m).(*mat.Dense)
	f, err := systemOfRows(zt.T()).Factor(context.Background(), ridge)
	if err != nil {
		return nil, ours(err)
	}
	model := &Model{Ridge: ridge, Fingerprint: s.Fingerprint()}
	for t := range y {
		alpha := mixed.RawRowView(d + t)
		f.Solve(alpha)
		var w mat.VecDense
		w.MulVec(zt, mat.NewVecDense(m, alpha))
		weights := w.RawVector().Data
		model.Weights = append(model.Weights, append(weights, means[d+t]-floats.Dot(weights, means[:d])))
	}
	return model.finished()
}
