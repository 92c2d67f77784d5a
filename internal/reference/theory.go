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
	Lengths      [2]float64 // √k(x,x) and √k(y,y)

	guess float64 // a rough variance, for when it is unknown
}

// MomentsOf returns those for x and y. They have their values at index, or are dense if that is nil.
func MomentsOf(s sketch.Sketch, index []int32, x, y []float64) Moments {
	return methodOf(s).moments(batch{index: index, rows: [][]float64{x, y}})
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
