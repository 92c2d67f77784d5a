package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Tolerance returns the relative Euclidean error that a sketcher's features may
// have: 1e-5 for float32 and 1e-12 for float64. Every factor adds its own
// rounding, so above degree 8 it grows in proportion to the degree.
func Tolerance(s sketch.Sketch) float64 {
	return FormatOf(s.Dims().Precision).Tolerance * max(1, float64(HighestDegree(s))/8)
}

// HighestDegree returns that of any polynomial that s or a part of it sketches, or 0.
func HighestDegree(s sketch.Sketch) int {
	degree := sketch.FactorsOf(s.Kernel()).Polynomial.Degree
	for _, part := range s.Parts() {
		degree = max(degree, HighestDegree(part.Sketch))
	}
	return degree
}

// A Format describes a floating-point type.
type Format struct {
	Roundoff          float64 // half the gap between 1 and the next number
	Smallest, Largest float64 // normal numbers
	Tolerance         float64 // the relative error that features may have, up to degree 8
}

// FormatOf returns that of a precision.
func FormatOf(p sketch.Precision) Format {
	if p == sketch.Float32 {
		return Format{0x1p-24, 0x1p-126, math.MaxFloat32, 1e-5}
	}
	return Format{0x1p-53, 0x1p-1022, math.MaxFloat64, 1e-12}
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

// exactly returns values that a sketcher computes with a few roundings.
func exactly(p sketch.Precision, roundings float64, values ...float64) []rounded {
	numbers := make([]rounded, len(values))
	for i, v := range values {
		numbers[i] = rounded{re: v, slack: roundings * FormatOf(p).Roundoff * math.Abs(v)}
	}
	return numbers
}

// pooled returns the slack of many features together. Each one's allows for bad
// luck, of some seven standard deviations, which many cannot all have at once.
func pooled(slacks []float64) float64 {
	total := Norm(slacks)
	var concentration float64 // one over the number of features that matter
	for _, slack := range slacks {
		concentration += math.Pow(slack/total, 4)
	}
	return total * (2 + 5*math.Sqrt(concentration)) / 7
}

// transformSlack returns the slack of one output of an n-point transform of a
// unit vector: a few roundings for the input, and a share of one for each level.
func transformSlack(p sketch.Precision, n int) float64 {
	return (4 + math.Log2(float64(n))/2) * FormatOf(p).Roundoff
}

// sumSlack returns the slack of a plain sum of n terms whose squares add up to 1.
// A long one is summed in runs.
func sumSlack(p sketch.Precision, n int) float64 {
	return (4 + 2*math.Sqrt(float64(min(n, 1024)+n/8))) * FormatOf(p).Roundoff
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
