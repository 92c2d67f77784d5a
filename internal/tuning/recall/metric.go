package recall

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/spec"
)

// A metric is the exact distance that the codes of a spec estimate.
type metric struct {
	name      spec.Metric
	normalize bool
}

// onSphere reports whether only the direction of a row counts.
func (m metric) onSphere() bool { return m.normalize || m.name == spec.Cosine }

// prepare turns a row into what the other methods take.
func (m metric) prepare(x []float64) {
	if m.onSphere() {
		toUnitLength(x)
	}
}

// toUnitLength leaves a zero vector as it is.
func toUnitLength(x []float64) {
	length := floats.Norm(x, 2)
	for i := 0; i < len(x) && length > 0; i++ {
		x[i] /= length
	}
}

// distance is the metric's distance, less 1 for the cosine.
func (m metric) distance(x, y []float64) float64 {
	if m.name != spec.Euclidean {
		return -floats.Dot(x, y)
	}
	var sum float64
	for i, v := range x {
		sum += (v - y[i]) * (v - y[i])
	}
	return sum
}

// atLeast bounds the distance from below, given the product and the lengths of two
// vectors of so many entries. It allows for the rounding of all three.
func (m metric) atLeast(product, xLength, yLength float64, entries int) float64 {
	rounding := float64(entries+4) * 0x1p-50
	if m.name != spec.Euclidean {
		return -product - rounding*xLength*yLength
	}
	return (1-rounding)*(xLength*xLength+yLength*yLength) - 2*product
}

// tolerance is how far from a distance others still tie with it. Rows in the same
// direction, for example, differ in their last bits once they have unit length.
func (m metric) tolerance(distance float64) float64 {
	if m.onSphere() {
		return 1e-14
	}
	return 1e-14 * math.Abs(distance)
}

// toResidual turns the inputs of a code into what it rounds, at unit length. The center may be nil.
func (m metric) toResidual(x, center []float64) {
	m.prepare(x)
	switch {
	case center == nil:
	case m.name != spec.Cosine:
		floats.Sub(x, center)
	case floats.Dot(center, center) > 0:
		floats.AddScaled(x, -floats.Dot(x, center)/floats.Dot(center, center), center)
	}
	toUnitLength(x)
}
