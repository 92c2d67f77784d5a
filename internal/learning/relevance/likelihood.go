package relevance

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// An effect is a random offset for each block of points. It adds its variance to the covariance of any two in one block.
type effect struct {
	block    []int // of each point
	variance float64
	slope    float64 // by the logarithm of that, once it is found
}

// eachPair passes on each stored entry of a matrix for two such points, and whether it stands for its mirror image too.
func (e effect) eachPair(m *linalg.Symmetric, use func(entry *float64, mirrored bool)) {
	for i, block := range e.block {
		for j := i / linalg.Side * linalg.Side; j < len(e.block); j++ {
			if e.block[j] == block {
				use(&m.Tile(i/linalg.Side, j/linalg.Side)[i%linalg.Side*linalg.Side+j%linalg.Side], j/linalg.Side > i/linalg.Side)
			}
		}
	}
}

// marginalLikelihoodGradient returns the slopes of minus the log marginal likelihood of a Gaussian process on some
// points: by each of their coordinates, and by the logarithm of the ridge. It sets those of the effects.
//
// The covariance is s² A for A = K + 1 + ridge·I and the effects, where the 1 stands for an intercept. With the best s², and
// a = A⁻¹y for each of T targets, the slope by A is W = (T A⁻¹ − nT Σ aaᵀ / Σ a·y) / 2. An entry of K depends on
// its squared distance r, so with M = W ∘ dK/dr the slope by point i is 4 Σⱼ Mᵢⱼ (xᵢ − xⱼ).
func marginalLikelihoodGradient(ctx context.Context, kernel sketch.Radial, ridge float64, effects []effect, points [][]float64, y linalg.Vectors) (byPoint [][]float64, byRidge float64, err error) {
	n := len(points)
	k := linalg.NewSymmetric(n)
	k.SetKernel(linalg.Kernel{Kernel: kernel}, points)
	covariance := k.Clone()
	covariance.EachRun(func(_, _ int, run []float64) { floats.AddConst(1, run) })
	covariance.AddDiagonal(ridge)
	for _, e := range effects {
		e.eachPair(covariance, func(entry *float64, _ bool) { *entry += e.variance })
	}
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
	for i, e := range effects {
		e.eachPair(m, func(entry *float64, mirrored bool) {
			if effects[i].slope += e.variance * *entry; mirrored {
				effects[i].slope += e.variance * *entry
			}
		})
	}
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
