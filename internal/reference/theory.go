package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Moments are what the theory says of one estimate z(x)·z(y), in units of the product of the Lengths.
type Moments struct {
	Kernel, Mean float64
	Bias         float64    // how far the true mean may be from Mean
	Variance     float64    // NaN if no closed form is known
	Kurtosis     float64    // a rough one
	Rounding     float64    // how far rounding may take an estimate, if that is beyond [Tolerance]
	Lengths      [2]float64 // √k(x,x) and √k(y,y)

	guess float64 // a rough variance, for when it is unknown
	// nearly, if isNear is set, is close enough to an unknown variance to predict an error by.
	nearly float64
	isNear bool
}

// MomentsOf returns those for x and y. They have their values at index, or are dense if that is nil.
func MomentsOf(s sketch.Sketch, index []int32, x, y []float64) Moments {
	return methodOf(s).moments(batch{index: index, rows: [][]float64{x, y}})
}

// ThoroughMoments is [MomentsOf] for one pair that a sketcher is to be judged by. Where a variance has only
// a formula that is near, it takes up to a second to simulate what that formula leaves out.
func ThoroughMoments(s sketch.Sketch, index []int32, x, y []float64) Moments {
	return methodOf(s).moments(batch{index: index, rows: [][]float64{x, y}, thorough: true})
}

// An evaluator is a method whose moments cost far more than its kernel.
type evaluator interface{ exact(b batch) float64 }

// Kernel returns the value that the features of two dense rows estimate.
func Kernel(s sketch.Sketch, x, y []float64) float64 {
	if e, ok := methodOf(s).(evaluator); ok {
		return e.exact(batch{rows: [][]float64{x, y}})
	}
	m := MomentsOf(s, nil, x, y)
	return m.Kernel * m.Lengths[0] * m.Lengths[1]
}

// RoughVariance returns the variance, or else a guess at it.
func (m Moments) RoughVariance() float64 {
	if math.IsNaN(m.Variance) {
		return m.guess
	}
	return m.Variance
}

// WorstError returns the greatest standard deviation of the estimate over all x and y, as a
// fraction of √(k(x,x) k(y,y)). For a composed sketch, it is an estimate from its parts.
func WorstError(s sketch.Sketch) float64 { return methodOf(s).worstError() }
