package evaluate

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// whitener returns the Cholesky factor U of K + ridge·I.
func whitener(exact *mat.SymDense, ridge float64) (*linalg.Factor, error) {
	shifted := linalg.FromGonum(exact)
	shifted.AddDiagonal(ridge)
	u, err := linalg.Cholesky(context.Background(), shifted)
	if err != nil || !u.Exceeds(func(i int) float64 { return 0x1p-52 * (exact.At(i, i) + ridge) }) {
		return nil, errors.New("the kernel matrix is singular at this ridge: give -ridge a larger one")
	}
	return u, nil
}

// spectralNorm returns the spectral norm of U⁻ᵀ miss U⁻¹, by power iteration. If it is ε, then
// K̂ + ridge·I lies between 1 − ε and 1 + ε times K + ridge·I.
func spectralNorm(miss *mat.SymDense, u *linalg.Factor) (norm float64) {
	n, m := miss.SymmetricDim(), miss.RawSymmetric()
	v, w := make([]float64, n), make([]float64, n)
	for i := range v {
		v[i] = math.Sin(float64(i*i + 1))
	}
	for range 60 {
		floats.Scale(1/floats.Norm(v, 2), v)
		u.Divide(v)
		clear(w)
		for i := range n { // w = miss v. gonum's Symv uses no vector instructions.
			row := m.Data[i*m.Stride+i : i*m.Stride+n]
			w[i] += floats.Dot(row, v[i:])
			floats.AddScaled(w[i+1:], v[i], row[1:])
		}
		u.DivideTransposed(w)
		before := norm
		v, w, norm = w, v, floats.Norm(w, 2)
		if math.Abs(norm-before) <= 1e-5*norm {
			break
		}
	}
	return norm
}

// frobenius returns the Frobenius norm. It is mat.Norm, several times quicker.
func frobenius(a *mat.SymDense) float64 {
	m := a.RawSymmetric()
	var squares float64
	for i := range m.N {
		row := m.Data[i*m.Stride+i : i*m.Stride+m.N]
		squares += 2*floats.Dot(row, row) - row[0]*row[0]
	}
	if 1e-200 < squares && squares < 1e200 {
		return math.Sqrt(squares)
	}
	return mat.Norm(a, 2) // which scales them first
}
