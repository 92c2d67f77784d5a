package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// unrefinedNoise is the least ridge, relative to the products, of a solution that is
// then multiplied by the features. That loses as many digits as the ridge is small.
const unrefinedNoise = 1e-11

// Preconditioner approximates the inverse of K + ridge·I by that of ZZᵀ + ridge·I,
// for the features Z of the same rows. It is safe for concurrent use.
type Preconditioner struct {
	rows   int
	z      *mat.Dense     // nil if the factor is of ZZᵀ + ridge·I itself
	factor *linalg.Factor // of ZᵀZ + ridge·I
}

// NewPreconditioner sketches the rows of a kernel matrix. The ridge may be 0. That works best with several times
// as many features as rows; with fewer than rows, the least eigenvalue of ZᵀZ stands in for it.
func NewPreconditioner[T Float](s Sketcher[T], x []T, ridge float64) (*Preconditioner, error) {
	in, features := s.Dims()
	if features > linalg.MaxSide && len(x)/in >= linalg.MaxSide {
		return nil, fmt.Errorf("learn: a preconditioner of %d features is too large to factor: use at most %d", features, linalg.MaxSide)
	}
	z, err := featureMatrix(s, x)
	if err = cmp.Or(err, checkRidge(ridge)); err != nil {
		return nil, err
	}
	p := &Preconditioner{rows: len(x) / in, z: z}
	products := z.T()
	if features >= p.rows {
		p.z, products = nil, z
	}
	system := systemOfRows(products)
	p.factor, err = system.Factor(context.Background(), max(ridge, math.SmallestNonzeroFloat64))
	if err == nil && ridge == 0 && p.z != nil {
		p.factor, err = system.Factor(context.Background(), p.factor.LeastEigenvalue())
	}
	if err != nil {
		return nil, ours(err)
	}
	return p, nil
}

// systemOfRows returns the system of zzᵀ.
func systemOfRows(z mat.Matrix) *solver.System {
	rows, columns := z.Dims()
	products := linalg.NewSymmetric(rows)
	linalg.AddGram(context.Background(), products, columns, func(dst []float64, row, from int) {
		for k := range dst {
			dst[k] = z.At(row, from+k)
		}
	})
	return solver.NewSystem(products, unrefinedNoise)
}

// apply returns the inverse times r, by Woodbury's identity and but for a constant factor.
func (p *Preconditioner) apply(r []float64) []float64 {
	result := slices.Clone(r)
	switch {
	case p == nil:
	case p.z == nil:
		p.factor.Solve(result)
	default:
		var inner, back mat.VecDense
		inner.MulVec(p.z.T(), mat.NewVecDense(len(r), r))
		p.factor.Solve(inner.RawVector().Data)
		back.MulVec(p.z, &inner)
		floats.Sub(result, back.RawVector().Data)
	}
	return result
}

// SolveKernel solves the exact system (K + ridge·I) alpha = y by conjugate
// gradients, until the residual is within tolerance × ‖y‖. A preconditioner changes
// how many iterations that takes, and not the answer. It may be nil.
func SolveKernel(k mat.Symmetric, ridge float64, y []float64, p *Preconditioner, tolerance float64) (alpha []float64, iterations int, err error) {
	alphas, iterations, err := SolveKernelTargets(k, ridge, [][]float64{y}, p, tolerance)
	if err != nil {
		return nil, iterations, err
	}
	return alphas[0], iterations, nil
}

// SolveKernelTargets is [SolveKernel] for several y, which share each pass over the matrix. It returns an alpha for
// each, and the iterations of the slowest.
func SolveKernelTargets(k mat.Symmetric, ridge float64, y [][]float64, p *Preconditioner, tolerance float64) (alpha [][]float64, iterations int, err error) {
	n := k.SymmetricDim()
	if err := cmp.Or(checkEachTarget(y, n), checkRidge(ridge), checkPositive("tolerance", tolerance)); err != nil {
		return nil, 0, err
	}
	if p != nil && p.rows != n {
		return nil, 0, fmt.Errorf("learn: the preconditioner has %d rows, but the kernel matrix has %d", p.rows, n)
	}
	var open []*descent
	for _, target := range y {
		d := &descent{solution: make([]float64, n), residual: slices.Clone(target), direction: p.apply(target), limit: tolerance * floats.Norm(target, 2)}
		d.size = floats.Dot(d.residual, d.direction)
		alpha, open = append(alpha, d.solution), append(open, d)
	}
	for ; ; iterations++ {
		if open = slices.DeleteFunc(open, (*descent).ended); len(open) == 0 {
			break
		}
		for t, product := range timesDirections(k, open) {
			floats.AddScaled(product, ridge, open[t].direction)
			if !open[t].step(product, p) || iterations == 100+20*n {
				return nil, iterations, fmt.Errorf("learn: no solution after %d iterations: the matrix is no kernel's, or %w", iterations, ErrSingular)
			}
		}
	}
	if firstNotFinite(slices.Concat(alpha...)) >= 0 {
		return nil, iterations, fmt.Errorf("learn: %w", ErrSingular)
	}
	return alpha, iterations, nil
}

func checkEachTarget(y [][]float64, rows int) error {
	if len(y) == 0 {
		return errors.New("learn: y has no targets: give a slice for each, with a number for each row")
	}
	for _, target := range y {
		if err := checkTargets(target, rows, 1); err != nil {
			return err
		}
	}
	return nil
}

// A descent is the state of conjugate gradients for one target.
type descent struct {
	solution, residual, direction []float64
	size, limit                   float64
}

func (d *descent) ended() bool { return !(floats.Norm(d.residual, 2) > d.limit) }

// step takes the matrix times the direction, and reports whether the matrix curves upwards along that.
func (d *descent) step(product []float64, p *Preconditioner) bool {
	curvature := floats.Dot(d.direction, product)
	floats.AddScaled(d.solution, d.size/curvature, d.direction)
	floats.AddScaled(d.residual, -d.size/curvature, product)
	next, last := p.apply(d.residual), d.size
	d.size = floats.Dot(d.residual, next)
	floats.AddScaledTo(d.direction, next, d.size/last, d.direction)
	return curvature > 0
}

// timesDirections returns k times the direction of each descent. It reads the upper triangle of a stored matrix once for all.
func timesDirections(k mat.Symmetric, all []*descent) [][]float64 {
	n, products := k.SymmetricDim(), make([][]float64, len(all))
	for t := range products {
		products[t] = make([]float64, n)
	}
	stored, _ := k.(*mat.SymDense)
	for i, row := 0, make([]float64, n); i < n; i++ {
		if stored != nil {
			raw := stored.RawSymmetric()
			row = raw.Data[i*raw.Stride:][:n]
		}
		for j := i; j < n && stored == nil; j++ {
			row[j] = k.At(i, j)
		}
		for t, d := range all {
			products[t][i] += floats.Dot(row[i:], d.direction[i:])
			floats.AddScaled(products[t][i+1:], d.direction[i], row[i+1:])
		}
	}
	return products
}
