package gram

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/sketchgen/sketchgen/internal/parallel"
)

// Cholesky overwrites the upper triangle of a with U, where UᵀU = a. It reports
// whether each pivot i was above least(i). Nearly all the work is subtracting the
// product of a band of U with itself, which is [Multiplier.Add].
func Cholesky(a blas64.Symmetric, least func(i int) float64) (u blas64.Triangular, ok bool) {
	var m Multiplier[float64]
	for k := 0; k < a.N; k += m.Depth() {
		n, rest := min(m.Depth(), a.N-k), max(0, a.N-k-m.Depth())
		corner := a.Data[k*a.Stride+k:]
		top, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: a.Stride, Data: corner})
		for i := range n {
			if pivot := corner[i*a.Stride+i]; !ok || !(pivot*pivot > least(k+i)) {
				return u, false
			}
		}
		const width = 256
		parallel.For((rest+width-1)/width, func(i int) {
			blas64.Trsm(blas.Left, blas.Trans, 1, top, blas64.General{Rows: n, Cols: min(width, rest-i*width), Stride: a.Stride, Data: corner[n+i*width:]})
		})
		if rest > 0 {
			m.Add(blas64.Symmetric{Uplo: blas.Upper, N: rest, Stride: a.Stride, Data: corner[n*a.Stride+n:]}, -1, Matrix[float64]{corner[n:], n, a.Stride, 1})
		}
	}
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: a.N, Stride: a.Stride, Data: a.Data}, true
}
