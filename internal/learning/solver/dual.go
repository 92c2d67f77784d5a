package solver

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// dual is the direct solver for fewer rows than features. With Z for the centred features, each row
// times the root of its weight, it solves (ZZᵀ + ridge·I) alpha = y. The model's weights are Zᵀalpha.
type dual struct {
	*System
	read  linalg.Reader[float64]
	roots []float64      // of the rows' weights
	mean  []float64      // of the features
	means []float64      // of the targets
	y     linalg.Vectors // each target less its mean, times the roots
}

// NewDual returns that solver. It keeps the features of all rows.
func NewDual(ctx context.Context, z feature.Storer, features int, labels dataset.Labels) (Solver, error) {
	n, total := labels.Len(), labels.TotalWeight()
	if n > linalg.MaxSide {
		return nil, CheckSide(features)
	}
	read, err := z.Store(ctx)
	if err != nil {
		return nil, err
	}
	d := &dual{read: read, roots: make([]float64, n), mean: make([]float64, features), means: labels.Means(), y: labels.Centred()}
	first, row := make([]float64, features), make([]float64, features)
	read(first, 0, 0)
	for r := range n { // Summing about the first row makes the mean of a constant exact.
		read(row, r, 0)
		floats.Sub(row, first)
		floats.AddScaled(d.mean, labels.Weight(r)/total, row)
		d.roots[r] = math.Sqrt(labels.Weight(r))
	}
	floats.Add(d.mean, first)
	for _, y := range d.y {
		floats.Mul(y, d.roots)
	}
	products := linalg.NewSymmetric(n)
	linalg.AddGram(ctx, products, features, d.centre)
	// Centring leaves the eigenvalue 0 for an alpha along the roots. No centred y has a part
	// in that direction, so giving it the mean eigenvalue changes no solution.
	products.AddOuter(floats.Sum(products.Diagonals())/float64(n)/total, d.roots, d.roots)
	// The errors of n² entries move an eigenvalue √n times as far, and Solve needs a margin over that.
	d.System = NewSystem(products, 4*math.Sqrt(float64(n))*leastNoise)
	return d, ctx.Err()
}

// centre is the reader of Z.
func (d *dual) centre(dst []float64, row, from int) {
	d.read(dst, row, from)
	floats.Sub(dst, d.mean[from:][:len(dst)])
	if d.roots[row] != 1 {
		floats.Scale(d.roots[row], dst)
	}
}

func (d *dual) Solve(ctx context.Context, ridge float64, _ Linear) (Solution, error) {
	if ridge == 0 {
		return Solution{}, ErrSingular
	}
	f, err := d.Factor(ctx, ridge)
	if err != nil {
		return Solution{}, err
	}
	m, left := Linear{Weights: linalg.NewVectors(len(d.y), len(d.mean))}, d.y.Clone() // left is y − ridge·alpha
	// At a tiny ridge alpha is huge, and most of it cancels in Zᵀalpha. Solving again
	// for the residual takes out the rounding error of that, by this factor each time.
	ridge = d.added(0, ridge)
	gain := min(0.25, d.noise*d.sizes[0]/ridge)
	for remaining := 1.0; remaining > 1e-6; remaining *= gain {
		alphas := left.Clone()
		if remaining < 1 {
			d.subtractFit(alphas, m.Weights)
		}
		f.Solve(alphas...)
		d.addRows(m.Weights, alphas)
		left.AddScaled(-ridge, alphas)
	}
	for t, w := range m.Weights {
		m.Intercepts = append(m.Intercepts, d.means[t]-floats.Dot(w, d.mean))
	}
	return finished(m)
}

// subtractFit takes Zw from each y.
func (d *dual) subtractFit(y, weights linalg.Vectors) {
	parallel.For(len(d.roots), func(r int) {
		z := make([]float64, len(d.mean))
		d.centre(z, r, 0)
		for t, w := range weights {
			y[t][r] -= floats.Dot(w, z)
		}
	})
}

// addRows adds Zᵀalpha to the weights of each target.
func (d *dual) addRows(weights, alphas linalg.Vectors) {
	const width = 512
	parallel.For((len(d.mean)+width-1)/width, func(band int) {
		from := band * width
		z := make([]float64, min(width, len(d.mean)-from))
		for r := range d.roots {
			d.centre(z, r, from)
			for t, w := range weights {
				floats.AddScaled(w[from:][:len(z)], alphas[t][r], z)
			}
		}
	})
}
