package learn

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data/gram"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// A system is a matrix of products, to be factored with one ridge after another.
//
// Rounding can leave such a matrix with slightly negative eigenvalues, which a
// tiny ridge does not outweigh. So entry i of the diagonal gains the ridge or
// noise × sizes[i], whichever is more. That changes the solution only in
// directions that rounding has already erased.
type system struct {
	products *mat.SymDense
	sizes    []float64
	noise    float64
	work     *mat.SymDense // holds the latest factor; if it is the products, the first one replaces them
	diagonal []float64     // of the products, once they are replaced
	refill   func()        // if it is set, it computes replaced products again, and no copy of them is kept
}

// leastNoise is the rounding error of sums of float64 products, with a margin.
const leastNoise = 1e-14

// evenSystem returns a system that adds the same to all of its diagonal.
func evenSystem(products *mat.SymDense, noise float64) *system {
	sizes := diagonalOf(products)
	return &system{products: products, sizes: slices.Repeat([]float64{largestOrOne(sizes)}, len(sizes)), noise: noise}
}

func diagonalOf(g *mat.SymDense) []float64 {
	diagonal := make([]float64, g.SymmetricDim())
	for i := range diagonal {
		diagonal[i] = g.At(i, i)
	}
	return diagonal
}

func largestOrOne(values []float64) float64 {
	largest := slices.Max(values)
	if largest == 0 {
		return 1
	}
	return largest
}

// added returns what entry i of the diagonal gains.
func (s *system) added(i int, ridge float64) float64 { return max(ridge, s.noise*s.sizes[i]) }

// factor factors the products with a positive ridge. The factor lasts until the next call.
func (s *system) factor(ridge float64) (factor, error) {
	if s.diagonal == nil && firstNotFinite(diagonalOf(s.products)) >= 0 {
		return factor{}, errProductsOverflow
	}
	for s.noise < 1 {
		s.reset()
		for i := range s.sizes {
			s.work.SetSym(i, i, s.work.At(i, i)+s.added(i, ridge))
		}
		// Without rounding, no pivot is less than what its entry has gained.
		u, ok := gram.Cholesky(s.work.RawSymmetric(), func(i int) float64 { return s.added(i, ridge) / 2 })
		if ok {
			return factor(u), nil
		}
		s.noise = 16 * max(s.noise, ridge/slices.Max(s.sizes))
	}
	return factor{}, ErrSingular
}

// reset puts the products in the work matrix, and returns that.
func (s *system) reset() *mat.SymDense {
	if s.work == nil {
		s.work = mat.NewSymDense(len(s.sizes), nil)
	}
	if s.work != s.products {
		s.work.CopySym(s.products)
		return s.work
	}
	if s.refill != nil {
		if s.diagonal != nil {
			s.refill()
		}
		s.diagonal = diagonalOf(s.work)
		return s.work
	}
	// A factor takes only the upper triangle, so the lower one keeps a copy.
	n, entries := s.work.SymmetricDim(), s.work.RawSymmetric().Data
	if s.diagonal == nil {
		s.diagonal = diagonalOf(s.work)
		eachPair(n, func(i, j int) { entries[j*n+i] = entries[i*n+j] })
		return s.work
	}
	eachPair(n, func(i, j int) { entries[i*n+j] = entries[j*n+i] })
	for i, v := range s.diagonal {
		entries[i*n+i] = v
	}
	return s.work
}

// restore brings back products that a factor has replaced.
func (s *system) restore() {
	if s.diagonal != nil {
		s.reset()
	}
}

// eachPair visits all i < j < n, in an order that suits the cache for both (i, j) and (j, i).
func eachPair(n int, visit func(i, j int)) {
	const band = 16
	for first := 0; first < n; first += band {
		for j := first + 1; j < n; j++ {
			for i := first; i < min(first+band, j); i++ {
				visit(i, j)
			}
		}
	}
}

