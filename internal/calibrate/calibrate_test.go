package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// drawn returns the scores that a function makes of true probabilities, with those and a class drawn from them.
func drawn(rows int, score func(p float64) float64) (scores, truth [][]float64, class []int) {
	random := rand.New(rand.NewPCG(1, 2))
	for range rows {
		p := Calibration{Slope: 1.5}.Probabilities([]float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()})
		c := 0
		for u := random.Float64() - p[0]; u > 0 && c < 2; u -= p[c] {
			c++
		}
		scores, truth, class = append(scores, []float64{score(p[0]), score(p[1]), score(p[2])}), append(truth, p), append(class, c)
	}
	return scores, truth, class
}

func once(int) float64 { return 1 }

func TestProbabilitiesComeOutTrue(t *testing.T) {
	for name, c := range map[string]struct {
		score func(float64) float64
		fit   func([][]float64, []int, func(int) float64) Calibration
	}{
		"squared":            {func(p float64) float64 { return 2*p - 1 }, Squared},
		"squared, shrunk":    {func(p float64) float64 { return 1.7*p - 0.9 }, Squared},
		"logistic":           {math.Log, Logistic},
		"logistic, too sure": {func(p float64) float64 { return 3 * math.Log(p) }, Logistic},
	} {
		scores, truth, class := drawn(5000, c.score)
		calibration, off := c.fit(scores, class, once), 0.0
		for r, row := range scores {
			off += floats.Distance(calibration.Probabilities(row), truth[r], math.Inf(1)) / float64(len(scores))
		}
		if !(off < 0.025) || !calibration.Valid() || name == "logistic" && calibration != (Calibration{Slope: 1}) {
			t.Errorf("%s: %+v is off by %.3f on average", name, calibration, off)
		}
	}
}

// The likeliest class must stay the one that Classify gives.
func TestFewOrMisleadingRowsGiveAValidCalibration(t *testing.T) {
	right, wrong := [][]float64{{1, -1}, {-1, 1}}, [][]float64{{-1, 1}, {1, -1}}
	for _, scores := range [][][]float64{nil, right, wrong, {{0, 0}, {0, 0}}, {{1e30, -1e30}, {1, 1}}} {
		for _, c := range []Calibration{Squared(scores, []int{0, 1}, once), Logistic(scores, []int{0, 1}, once)} {
			if p := c.Probabilities([]float64{-0.5, 0.5}); !c.Valid() || !(p[0] < p[1] && p[0] > 1e-4) {
				t.Errorf("%v: %+v gives %v", scores, c, p)
			}
		}
	}
}
