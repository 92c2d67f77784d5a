package solver

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A batchSource sets a row of tiles for each block of [linalg.Side] rows from first on. Their padding is 0.
type batchSource func(ctx context.Context, first int, blocks [][]linalg.Tile[float64]) error

// Direct solves the normal equations of the squared loss, by a Cholesky factor for each ridge.
type Direct struct {
	source   func(Rows) batchSource
	penalty  *linalg.Symmetric // which the ridge multiplies
	products *linalg.Symmetric // Σ z zᵀ
	work     *linalg.Symmetric
	rows     int
	origin   []float64 // the means of the first targets, about which all are summed
	totals   []float64 // Σ (y − origin)
	sums     Vectors   // Σ z (y − origin) for each target, and then Σ z
	scale    float64
	noise    float64 // the share of the diagonal that the last factor added

	// The products of kernel values are cheap, but square the condition of the problem. Where
	// that would change a model, the solver sums their whitened features instead.
	landmarks *Landmarks // or nil
	added     []Examples
	whitened  *Direct
}

// newDirect returns the solver of some examples.
func newDirect(ctx context.Context, e Examples, source func(Rows) batchSource, penalty *linalg.Symmetric, scale float64) (*Direct, error) {
	d := &Direct{
		source: source, penalty: penalty, products: linalg.NewSymmetric(penalty.N), work: linalg.NewSymmetric(penalty.N), scale: scale,
		origin: e.Means(), totals: make([]float64, e.Targets()), sums: newVectors(e.Targets()+1, linalg.Count(penalty.N)*linalg.Side),
	}
	return d, d.Add(ctx, e)
}

// Add sums more examples, in one pass. After an error, the solver is of no more use.
func (d *Direct) Add(ctx context.Context, e Examples) error {
	if d.whitened != nil {
		return d.whitened.Add(ctx, e)
	}
	d.added = append(d.added, e)
	const together = 6 // blocks, which share a visit to each tile of the sums
	n, width, source := e.Len(), linalg.Count(d.penalty.N), d.source(e.Rows)
	blocks := slices.Collect(slices.Chunk(linalg.New[float64](min(together, linalg.Count(n))*width), width))
	y := newVectors(len(d.sums), together*linalg.Side)
	for first := 0; first < n; first += together * linalg.Side {
		blocks = blocks[:min(len(blocks), linalg.Count(n-first))]
		if err := source(ctx, first, blocks); err != nil {
			return err
		}
		for r := range min(together*linalg.Side, n-first) {
			for t, origin := range d.origin {
				y[t][r] = e.Target(t, first+r) - origin
				d.totals[t] += y[t][r]
			}
			y[len(d.origin)][r] = 1
		}
		d.products.EachTile(func(i, j int, tile linalg.Tile[float64]) {
			for b, z := range blocks {
				tile.AddCross(z[i], z[j])
				for t := 0; t < len(d.sums) && i == j; t++ {
					z[j].AddTransposedTimes(d.sums[t][j*linalg.Side:], y[t][b*linalg.Side:])
				}
			}
		})
	}
	d.rows += n
	return nil
}

// Scale implements [Learner].
func (d *Direct) Scale() float64 { return d.scale }

// Solve implements [Learner].
func (d *Direct) Solve(ctx context.Context, ridge float64, _ Linear) (Solution, error) {
	if d.whitened != nil {
		s, err := d.whitened.Solve(ctx, ridge, Linear{})
		d.landmarks.factor.Divide(s.Weights...)
		return s, err
	}
	n, sums := float64(d.rows), d.sums.clone()
	m, mean := Linear{sums[:len(d.origin)], slices.Clone(d.origin)}, sums[len(d.origin)]
	floats.Scale(1/n, mean)
	f, err := d.factor(ctx, ridge, mean)
	if err != nil {
		return Solution{}, err
	}
	for t, w := range m.Weights {
		floats.AddScaled(w, -d.totals[t], mean)
	}
	f.Solve(m.Weights...)
	if d.landmarks != nil && d.isBlurred(f, m.Weights) {
		if err := d.whiten(ctx); err != nil {
			return Solution{}, err
		}
		return d.Solve(ctx, ridge, Linear{})
	}
	for t, w := range m.Weights {
		m.Intercepts[t] += d.totals[t]/n - floats.Dot(w, mean)
	}
	return Solution{Linear: m}, nil
}

// factor takes the products about the mean of the features. It adds to the diagonal what rounding
// may have taken from it, and more if that is not enough.
func (d *Direct) factor(ctx context.Context, ridge float64, mean []float64) (*linalg.Factor, error) {
	for noise := 1e-14; noise < 1; noise *= 100 {
		d.work.Set(d.products).AddScaled(ridge, d.penalty)
		d.work.EachRun(func(i, j int, run []float64) { floats.AddScaled(run, -float64(d.rows)*mean[i], mean[j:][:len(run)]) })
		d.noise = noise
		for i := range d.work.N {
			*d.work.Diagonal(i) += noise * *d.products.Diagonal(i)
		}
		if f, err := linalg.Cholesky(ctx, d.work); !errors.Is(err, linalg.ErrIndefinite) {
			return f, err
		}
	}
	return nil, errOverflow
}

// isBlurred reports whether what the factor added to the diagonal has moved the weights by more than is worth saving a pass.
func (d *Direct) isBlurred(f *linalg.Factor, weights Vectors) bool {
	limit, moves := 0.1, weights.clone()
	if d.work.N <= 2*linalg.Side {
		limit = 1e-6
	}
	for _, move := range moves {
		for i := range d.work.N {
			move[i] *= d.noise * *d.products.Diagonal(i)
		}
	}
	f.Solve(moves...)
	for t, move := range moves {
		if floats.Norm(move, 2) > limit*floats.Norm(weights[t], 2) {
			return true
		}
	}
	return false
}

// whiten sums the same examples again, as the features themselves.
func (d *Direct) whiten(ctx context.Context) error {
	l := d.landmarks
	if err := l.whiten(ctx); err != nil {
		return err
	}
	whitened, err := newDirect(ctx, d.added[0], l.features, identity(len(l.Points)), d.scale)
	for _, e := range d.added[1:] {
		if err == nil {
			err = whitened.Add(ctx, e)
		}
	}
	if err == nil {
		*d = Direct{landmarks: l, whitened: whitened, scale: d.scale}
	}
	return err
}

func identity(n int) *linalg.Symmetric {
	s := linalg.NewSymmetric(n)
	for i := range n {
		*s.Diagonal(i) = 1
	}
	return s
}

var errOverflow = errors.New("the products of the features overflow: scale the data down, or set normalize: true")
