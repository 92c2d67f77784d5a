package fold_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

func TestFoldedWeightsPredictAsTheFeaturesDo(t *testing.T) {
	for _, keys := range []string{"-kernel gaussian -gamma 0.4", "-kernel matern12 -normalize", "-degree 3 -coef0 1"} {
		h := spectest.Parse(t, "-method nystrom -input 5 -landmarks 12x5 -precision float64 "+keys).Tree().Head().(sketch.Folded)
		whitened := spectest.Rows(1, 2, 13, false)
		folded := fold.Model(h, modelfile.File{Rows: whitened})
		for _, x := range spectest.Rows(2, 3, 5, false) {
			z := append(reference.Features(h.Tree, 0, x), 1)
			for target, got := range reference.FoldedScores(h.Tree, folded, x) {
				if want := floats.Dot(whitened[target], z); !(math.Abs(got.Value-want) < 1e-9*(1+math.Abs(want))) {
					t.Errorf("%s: target %d is %g, but the features give %g", keys, target, got.Value, want)
				}
			}
		}
		// A file's own folded weights are taken as they are, with the intercept of its array.
		own := modelfile.File{Rows: whitened[:1], About: modelfile.About{Folded: [][]float64{whitened[1][:12]}}}
		if got := fold.Model(h, own)[0]; !floats.Equal(got[:12], whitened[1][:12]) || got[12] != whitened[0][12] {
			t.Errorf("%s: the model of a file is %v", keys, got)
		}
	}
}

// Each of two landmarks has the kernel values 1 and k, so the weights 1 and −1 predict ±(1 − k) from terms of the length √(1 + k²).
func TestNoiseGrowsAsWeightsCancel(t *testing.T) {
	for _, apart := range []float64{3, 0.1, 1e-3} {
		s := spectest.Parse(t, "-method nystrom -kernel gaussian -gamma 1 -input 1 -landmarks 2x1").WithLandmarks([][]float64{{0}, {apart}})
		k := math.Exp(-apart * apart)
		got, want := fold.Noise(s.Tree().Head().(sketch.Folded), [][]float64{{1, 1, 0}, {1, -1, 0}}), 0x1p-24*math.Hypot(1, k)/(1-k)
		if !(math.Abs(got/want-1) < 1e-6) || (got > fold.MostNoise) != (apart < 0.01) {
			t.Errorf("%g apart, the noise is %g, want %g", apart, got, want)
		}
	}
}
