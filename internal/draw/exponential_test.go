package draw

import (
	"math"
	"testing"
)

// The mean of exp(−g r) over a gamma law is (1 + r)^−shape, and at the shape 1/2 that of exp(−r/4g) is exp(−√r).
// The limits are those of docs/accuracy.md.
func TestExponentialSumsFollowTheirKernels(t *testing.T) {
	for n, limit := range map[int]float64{8: 0.0625, 16: 0.01, 64: 4e-4, 256: 1e-5} {
		worst := 0.0
		for _, shape := range []float64{0.5, 1, 2, 30} {
			nodes, weights := ExponentialNodes(n, shape), ExponentialWeights(n, shape)
			for r := 1e-6; r < 1e3; r *= 1.2 {
				gamma, matern := -math.Pow(1+r, -shape), -math.Exp(-math.Sqrt(r))
				for j, g := range nodes {
					gamma, matern = gamma+weights[j]*math.Exp(-g*r)/float64(n), matern+weights[j]*math.Exp(-r/4/g)/float64(n)
				}
				if worst = math.Max(worst, math.Abs(gamma)); shape == 0.5 {
					worst = math.Max(worst, math.Abs(matern))
				}
			}
			t.Logf("%d frequencies, up to shape %g: %.2g", n, shape, worst)
		}
		if !(worst < limit) {
			t.Errorf("%d frequencies miss a kernel by %.2g", n, worst)
		}
	}
}
