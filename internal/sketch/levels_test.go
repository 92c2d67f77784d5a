package sketch_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// The errors are Max's for the best even steps, turned from a fraction of the vector into one of its estimate.
func TestNoiseIsThatOfTheBestSteps(t *testing.T) {
	for bits, want := range map[int]float64{1: math.Pi/2 - 1, 2: 0.135, 4: 0.0117, 8: 8.8e-5} {
		if got := (sketch.Segment{Bits: bits}).Noise(); math.Abs(got/want-1) > 0.005 {
			t.Errorf("%d bits have the noise %.4g, want %.4g", bits, got, want)
		}
	}
}

func TestCurveOfOneBitIsACosine(t *testing.T) {
	for k, got := range (sketch.Segment{Bits: 1}).Curve() {
		root := float64(k) / (sketch.CurvePoints - 1)
		if want := math.Sqrt(1 - math.Cos(math.Pi/2*root*root)); math.Abs(got-want) > 1e-5 {
			t.Errorf("point %d is %g, want %g", k, got, want)
		}
	}
}

func TestCurvesFollowSimulation(t *testing.T) {
	const pairs = 1 << 20
	for _, bits := range []int{2, 4, 8} {
		code, random := sketch.Segment{Bits: bits}, rand.New(rand.NewPCG(1, 2))
		step, limit := code.Step(), code.Limit()
		level := func(z float64) float64 { return max(-limit, min(math.Floor(z/step)+0.5, limit)) }
		for _, k := range []int{1, 8, 40} {
			root := code.Curve()[k]
			cosine := 1 - root*root
			var apart, apart2, square float64
			for range pairs {
				z := random.NormFloat64()
				a, b := level(z), level(cosine*z+math.Sqrt(1-cosine*cosine)*random.NormFloat64())
				apart, apart2, square = apart+(a-b)*(a-b), apart2+math.Pow(a-b, 4), square+a*a+b*b
			}
			got, want := apart/square, math.Pow(float64(k)/(sketch.CurvePoints-1), 2)
			if limit := 5 * want * math.Sqrt(apart2/(apart*apart)+2.0/pairs); math.Abs(got-want) > limit {
				t.Errorf("with %d bits at point %d, the levels are %g apart, want %g ± %.2g", bits, k, got, want, limit)
			}
		}
	}
}
