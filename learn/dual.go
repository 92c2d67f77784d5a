package learn

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data/gram"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// A dual is a regression on fewer rows than features. With Z for the centred
// features, it solves (ZZᵀ + ridge·I) alpha = y, and the weights are Zᵀalpha.
type dual[T Float] struct {
	*system
	examples []example[T]
	mean     []float64   // of the features
	means    []float64   // of the targets
	y        [][]float64 // each target, less its mean
}

func newDual[T Float](examples []example[T], targets int, classes []string) *dual[T] {
	n, first := len(examples), widen(examples[0].z)
	d := &dual[T]{examples: examples, mean: make([]float64, len(first))}
	for _, e := range examples { // Summing about the first row makes the mean of a constant exact.
		for i, v := range e.z {
			d.mean[i] += (float64(v) - first[i]) / float64(n)
		}
	}
	floats.Add(d.mean, first)
	for t := range targets {
		y := make([]float64, n)
		for r, e := range examples {
			y[r] = e.target(t, classes)
		}
		mean := floats.Sum(y) / float64(n)
		floats.AddConst(-mean, y)
		d.y, d.means = append(d.y, y), append(d.means, mean)
	}

	var multiplier gram.Multiplier[float64]
	products, width := mat.NewSymDense(n, nil), multiplier.Depth()
	columns := make([]float64, n*width)
	for from := 0; from < len(first); from += width {
		count := min(width, len(first)-from)
		for r := range examples {
			d.centre(columns[r*width:][:count], r, from)
		}
		multiplier.Add(products.RawSymmetric(), 1, gram.Matrix[float64]{Data: columns, Rows: count, RowStride: 1, ColumnStride: width})
	}
	// Centring leaves the eigenvalue 0 for a constant alpha. No centred y has a part
	// in that direction, so giving it the mean eigenvalue changes no solution.
	ones := mat.NewVecDense(n, slices.Repeat([]float64{1}, n))
	products.SymRankOne(products, mat.Trace(products)/float64(n)/float64(n), ones)
	// The errors of n² entries move an eigenvalue √n times as far, and weights needs a margin over that.
	d.system = evenSystem(products, 4*math.Sqrt(float64(n))*leastNoise)
	return d
}

// centre fills dst with the centred features of a row, starting at one of them.
func (d *dual[T]) centre(dst []float64, row, from int) {
	for i, v := range d.examples[row].z[from:][:len(dst)] {
		dst[i] = float64(v) - d.mean[from+i]
	}
}

// weights returns those of each target, with the intercept last.
func (d *dual[T]) weights(f factor, ridge float64) [][]float64 {
	all, left := make([][]float64, len(d.y)), cloneRows(d.y) // left is y − ridge·alpha
	for t := range all {
		all[t] = make([]float64, len(d.mean))
	}
	// At a tiny ridge alpha is huge, and most of it cancels in Zᵀalpha. Solving again
	// for the residual takes out the rounding error of that, by this factor each time.
	ridge = d.added(0, ridge)
	gain := min(0.25, d.noise*d.sizes[0]/ridge)
	for remaining := 1.0; remaining > 1e-6; remaining *= gain {
		alphas := cloneRows(left)
		if remaining < 1 {
			d.subtractFit(alphas, all)
		}
		f.solve(alphas...)
		d.addRows(all, alphas)
		for t, alpha := range alphas {
			floats.AddScaled(left[t], -ridge, alpha)
		}
	}
	for t, w := range all {
		all[t] = append(w, d.means[t]-floats.Dot(w, d.mean))
	}
	return all
}

// subtractFit takes Zw from each y.
func (d *dual[T]) subtractFit(y, weights [][]float64) {
	parallel.For(len(d.examples), func(r int) {
		z := make([]float64, len(d.mean))
		d.centre(z, r, 0)
		for t, w := range weights {
			y[t][r] -= floats.Dot(w, z)
		}
	})
}

// addRows adds Zᵀalpha to the weights of each target.
func (d *dual[T]) addRows(weights, alphas [][]float64) {
	const width = 512
	parallel.For((len(d.mean)+width-1)/width, func(band int) {
		from := band * width
		z := make([]float64, min(width, len(d.mean)-from))
		for r := range d.examples {
			d.centre(z, r, from)
			for t, w := range weights {
				floats.AddScaled(w[from:][:len(z)], alphas[t][r], z)
			}
		}
	})
}
