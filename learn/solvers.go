package learn

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data/gram"
)

// unrefinedNoise is the least ridge, relative to the products, of a solution that is
// then multiplied by the features. That loses as many digits as the ridge is small.
const unrefinedNoise = 1e-11

// Preconditioner approximates the inverse of K + ridge·I by that of ZZᵀ + ridge·I,
// for the features Z of the same rows. It is safe for concurrent use.
type Preconditioner struct {
	z      *mat.Dense
	factor factor // of ZᵀZ + ridge·I
}

// NewPreconditioner sketches the rows of a kernel matrix.
func NewPreconditioner[T Float](s Sketcher[T], x []T, ridge float64) (*Preconditioner, error) {
	_, features := s.Dims()
	if features > gram.MaxFeatures {
		return nil, fmt.Errorf("learn: a preconditioner of %d features is too large to factor: use at most %d", features, gram.MaxFeatures)
	}
	z, err := featureMatrix(s, x)
	if err = cmp.Or(err, checkPositive("ridge", ridge)); err != nil {
		return nil, err
	}
	f, err := evenSystem(columnProducts(z), unrefinedNoise).factor(ridge)
	if err != nil {
		return nil, err
	}
	return &Preconditioner{z, f}, nil
}

// apply returns the inverse times r, by Woodbury's identity and but for a constant factor.
func (p *Preconditioner) apply(r *mat.VecDense) *mat.VecDense {
	if p == nil {
		return mat.VecDenseCopyOf(r)
	}
	var inner, result mat.VecDense
	inner.MulVec(p.z.T(), r)
	p.factor.solve(inner.RawVector().Data)
	result.MulVec(p.z, &inner)
	result.SubVec(r, &result)
	return &result
}

// SolveKernel solves the exact system (K + ridge·I) alpha = y by conjugate
// gradients, until the residual is within tolerance × ‖y‖. A preconditioner changes
// how many iterations that takes, and not the answer. It may be nil.
func SolveKernel(k mat.Symmetric, ridge float64, y []float64, p *Preconditioner, tolerance float64) (alpha []float64, iterations int, err error) {
	n := k.SymmetricDim()
	if err := cmp.Or(checkTargets(y, n, 1), checkRidge(ridge), checkPositive("tolerance", tolerance)); err != nil {
		return nil, 0, err
	}
	if p != nil && p.z.RawMatrix().Rows != n {
		return nil, 0, fmt.Errorf("learn: the preconditioner has %d rows, but the kernel matrix has %d", p.z.RawMatrix().Rows, n)
	}
	solution, residual, product := mat.NewVecDense(n, nil), mat.NewVecDense(n, widen(y)), mat.NewVecDense(n, nil)
	direction := p.apply(residual)
	size, limit := mat.Dot(residual, direction), tolerance*floats.Norm(y, 2)
	for ; residual.Norm(2) > limit; iterations++ {
		product.MulVec(k, direction)
		product.AddScaledVec(product, ridge, direction)
		curvature := mat.Dot(direction, product)
		if !(curvature > 0) || iterations == 100+20*n {
			return nil, iterations, fmt.Errorf("learn: no solution after %d iterations: the matrix is no kernel's, or %w", iterations, ErrSingular)
		}
		solution.AddScaledVec(solution, size/curvature, direction)
		residual.AddScaledVec(residual, -size/curvature, product)
		next, last := p.apply(residual), size
		size = mat.Dot(residual, next)
		direction.AddScaledVec(next, size/last, direction)
	}
	if firstNotFinite(solution.RawVector().Data) >= 0 {
		return nil, iterations, fmt.Errorf("learn: %w", ErrSingular)
	}
	return solution.RawVector().Data, iterations, nil
}

// CompressedRidge is ridge regression on fewer rows: second, a sketcher of degree
// 1 whose input is the number of rows, mixes those of the features and of y. A few
// times as many as the problem's effective dimension keep the loss near its least.
func CompressedRidge[T Float](s, second Sketcher[T], x []T, y []float64, ridge float64) (*Model, error) {
	z, err := featureMatrix(s, x)
	if err != nil {
		return nil, err
	}
	n, d := z.Dims()
	if err := cmp.Or(checkTargets(y, n, 1), checkPositive("ridge", ridge)); err != nil {
		return nil, err
	}
	if in, _ := second.Dims(); in != n {
		return nil, fmt.Errorf("learn: the second sketcher has the input %d, but there are %d rows: make them equal", in, n)
	}
	// Each column, and then y, is one input of the second sketcher, about its mean.
	means, columns := make([]float64, d+1), make([]T, 0, (d+1)*n)
	for c := range means {
		column := y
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
	zt, alpha := mixed.Slice(0, d, 0, m).(*mat.Dense), mixed.RawRowView(d)
	f, err := evenSystem(columnProducts(zt), unrefinedNoise).factor(ridge)
	if err != nil {
		return nil, err
	}
	f.solve(alpha)
	var w mat.VecDense
	w.MulVec(zt, mat.NewVecDense(m, alpha))
	weights := w.RawVector().Data
	return (&Model{Weights: [][]float64{append(weights, means[d]-floats.Dot(weights, means[:d]))}, Ridge: ridge, Fingerprint: s.Fingerprint()}).finished()
}
