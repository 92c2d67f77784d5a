package verify_test

import (
	"math"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/verify"
)

// A few features are computed by other code than all of them together.
func TestFewFeaturesAreThoseOfAll(t *testing.T) {
	specs := randomSpecs(t, 0, 150, 7)
	for _, line := range []string{
		"-input 3 -output 5000 -method tensorsketch -degree 3 -field ctr",
		"-input 3 -output 2000 -kernel ntk -base tensorsketch -terms 5",
		"-input 9 -draws 6 -kernel imq -modulation.method srht -modulation.output 200 -modulation.split -modulation.coef0 1",
	} {
		specs = append(specs, spectest.Parse(t, line))
	}
	for _, s := range specs {
		if s.SparseOnly() {
			continue
		}
		x := wave(s)
		all := verify.Features(s, x)
		few, _ := verify.ExpectQuickly(s, 10, nil, x)
		if len(few) != 1 {
			t.Fatalf("%s: there is no answer", spectest.Label(s))
		}
		for n, i := range few[0].Index {
			if !(math.Abs(few[0].Value[n]-all[i]) <= few[0].Tolerance) {
				t.Errorf("%s: feature %d is %g alone, but %g among all", spectest.Label(s), i, few[0].Value[n], all[i])
			}
		}
	}
}

// With few non-zeros the reference expands the product. Tiny values in every other
// input change nothing, but make it convolve instead.
func TestSpikesAreTheConvolution(t *testing.T) {
	for _, flags := range []string{"-field real", "-field ctr -coef0 1", "-domain frequency", "-domain frequency -field complex"} {
		s := spectest.Parse(t, "-input 20 -output 600 -method tensorsketch -degree 3 "+flags)
		sparse, dense := make([]float64, 20), slices.Repeat([]float64{1e-30}, 20)
		for i, v := range []float64{0.5, -0.7, 0.3} {
			sparse[7*i], dense[7*i] = v, v
		}
		if !slices.EqualFunc(verify.Features(s, sparse), verify.Features(s, dense), func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Errorf("%s: the two ways differ", flags)
		}
	}
}
