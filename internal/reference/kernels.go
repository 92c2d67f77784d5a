package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// ofProducts is the kernel of one input vector, as a function of x·y, x·x and y·y.
type ofProducts func(xy, xx, yy float64) float64

// kernels gives the ofProducts of each kernel, for one of so many vectors of a row.
type kernels struct{ vector, vectors int }

func (v kernels) Polynomial(k sketch.Polynomial) ofProducts {
	return func(xy, _, _ float64) float64 { return math.Pow(k.Gamma*xy+k.Coef0, float64(k.Degree/v.vectors)) }
}

func (kernels) DotProduct(k sketch.DotProduct) ofProducts {
	return func(xy, _, _ float64) (sum float64) {
		for _, c := range slices.Backward(k.Coefficients) {
			sum = sum*xy + c
		}
		return sum
	}
}

func (kernels) Angular(sketch.Angular) ofProducts {
	return func(xy, xx, yy float64) float64 {
		if xx == 0 && yy == 0 {
			return 1
		}
		return 1 - 2*angleOfProducts(xy, xx, yy)/math.Pi
	}
}

func (kernels) NTK(sketch.NTK) ofProducts {
	return func(xy, xx, yy float64) float64 {
		return neuralTangent(angleOfProducts(xy, xx, yy), math.Sqrt(xx)*math.Sqrt(yy))
	}
}

func (kernels) Arccos(k sketch.Arccos) ofProducts {
	return func(xy, xx, yy float64) float64 {
		return arcCosine(k.Order, angleOfProducts(xy, xx, yy), math.Sqrt(xx)*math.Sqrt(yy))
	}
}

func (kernels) Gaussian(k sketch.Gaussian) ofProducts                       { return radial(k) }
func (kernels) InverseMultiquadric(k sketch.InverseMultiquadric) ofProducts { return radial(k) }
func (kernels) RationalQuadratic(k sketch.RationalQuadratic) ofProducts     { return radial(k) }
func (kernels) Matern12(k sketch.Matern12) ofProducts                       { return radial(k) }

func radial(k sketch.Radial) ofProducts {
	m := mixtureOf(k)
	return func(xy, xx, yy float64) float64 { return m.peak * m.profile(max(0, xx+yy-2*xy)) }
}

func (v kernels) Modulation(m sketch.Modulation) ofProducts {
	radial, polynomial := radial(m.Radial), kernels{vectors: 1}.Polynomial(m.Polynomial)
	if v.vector < v.vectors-1 {
		return radial
	} else if v.vector > 0 {
		radial = func(_, _, _ float64) float64 { return 1 }
	}
	return func(xy, xx, yy float64) float64 {
		k := radial(xy, xx, yy) * polynomial(xy, xx, yy)
		if m.Unit && k != 0 {
			k /= math.Sqrt(polynomial(xx, xx, xx)) * math.Sqrt(polynomial(yy, yy, yy))
		}
		return k
	}
}

// arcCosine returns the arc-cosine kernel of order 0 or 1, from the angle and the product of the lengths.
func arcCosine(order int, theta, lengths float64) float64 {
	if order == 0 {
		return 1 - theta/math.Pi
	}
	return lengths * ((math.Sin(theta) + math.Cos(theta)*(math.Pi-theta)) / math.Pi)
}

// neuralTangent returns that kernel of one ReLU layer, from the angle and the product of the lengths.
func neuralTangent(theta, lengths float64) float64 {
	return lengths * (math.Cos(theta)*arcCosine(0, theta, 1) + arcCosine(1, theta, 1))
}

// angleOfProducts returns the angle between x and y. That of a zero vector is a right one.
func angleOfProducts(xy, xx, yy float64) float64 {
	if xx > 0 && yy > 0 { // y is so far along x, and so far from it.
		return math.Atan2(math.Sqrt(max(0, yy-float64(xy*(xy/xx)))), xy/math.Sqrt(xx))
	}
	return math.Pi / 2
}

// angle returns that between x and y, from the chord, which is exact near 0 and π.
func angle(x, y []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	rows := batch{rows: [][]float64{x, y}, unit: true}.vector(sketch.Shape{Input: []int{len(x)}}).rows
	if (Norm(rows[0]) == 0) != (Norm(rows[1]) == 0) { // A zero vector is at a right angle to any other.
		return math.Pi / 2
	}
	chord := floats.Distance(rows[0], rows[1], 2)
	return 2 * math.Atan2(chord, Norm(floats.AddTo(rows[0], rows[0], rows[1])))
}
