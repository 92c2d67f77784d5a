package gram

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestEveryKernel(t *testing.T) {
	t.Run("float32", testKernels[float32])
	t.Run("float64", testKernels[float64])
}

// Small integers make every sum exact.
func testKernels[T Float](t *testing.T) {
	for _, k := range available[T]() {
		m := Multiplier[T]{kernels: k}
		for _, size := range [][2]int{{400, 301}, {1, 1}, {129, 13}, {5, 33}} {
			rows, n := size[0], size[1]
			z, narrow := mat.NewDense(rows, n, nil), make([]T, rows*n)
			for i := range narrow {
				narrow[i] = T(rand.IntN(19) - 9)
				z.RawMatrix().Data[i] = float64(narrow[i])
			}
			var columns, across mat.SymDense
			columns.SymOuterK(-2, z.T())
			across.SymOuterK(-2, z)
			for want, view := range map[*mat.SymDense]Matrix[T]{&columns: {narrow, rows, n, 1}, &across: {narrow, n, 1, n}} {
				got := mat.NewSymDense(want.SymmetricDim(), nil)
				if m.Add(got.RawSymmetric(), -2, view); !mat.Equal(got, want) {
					t.Errorf("%s is wrong for %d × %d", k.name, view.Rows, want.SymmetricDim())
				}
			}
		}
	}
}

func TestCholesky(t *testing.T) {
	for rows, wantOK := range map[int]bool{500: true, 400: false} {
		z := mat.NewDense(rows, 420, nil)
		z.Apply(func(int, int, float64) float64 { return rand.NormFloat64() }, z)
		var a, factored mat.SymDense
		a.SymOuterK(1, z.T())
		factored.SymOuterK(1, z.T())
		raw, ok := Cholesky(factored.RawSymmetric(), func(int) float64 { return 1e-6 })
		if ok != wantOK {
			t.Fatalf("with %d rows, Cholesky reports %v", rows, ok)
		}
		if ok {
			var u mat.TriDense
			var back mat.Dense
			u.SetRawTriangular(raw)
			if back.Mul(u.T(), &u); !mat.EqualApprox(&back, &a, 1e-10) {
				t.Error("UᵀU is not the matrix")
			}
		}
	}
}
