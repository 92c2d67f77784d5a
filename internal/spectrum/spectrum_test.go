package spectrum

import (
	"math"
	"testing"
)

// In 2k + 2 dimensions, the mean wave is k! (2/t)^k J_k(t). In very many it is a Gaussian.
func TestWave(t *testing.T) {
	for _, x := range []float64{0.1, 1, 7, 40} {
		for d, want := range map[int]float64{
			2: math.J0(x), 4: 2 * math.J1(x) / x, 5: 3 * (math.Sin(x) - x*math.Cos(x)) / (x * x * x),
			22: math.Gamma(11) * math.Pow(2/x, 10) * math.Jn(10, x), 1 << 30: math.Exp(-x * x / (1 << 31)),
		} {
			if got := Wave(d, x); !(math.Abs(got-want) < 1e-6) {
				t.Errorf("Wave(%d, %g) is %g, want %g", d, x, got, want)
			}
		}
	}
}

func TestFitImprovesWithTheDegree(t *testing.T) {
	for _, d := range []int{1, 2, 8, 784} {
		last := 0.15
		for _, degree := range []int{3, 7, 20} {
			target := Target{d, degree, 2, 2}
			miss := target.Miss(target.Fit(nil))
			t.Logf("%d dimensions, degree %d: %.2g", d, degree, miss)
			if !(miss < max(last, 1e-3)) {
				t.Errorf("%d dimensions, degree %d: it misses by %g, and by %g at a lower degree", d, degree, miss, last)
			}
			last = miss
		}
	}
}

func TestFitFavoursTheSample(t *testing.T) {
	target := Target{784, 3, 0.5, 0.5}
	miss := func(s Spectrum) float64 { return math.Abs(s.At(784, 0.9) - target.At(0.9)) }
	if plain, suited := miss(target.Fit(nil)), miss(target.Fit([]float64{0.85, 0.9, 0.95})); !(suited < plain/4) {
		t.Errorf("at the sample's distance it misses by %g, and without a sample by %g", suited, plain)
	}
}
