package relevance

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// marginalLikelihoodGradient returns the slopes of minus the log marginal likelihood of a Gaussian process on some
// points: by each of their coordinates, and by the logarithm of the ridge.
//
// The covariance is s² A for A = K + 1 + ridge·I, where the 1 stands for an intercept. With the best s², and
// a = A⁻¹y for each of T targets, the slope by A is W = (T A⁻¹ − nT Σ aaᵀ / Σ a·y) / 2. An entry of K depends on
// its squared distance r, so with M = W ∘ dK/dr the slope by point i is 4 Σⱼ Mᵢⱼ (xᵢ − xⱼ).
func marginalLikelihoodGradient(ctx context.Context, kernel sketch.Radial, ridge float64, points [][]float64, y linalg.Vectors) (byPoint [][]float64, byRidge float64, err error) {
	n := len(points)
	k := linalg.NewSymmetric(n)
	k.SetKernel(linalg.Kernel{Kernel: kernel}, points)
	covariance := k.Clone()
	covariance.EachRun(func(_, _ int, run []float64) { floats.AddConst(1, run) })
	covariance.AddDiagonal(ridge)
	factor, err := linalg.Cholesky(ctx, covariance)
	if err != nil {
		return nil, 0, err
	}
	a := y.Clone()
	factor.Solve(a...)
	fit := 1e-300 + a.Dot(y) // Constant targets have no slope.

	m, targets := factor.Inverse(), float64(len(y))
	m.EachRun(func(i, j int, run []float64) {
		floats.Scale(targets/2, run)
		for _, v := range a {
			floats.AddScaled(run, -float64(n)*targets/2*v[i]/fit, v[j:][:len(run)])
		}
	})
	byRidge = ridge * floats.Sum(m.Diagonals())
	slope := linalg.Slope(kernel)
	m.EachTile(func(i, j int, t linalg.Tile[float64]) {
		for at, value := range k.Tile(i, j) {
			t[at] *= slope(value)
		}
	})
	return gradientByPoints(m, points), byRidge, nil
}

// gradientByPoints returns 4 Σⱼ Mᵢⱼ (xᵢ − xⱼ) for each point. A coordinate of ones gives the sums of M's rows.
func gradientByPoints(m *linalg.Symmetric, points [][]float64) [][]float64 {
	d, blocks := len(points[0]), linalg.Count(len(points))
	width := linalg.Count(d + 1)
	x, products := linalg.New[float64](blocks*width), linalg.New[float64](blocks*width)
	at := func(all []linalg.Tile[float64], i, k int) *float64 {
		return &all[i/linalg.Side*width+k/linalg.Side][i%linalg.Side*linalg.Side+k%linalg.Side]
	}
	for i, point := range points {
		for k, v := range point {
			*at(x, i, k) = v
		}
		*at(x, i, d) = 1
	}
	parallel.For(len(products), func(p int) {
		for i, j, k := p/width, 0, p%width; j < blocks; j++ {
			if i <= j {
				products[p].AddProduct(m.Tile(i, j), x[j*width+k])
			} else {
				products[p].AddCross(m.Tile(j, i), x[j*width+k])
			}
		}
	})
	all := make([][]float64, len(points))
	for i, point := range points {
		all[i] = make([]float64, d)
		for k, v := range point {
			all[i][k] = 4 * (*at(products, i, d)*v - *at(products, i, k))
		}
	}
	return all
}
