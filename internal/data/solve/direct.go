package solve

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/tiles"
)

// A batchSource sets a row of tiles for each block of [tiles.Side] rows from first on. Their padding is 0.
type batchSource func(first int, blocks [][]tiles.Tile[float64]) error

// Direct solves the normal equations of the squared loss, by a Cholesky factor for each ridge.
type Direct struct {
	spread  *tiles.Symmetric // Σ (z − mean)(z − mean)ᵀ
	penalty *tiles.Symmetric // which the ridge multiplies
	work    *tiles.Symmetric
	mean    []float64
	sizes   []float64 // Σ z², by which the rounding errors of the spread go
	cross   Vectors   // Σ z (y − its mean)
	means   []float64 // of the targets
	scale   float64
}

// newDirect sums the products of the features in one pass.
func newDirect(ctx context.Context, e Examples, source batchSource, penalty *tiles.Symmetric) (*Direct, error) {
	const together = 6 // blocks, which share a visit to each tile of the sums
	n, width := e.Len(), tiles.Count(penalty.N)
	d := &Direct{spread: tiles.NewSymmetric(penalty.N), penalty: penalty, work: tiles.NewSymmetric(penalty.N), means: e.Means()}
	blocks := slices.Collect(slices.Chunk(tiles.New[float64](min(together, tiles.Count(n))*width), width))
	sums := newVectors(e.Targets()+1, width*tiles.Side) // The last is for a target of ones.
	y := newVectors(len(sums), together*tiles.Side)
	for first := 0; first < n; first += together * tiles.Side {
		blocks = blocks[:min(len(blocks), tiles.Count(n-first))]
		if err := errors.Join(ctx.Err(), source(first, blocks)); err != nil {
			return nil, err
		}
		for r := range min(together*tiles.Side, n-first) {
			for t, mean := range d.means {
				y[t][r] = e.Target(t, first+r) - mean
			}
			y[len(d.means)][r] = 1
		}
		d.spread.EachTile(func(i, j int, tile tiles.Tile[float64]) {
			for b, z := range blocks {
				tile.AddCross(z[i], z[j])
				for t := 0; t < len(sums) && i == j; t++ {
					z[j].AddTransposedTimes(sums[t][j*tiles.Side:], y[t][b*tiles.Side:])
				}
			}
		})
	}
	d.cross, d.mean = sums[:len(d.means)], sums[len(d.means)]
	floats.Scale(1/float64(n), d.mean)
	for i := range penalty.N {
		d.sizes = append(d.sizes, *d.spread.Diagonal(i))
	}
	d.spread.EachRun(func(i, j int, run []float64) { floats.AddScaled(run, -float64(n)*d.mean[i], d.mean[j:][:len(run)]) })
	return d, nil
}

// Scale implements [Learner].
func (d *Direct) Scale() float64 { return d.scale }

// Solve implements [Learner].
func (d *Direct) Solve(ctx context.Context, ridge float64, _ Linear) (Solution, error) {
	models, err := d.Nested(ctx, ridge, d.spread.N)
	if err != nil {
		return Solution{}, err
	}
	return Solution{Linear: models[0]}, nil
}

// Nested returns the models that use only the first so many features. One factor serves them all.
func (d *Direct) Nested(ctx context.Context, ridge float64, sizes ...int) ([]Linear, error) {
	f, err := d.factor(ctx, ridge)
	if err != nil {
		return nil, err
	}
	half := d.cross.clone()
	f.DivideTransposed(half...)
	models := make([]Linear, len(sizes))
	for k, size := range sizes {
		m := Linear{half.clone(), slices.Clone(d.means)}
		for _, w := range m.Weights {
			clear(w[size:])
		}
		f.Divide(m.Weights...)
		for t, w := range m.Weights {
			m.Intercepts[t] -= floats.Dot(w, d.mean)
		}
		models[k] = m
	}
	return models, nil
}

// factor adds to the diagonal what rounding may have taken from it, and more if that is not enough.
func (d *Direct) factor(ctx context.Context, ridge float64) (*tiles.Factor, error) {
	for noise := 1e-14; noise < 1; noise *= 100 {
		d.work.SetSum(d.spread, ridge, d.penalty)
		for i, size := range d.sizes {
			*d.work.Diagonal(i) += noise * size
		}
		if f, err := tiles.Cholesky(ctx, d.work); !errors.Is(err, tiles.ErrIndefinite) {
			return f, err
		}
	}
	return nil, errOverflow
}

var errOverflow = errors.New("the products of the features overflow: scale the data down, or set normalize: true")
