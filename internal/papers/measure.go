package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// innerProducts returns those of n rows that lie end to end.
func innerProducts(z []float32, n int) *mat.SymDense {
	g, products := mat.NewSymDense(n, nil), linalg.NewSymmetric(n)
	linalg.AddGram(context.Background(), products, len(z)/n, linalg.ReaderOf(z, len(z)/n))
	products.AddTo(g, 1)
	return g
}

// times multiplies each entry of a by that of b, and returns a.
func times(a, b *mat.SymDense) *mat.SymDense {
	floats.Mul(a.RawSymmetric().Data, b.RawSymmetric().Data)
	return a
}

// relativeError is ‖estimate − exact‖ / ‖exact‖ in the Frobenius norm.
func relativeError(estimate, exact *mat.SymDense) float64 {
	var missed, total float64
	for i := range exact.SymmetricDim() {
		for j := range exact.SymmetricDim() {
			k := exact.At(i, j)
			miss := estimate.At(i, j) - k
			missed, total = missed+miss*miss, total+k*k
		}
	}
	return math.Sqrt(missed / total)
}

// ridgeAccuracy fits kernel ridge regression to the one-hot classes of a random two thirds of the rows, and scores it on the others.
func ridgeAccuracy(k *mat.SymDense, classes []int, ridge float64, seed uint64) float64 {
	order := random(seed).Perm(len(classes))
	train, test := order[:2*len(order)/3], order[2*len(order)/3:]
	system, alpha := mat.NewSymDense(len(train), nil), linalg.NewVectors(slices.Max(classes)+1, len(train))
	system.SubsetSym(k, train)
	for i, row := range train {
		system.SetSym(i, i, system.At(i, i)+ridge)
		alpha[classes[row]][i] = 1
	}
	must(linalg.Cholesky(context.Background(), linalg.FromGonum(system))).Solve(alpha...)
	right := 0
	for _, row := range test {
		scores := make([]float64, len(alpha))
		for class, weights := range alpha {
			for i, other := range train {
				scores[class] += k.At(row, other) * weights[i]
			}
		}
		if floats.MaxIdx(scores) == classes[row] {
			right++
		}
	}
	return float64(right) / float64(len(test))
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

func rms(values []float64) float64 { return floats.Norm(values, 2) / math.Sqrt(float64(len(values))) }

func median(values []float64) float64 {
	return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// meanSquaredError is that of estimates of one value.
func meanSquaredError(estimates []float64, exact float64) float64 {
	return mean(each(estimates, func(v float64) float64 { return (v - exact) * (v - exact) }))
}

// share returns the fraction of the values for which something holds.
func share(values []float64, holds func(float64) bool) float64 {
	return float64(floats.Count(holds, values)) / float64(len(values))
}
