package sketch

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// All arithmetic in this file decides the feature format, so every product that
// feeds a sum is wrapped in float64(), which keeps the compiler from fusing them.

// highestTail is the highest degree of an expansion.
const highestTail = 256

// An expansion is a kernel in powers of t = x·y at unit length. With r = scale × ‖x‖,
// degree l has its coefficient, times r^power(l) × exp(−decay r²) for x and for y.
type expansion struct {
	coefficients []float64
	power        func(degree int) int
	scale, decay float64
	// weights are the terms at x = y, for the length of x that is planned for,
	// and total is the kernel there.
	weights []float64
	total   float64
}

func (k Keys) expansion() expansion {
	c := make([]float64, highestTail+1)
	e := expansion{coefficients: c, power: func(degree int) int { return degree }, scale: 1, weights: c, total: 1}
	switch kernel := k.kernel().(type) {
	case Gaussian:
		square := kernel.plannedSquare(k.Normalize)
		e.scale, e.decay, e.weights = math.Sqrt(2*kernel.Gamma), 0.5, make([]float64, len(c))
		c[0], e.weights[0] = 1, draw.Exp(-square)
		for l := 1; l <= 150; l++ { // Later factorials overflow.
			c[l], e.weights[l] = c[l-1]/float64(l), e.weights[l-1]*square/float64(l)
		}
	case DotProduct:
		copy(c, kernel.Coefficients)
		e.total = sum(c)
	case Arccos:
		copy(c, arccosCoefficients()[kernel.Order])
		e.power = func(int) int { return kernel.Order }
	case NTK: // t κ₀ + κ₁
		kappa := arccosCoefficients()
		copy(c, kappa[1])
		for l := 1; l < len(c); l++ {
			c[l] += kappa[0][l-1]
		}
		e.power, e.total = func(int) int { return 1 }, 2
	default:
		panic(fmt.Sprintf("sketch: %T has no expansion", kernel))
	}
	return e
}

// plannedSquare returns the r² that is planned for. If x has no known length, gamma ‖x‖² is taken as 1.
func (g Gaussian) plannedSquare(normalize bool) float64 {
	if normalize {
		return 2 * g.Gamma
	}
	return 2
}

// arccosCoefficients returns those of the arc-cosine kernels of order 0 and 1:
// κ₀ = 1/2 + Σ b t^(2l+1), and κ₁ = 1/π + t/2 + Σ b/(2l+2) t^(2l+2).
func arccosCoefficients() [2][]float64 {
	k0, k1 := make([]float64, highestTail+1), make([]float64, highestTail+1)
	k0[0], k1[0], k1[1] = 0.5, 1/math.Pi, 0.5
	for l, central := 0, 1.0; 2*l+2 <= highestTail; l++ {
		b := central / float64(2*l+1) / math.Pi
		k0[2*l+1], k1[2*l+2] = b, b/float64(2*l+2)
		central = central * float64(2*l+1) / float64(2*l+2)
	}
	return [2][]float64{k0, k1}
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
