package sketch

import (
	"math"
	"sync"
)

// The entries of a rotated vector are close to normal. This file has what follows from that for the levels of a code.

// A Segment is some levels of one size, which round the entries of one rotated vector.
type Segment struct {
	Len  int `json:"axes"`
	Bits int `json:"bits"`
	// Spread is for a code on axes. It is the usual size of an entry, as a share of the length of the whole vector.
	Spread float64 `json:"spread"`
}

// Bytes returns how many the levels take.
func (s Segment) Bytes() int { return (s.Len*s.Bits + 7) / 8 }

// Step returns the distance between two levels, in standard deviations of an entry. It gives the least squared error.
func (s Segment) Step() float64 {
	return map[int]float64{1: 1, 2: 0.9957, 4: 0.3352, 8: 0.03076}[s.Bits]
}

// Limit returns the greatest level. The levels are the odd multiples of 1/2 from −Limit to Limit.
func (s Segment) Limit() float64 { return (math.Ldexp(1, s.Bits) - 1) / 2 }

// Noise returns the squared error of gain × ℓ, as an estimate of a unit vector.
func (s Segment) Noise() float64 { return noise(s.Step(), s.Limit()) }

// QueryNoise is [Segment.Noise] for the levels of a query.
func QueryNoise() float64 { return noise(QueryStep, QueryLimit) }

// Deviation returns the greatest standard deviation of the cosine between two r, as a plain code and a query estimate it.
func (s Segment) Deviation() float64 {
	return math.Sqrt((s.Noise() + QueryNoise()*(1+s.Noise())) / float64(max(1, s.Len-1)))
}

// thresholds returns where a normal number moves from one level to the next.
func thresholds(step, limit float64) (at []float64) {
	for level := -limit; level < limit; level++ {
		at = append(at, (level+0.5)*step)
	}
	return at
}

// noise returns E[ℓ²]/E[ℓz]² − 1 for a normal z. At a threshold t, ℓ grows by 1, and ℓ² by 2t/step.
func noise(step, limit float64) float64 {
	square, product := limit*limit, 0.0
	for _, t := range thresholds(step, limit) {
		square += t / step * math.Erfc(t/math.Sqrt2)
		product += math.Exp(-t*t/2) / math.Sqrt(2*math.Pi)
	}
	return square/(product*product) - 1
}

// CurvePoints is the length of a [Segment.Curve].
const CurvePoints = 65

// Curve undoes the bias in a comparison of two codes. Their noise is alike if their vectors are, so the
// angle φ between their levels is not the angle θ between the vectors. The curve has √(1 − cos θ)
// at even steps of √(1 − cos φ), from 0 to 1. The roots make it nearly straight.
func (s Segment) Curve() [CurvePoints]float64 { return curves[s.Bits]() }

var curves = map[int]func() [CurvePoints]float64{1: curveOnce(1), 2: curveOnce(2), 4: curveOnce(4), 8: curveOnce(8)}

func curveOnce(bits int) func() [CurvePoints]float64 {
	return sync.OnceValue(func() [CurvePoints]float64 { return Segment{Bits: bits}.curve() })
}

// curve integrates the slope of 1 − cos φ, in steps of θ that are short where it bends.
func (s Segment) curve() (curve [CurvePoints]float64) {
	const steps = 256
	theta := func(i int) float64 { return math.Pi / 2 * float64(i*i) / (steps * steps) }
	at := thresholds(s.Step(), s.Limit())
	var apart [steps + 1]float64 // in proportion to 1 − cos φ
	for i := range steps {
		middle, half := (theta(i+1)+theta(i))/2, (theta(i+1)-theta(i))/2
		apart[i+1] = apart[i] + half*(slope(at, middle-half/math.Sqrt(3))+slope(at, middle+half/math.Sqrt(3)))
	}
	from := func(i int) float64 { return math.Sqrt(apart[i] / apart[steps]) }
	to := func(i int) float64 { return math.Sqrt2 * math.Sin(theta(i)/2) }
	for k, i := 0, 0; k < CurvePoints; k++ {
		root := float64(k) / (CurvePoints - 1)
		for from(i+1) < root {
			i++
		}
		curve[k] = to(i) + (to(i+1)-to(i))*(root-from(i))/(from(i+1)-from(i))
	}
	return curve
}

// slope is in proportion to how fast the mean product of two levels falls as θ grows. By Price's
// theorem, that is the joint density of the two entries, summed over all pairs of thresholds.
func slope(thresholds []float64, theta float64) (sum float64) {
	sin, cos := math.Sincos(theta)
	for _, a := range thresholds {
		for _, b := range thresholds {
			if exponent := (a*a - 2*cos*a*b + b*b) / (2 * sin * sin); exponent < 30 {
				sum += math.Exp(-exponent)
			}
		}
	}
	return sum
}
