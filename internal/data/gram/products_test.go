package gram

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Small whole numbers make every sum exact.
func TestProducts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kernel := range available[float64]() {
		m := Multiplier[float64]{kernels: kernel}
		for _, size := range [][3]int{{2*kernel.depth + 3, 29, 70}, {1, 1, 1}, {kernel.depth, kernel.rows, kernel.columns}} {
			depth, n, k := size[0], size[1], size[2]
			z := make([]float64, (n+k)*depth)
			for i := range z {
				z[i] = float64(random.IntN(19) - 9)
			}
			x, y := z[:n*depth], z[n*depth:]
			got, want := slices.Repeat([]float64{7}, n*k), make([]float64, n*k)
			for i := range want {
				for d := range depth {
					want[i] += x[i/k*depth+d] * y[d*k+i%k]
				}
			}
			m.Products(got, Matrix[float64]{x, depth, 1, depth}, n, Matrix[float64]{y, depth, k, 1}, k)
			if !slices.Equal(got, want) {
				t.Errorf("%s: the products of the size %v are wrong", kernel.name, size)
			}
		}
	}
}
