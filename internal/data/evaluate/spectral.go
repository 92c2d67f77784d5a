package evaluate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data/gram"
)

// whitener returns the Cholesky factor U of K + ridge·I.
func whitener(exact *mat.SymDense, ridge float64) (blas64.Triangular, error) {
	shifted := mat.NewSymDense(exact.SymmetricDim(), nil)
	shifted.CopySym(exact)
	for i := range shifted.SymmetricDim() {
		shifted.SetSym(i, i, shifted.At(i, i)+ridge)
	}
	u, ok := gram.Cholesky(shifted.RawSymmetric(), func(i int) float64 { return 0x1p-52 * (exact.At(i, i) + ridge) })
	if !ok {
		return u, errors.New("the kernel matrix is singular at this ridge: give -ridge a larger one")
	}
	return u, nil
}

// spectralNorm returns that of U⁻ᵀ miss U⁻¹, by power iteration. If it is ε, then
// K̂ + ridge·I lies between 1 − ε and 1 + ε times K + ridge·I.
//
// The loops stand in for gonum's Trsv and Symv, which use no vector instructions.
func spectralNorm(miss *mat.SymDense, u blas64.Triangular) (norm float64) {
	n, m := miss.SymmetricDim(), miss.RawSymmetric()
	v, w := make([]float64, n), make([]float64, n)
	for i := range v {
		v[i] = math.Sin(float64(i*i + 1))
	}
	// row returns the diagonal entry of an upper triangle, and those after it.
	row := func(data []float64, stride, i int) (float64, []float64) {
		return data[i*stride+i], data[i*stride+i+1 : i*stride+n]
	}
	for range 60 {
		floats.Scale(1/floats.Norm(v, 2), v)
		clear(w)
		for i := n - 1; i >= 0; i-- { // v = U⁻¹v, and w = miss v
			diagonal, rest := row(u.Data, u.Stride, i)
			v[i] = (v[i] - floats.Dot(rest, v[i+1:])) / diagonal
			diagonal, rest = row(m.Data, m.Stride, i)
			w[i] = diagonal*v[i] + floats.Dot(rest, v[i+1:])
			floats.AddScaled(w[i+1:], v[i], rest)
		}
		for i := range n { // w = U⁻ᵀw
			diagonal, rest := row(u.Data, u.Stride, i)
			w[i] /= diagonal
			floats.AddScaled(w[i+1:], -w[i], rest)
		}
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
