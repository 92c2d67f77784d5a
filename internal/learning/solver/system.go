package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A System is a matrix of products, to be factored with one ridge after another.
//
// Rounding can leave such a matrix with slightly negative eigenvalues, which a tiny ridge does not outweigh. So entry i of
// the diagonal gains at least noise × sizes[i]. That changes the solution only in directions that rounding has already erased.
type System struct {
	fill    func(work *linalg.Symmetric) // sets work to the products
	penalty *linalg.Symmetric            // which the ridge multiplies, or nil for the identity matrix
	sizes   []float64
	noise   float64

	work   *linalg.Symmetric
	factor *linalg.Factor // the last one, in that memory
	ridge  float64        // of the last factor
}

// leastNoise is the rounding error of sums of float64 products, with a margin.
const leastNoise = 1e-14

// ErrSingular is the error for a system that has no one solution. With a positive ridge, there always is one.
var ErrSingular = errors.New("the system is singular: use a larger ridge")

// NewSystem returns one that adds the same to all of its diagonal. noise is the relative error of the products.
func NewSystem(products *linalg.Symmetric, noise float64) *System {
	s := &System{fill: func(work *linalg.Symmetric) { work.Set(products) }, sizes: products.Diagonals(), noise: noise}
	s.evenOut()
	return s
}

func (s *System) evenOut() { s.sizes = slices.Repeat([]float64{largestOrOne(s.sizes)}, len(s.sizes)) }

func largestOrOne(values []float64) float64 {
	if largest := slices.Max(values); largest != 0 {
		return largest
	}
	return 1
}

// added returns what entry i of the diagonal gains, apart from any penalty.
func (s *System) added(i int, ridge float64) float64 {
	if s.penalty != nil {
		return s.noise * s.sizes[i]
	}
	return max(ridge, s.noise*s.sizes[i])
}

// reset puts the products in the work matrix.
func (s *System) reset() error {
	if !isFinite(s.sizes) {
		return feature.ErrOverflow
	}
	if s.work == nil {
		s.work = linalg.NewSymmetric(len(s.sizes))
	}
	s.fill(s.work)
	return nil
}

// Factor factors the products with a ridge, however small. The factor lasts until the next call.
func (s *System) Factor(ctx context.Context, ridge float64) (*linalg.Factor, error) {
	for s.noise < 1 {
		if err := s.reset(); err != nil {
			return nil, err
		}
		if s.penalty != nil {
			s.work.AddScaled(ridge, s.penalty)
		}
		for i := range s.sizes {
			*s.work.Diagonal(i) += s.added(i, ridge)
		}
		// Without rounding, no pivot is less than what its entry has gained.
		f, err := linalg.Cholesky(ctx, s.work)
		if err == nil && f.Exceeds(func(i int) float64 { return s.added(i, ridge) / 2 }) {
			s.factor, s.ridge = f, ridge
			return f, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.noise = 16 * max(s.noise, s.added(0, ridge)/slices.Max(s.sizes))
	}
	return nil, ErrSingular
}

// Exhausted implements [Solver]: rounding outweighs the ridge, or every eigenvalue does.
func (s *System) Exhausted() bool {
	return s.ridge <= s.noise*slices.Min(s.sizes) || s.factor.LeastEigenvalue() > 10*s.ridge
}

// FactorExactly overwrites g with the factor of exactly g + ridge·I, or fails. single says that g is made of float32 features.
func FactorExactly(ctx context.Context, g *linalg.Symmetric, ridge float64, single bool) (*linalg.Factor, error) {
	diagonal := g.Diagonals()
	if !isFinite(diagonal) {
		return nil, feature.ErrOverflow
	}
	g.AddDiagonal(ridge)
	least := precision(single) * slices.Max(diagonal) // A smaller pivot is only noise.
	f, err := linalg.Cholesky(ctx, g)
	if errors.Is(err, linalg.ErrIndefinite) || err == nil && f.WeakPivots(least) > 0 {
		return nil, ErrSingular
	}
	return f, err
}

// precision returns the relative error of sums of products, in float32 or else in float64.
func precision(single bool) float64 {
	if single {
		return 2e-6
	}
	return 1e-13
}

// CheckSide refuses a system that is too large to solve, before it takes any memory.
func CheckSide(features int) error {
	if features <= linalg.MaxSide {
		return nil
	}
	return fmt.Errorf("%d features need %.0f GiB to solve for directly: use at most %d features, or fewer rows than that",
		features, float64(features)*float64(features)/(1<<27), linalg.MaxSide)
}

func isFinite(v []float64) bool {
	return !slices.ContainsFunc(v, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

// finished returns the solution of a direct solver, unless a weight is not finite.
func finished(m Linear) (Solution, error) {
	if !isFinite(slices.Concat(m.Weights...)) || !isFinite(m.Intercepts) {
		return Solution{}, fmt.Errorf("a weight overflows, so the labels are too large or %w", ErrSingular)
	}
	return Solution{Linear: m}, nil
}
