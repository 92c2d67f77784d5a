package sketch

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// landmarkConditions are those of the key landmarks.
var landmarkConditions = []Condition{
	{[]string{"landmarks", "input", "method"}, func(k Keys) string {
		return when(len(k.Input) == 1 && len(k.Landmarks[0]) != k.InputDim(), fmt.Sprintf(
			"landmarks has rows of %d numbers, but the input has %d: save one landmark in each row, with the columns of the input",
			len(k.Landmarks[0]), k.InputDim()))
	}},
	{[]string{"output", "landmarks", "method"}, func(k Keys) string {
		return when(k.Output != len(k.Landmarks), fmt.Sprintf(
			"output %d differs from the %d landmarks, which give one feature each: remove it", k.Output, len(k.Landmarks)))
	}},
	{[]string{"gamma", "sigma", "epsilon", "alpha", "precision", "kernel", "method"}, falloffInRange},
	{[]string{
		"landmarks", "input", "normalize", "precision", "kernel", "method",
		"degree", "gamma", "coef0", "sigma", "epsilon", "alpha", "modulation",
	}, landmarksInRange},
}

// exponents returns the least and the greatest binary exponent of a normal number.
func (p Precision) exponents() (lo, hi float64) {
	if p == Float32 {
		return -126, 127
	}
	return -1022, 1023
}

func (p Precision) orWiden() string { return when(p == Float32, ", or use precision: float64") }

// falloffInRange refuses a radial kernel whose constants the precision cannot hold.
func falloffInRange(k Keys) string {
	radial, ok := RadialOf(k.kernel())
	if !ok {
		return ""
	}
	f := FalloffOf(radial)
	lo, hi := k.Precision.exponents()
	return when(math.Log2(min(f.Stretch, f.Rate)) < lo || math.Log2(max(f.Stretch, f.Rate)) > hi, fmt.Sprintf(
		"kernel %s falls too slowly or too fast for the range of %s: bring its keys closer to 1%s", k.Kernel, k.Precision, k.Precision.orWiden()))
}

// landmarksInRange wants the precision to hold each landmark, and its kernel with itself with room
// to compute. The Cholesky factor is in float64 whatever the precision, and takes half of that range.
func landmarksInRange(k Keys) string {
	factors := FactorsOf(k.wholeKernel())
	lo, hi := k.Precision.exponents()
	for i, row := range k.Landmarks {
		if math.Log2(max(slices.Max(row), -slices.Min(row))) > hi {
			return fmt.Sprintf("landmarks has a number in row %d that is beyond the range of %s: scale the data down%s",
				i+1, k.Precision, k.Precision.orWiden())
		}
		if exponent, zero := factors.exponentAt(row, k.Normalize); !zero && !(max(lo+24, -512) <= exponent && exponent <= min(hi-16, 512)) {
			return fmt.Sprintf("landmarks has k(x,x) of about 1e%.0f in row %d, too near the end of the range of %s: "+
				"scale the data or the kernel's keys until it is near 1%s", exponent*math.Log10(2), i+1, k.Precision, k.Precision.orWiden())
		}
	}
	return ""
}

// exponentAt returns log₂ k(x, x), or reports that k(x, x) is 0.
func (m Modulation) exponentAt(x []float64, normalize bool) (exponent float64, zero bool) {
	if m.Radial != nil {
		exponent = math.Log2(FalloffOf(m.Radial).Peak)
	}
	p := m.Polynomial
	if p.Degree == 0 || m.Unit {
		return exponent, false
	}
	length := floats.Norm(x, 2)
	if normalize && length > 0 {
		length = 1
	}
	length = math.Hypot(math.Sqrt(p.Gamma)*length, math.Sqrt(p.Coef0))
	return exponent + 2*float64(p.Degree)*math.Log2(length), length == 0
}
