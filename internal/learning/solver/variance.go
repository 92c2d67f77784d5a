package solver

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// Uncertainty returns the columns of a lower triangular matrix B, and then an offset b. For the features z,
// ‖Bz + b‖² is (z − mean)ᵀ (Σ (z − mean)(z − mean)ᵀ + ridge·I)⁻¹ (z − mean), over the examples.
func Uncertainty(ctx context.Context, features Features, e Examples, ridge float64) (Vectors, error) {
	d, err := features.Direct(ctx, e)
	if err != nil {
		return nil, err
	}
	mean := d.sums.clone()[len(d.origin)]
	floats.Scale(1/float64(d.rows), mean)
	f, err := d.factor(ctx, ridge, mean)
	if err != nil {
		return nil, err
	}
	columns := newVectors(d.work.N, len(mean))
	for j, column := range columns {
		column[j] = 1
	}
	if l, ok := features.(*Landmarks); ok { // Its solver has summed the kernel's values, which are Uᵀz.
		if err := l.whiten(ctx); err != nil {
			return nil, err
		}
		l.factor.MultiplyTransposed(columns...)
	}
	columns = append(columns, floats.ScaleTo(mean, -1, mean))
	f.DivideTransposed(columns...)
	return columns, ctx.Err()
}