// exhausted reports whether all ridges below the one just factored give about the
// same solution: rounding outweighs them, or every eigenvalue does.
func (s *system) exhausted(f factor, ridge float64) bool {
	return ridge <= s.noise*slices.Min(s.sizes) || f.leastEigenvalue() > 10*ridge
}

var errProductsOverflow = errors.New("learn: the products of the features overflow: scale the data down, or normalize it")

// checkSide refuses a system too large to solve, before it takes any memory.
func checkSide(features int) error {
	if features <= gram.MaxFeatures {
		return nil
	}
	return fmt.Errorf("learn: %d features need %.0f GiB to solve for: use at most %d features, or fewer rows than that",
		features, float64(features)*float64(features)/(1<<27), gram.MaxFeatures)
}

// columnProducts returns zᵀz.
func columnProducts(z *mat.Dense) *mat.SymDense {
	raw := z.RawMatrix()
	g := mat.NewSymDense(raw.Cols, nil)
	view := gram.Matrix[float64]{Data: raw.Data, Rows: raw.Rows, RowStride: raw.Stride, ColumnStride: 1}
	new(gram.Multiplier[float64]).Add(g.RawSymmetric(), 1, view)
	return g
}

// A factor is U, where UᵀU is a positive definite matrix.
type factor blas64.Triangular

// factorize overwrites g with the factor of exactly g + ridge·I, or fails. precision
// is the relative error of g, below which a pivot is only noise.
func factorize(g *mat.SymDense, ridge, precision float64) (factor, error) {
	diagonal := diagonalOf(g)
	if firstNotFinite(diagonal) >= 0 {
		return factor{}, errProductsOverflow
	}
	for i, v := range diagonal {
		g.SetSym(i, i, v+ridge)
	}
	least := precision * slices.Max(diagonal)
	u, ok := gram.Cholesky(g.RawSymmetric(), func(int) float64 { return least })
	if !ok {
		return factor{}, ErrSingular
	}
	return factor(u), nil
}

// precisionOf returns the relative error of sums of products in T.
func precisionOf[T Float]() float64 {
	if isSingle[T]() {
		return 2e-6
	}
	return 1e-13
}

func isSingle[T Float]() bool {
	_, single := any(T(0)).(float32)
	return single
}

// row returns row i of U, from the diagonal on.
func (f factor) row(i int) []float64 { return f.Data[i*f.Stride+i : i*f.Stride+f.N] }

// half overwrites each v with U⁻ᵀv, whose squared length is vᵀ(UᵀU)⁻¹v.
func (f factor) half(vectors ...[]float64) {
	for i := range f.N {
		row := f.row(i)
		for _, v := range vectors {
			v[i] /= row[0]
			floats.AddScaled(v[i+1:], -v[i], row[1:])
		}
	}
}

// solve overwrites each v with (UᵀU)⁻¹v. Vectors share their passes over U.
func (f factor) solve(vectors ...[]float64) {
	const together = 8
	parallel.For((len(vectors)+together-1)/together, func(group int) {
		some := vectors[group*together : min((group+1)*together, len(vectors))]
		f.half(some...)
		for i := f.N - 1; i >= 0; i-- {
			row := f.row(i)
			for _, v := range some {
				v[i] = (v[i] - floats.Dot(v[i+1:], row[1:])) / row[0]
			}
		}
	})
}

// leastEigenvalue estimates that of UᵀU from above, by inverse iteration.
func (f factor) leastEigenvalue() float64 {
	random, v := rand.New(rand.NewPCG(1, 2)), make([]float64, f.N)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	// One direction among N that the ridge alone holds up by a factor of 10 takes over in log₁₀ √N steps.
	for range 2 + int(math.Log10(float64(f.N))/2) {
		floats.Scale(1/floats.Norm(v, 2), v)
		f.solve(v)
	}
	return 1 / floats.Norm(v, 2)
}
