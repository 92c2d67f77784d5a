package verify

import (
	"math"

	"github.com/sketchgen/sketchgen/spec"
)

// Tolerance returns the relative Euclidean error that a sketcher's features may
// have: 1e-5 for float32 and 1e-12 for float64. Every factor adds its own
// rounding, so above degree 8 it grows in proportion to the degree.
func Tolerance(s spec.Spec) float64 {
	return formatOf(s.Precision).tolerance * max(1, float64(highestDegree(s))/8)
}

func highestDegree(s spec.Spec) int {
	degree := s.Degree
	parts, _ := s.Parts()
	for _, part := range parts {
		degree = max(degree, highestDegree(part))
	}
	return degree
}

// TypicalNorm returns a length of input at which the kernel is neither flat nor
// zero, and the features are as near to unit length as the spec lets them be.
func TypicalNorm(s spec.Spec) float64 {
	switch {
	case s.Normalize || s.Kernel != spec.Polynomial && !s.Kernel.IsRadial():
		return 1
	case s.Features == spec.Positive:
		return bandwidth(s) / 16
	case s.Kernel.IsRadial():
		return bandwidth(s) / 2
	}
	length := math.Sqrt(max(1-s.Coef0, s.Coef0/float64(s.Degree))) / math.Sqrt(s.Gamma)
	return min(length, formatOf(s.Precision).largest/0x1p20)
}

// A format describes a floating-point type.
type format struct {
	roundoff          float64 // half the gap between 1 and the next number
	smallest, largest float64 // normal numbers
	tolerance         float64
}

func formatOf(p spec.Precision) format {
	if p == spec.Float32 {
		return format{0x1p-24, 0x1p-126, math.MaxFloat32, 1e-5}
	}
	return format{0x1p-53, 0x1p-1022, math.MaxFloat64, 1e-12}
}

// A rounded is a complex number, with how far a sketcher may miss it.
//
// No arithmetic has a small relative error in a sum that cancels. With many
// features that hardly counts, and Tolerance is the greater bound. With one or
// two, a factor near zero leaves slack as the only fair one.
type rounded struct{ re, im, slack float64 }

func (a rounded) abs() float64 { return math.Hypot(a.re, a.im) }

func (a rounded) part(i int) float64 { return [2]float64{a.re, a.im}[i] }

// by multiplies, and drops the slack. The conversions keep the compiler from fusing.
func (a rounded) by(b rounded) rounded {
	return rounded{re: float64(a.re*b.re) - float64(a.im*b.im), im: float64(a.re*b.im) + float64(a.im*b.re)}
}

func (a rounded) times(b rounded) rounded {
	z := a.by(b)
	if a.slack != 0 || b.slack != 0 {
		z.slack = a.slack*(b.abs()+b.slack) + a.abs()*b.slack
	}
	return z
}

// pooled returns the slack of many features together. Each one's allows for bad
// luck, of some seven standard deviations, which many cannot all have at once.
func pooled(slacks []float64) float64 {
	total := norm(slacks)
	var concentration float64 // one over the number of features that matter
	for _, slack := range slacks {
		concentration += math.Pow(slack/total, 4)
	}
	return total * (2 + 5*math.Sqrt(concentration)) / 7
}

// transformSlack returns the slack of one output of an n-point transform of a
// unit vector: a few roundings for the input, and a share of one for each level.
func transformSlack(p spec.Precision, n int) float64 {
	return (4 + math.Log2(float64(n))/2) * formatOf(p).roundoff
}

// sumSlack returns the slack of a plain sum of n terms whose squares add up to 1.
// A long one is summed in runs.
func sumSlack(p spec.Precision, n int) float64 {
	return (4 + 2*math.Sqrt(float64(min(n, 1024)+n/8))) * formatOf(p).roundoff
}

// cis returns exp(2πi turns). It sums the series itself, because math.Sincos
// rounds differently from one GOARCH to the next.
func cis(turns float64) rounded {
	turns -= math.Floor(turns)
	quarters := math.Round(4 * turns)
	angle := 2 * math.Pi * (turns - float64(quarters/4))
	z := rounded{re: 1}
	for k := 20.0; k > 0; k-- { // 1 + iθ/k × z
		step := angle / k
		z = rounded{re: 1 - float64(step*z.im), im: float64(step * z.re)}
	}
	for range int(quarters) {
		z.re, z.im = -z.im, z.re
	}
	return z
}
