package fold_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

// exported returns a model whose first whitened weight is rounded as scikit-learn's kernel rounds it.
func exported(points [][]float64, gamma float64) modelfile.File {
	alpha, first := []float64{0.5, -2, 1}, points[0]
	sum := alpha[0] * (1 + sketch.Jitter)
	for j := 1; j < len(points); j++ {
		distance := floats.Dot(first, first) - 2*floats.Dot(first, points[j]) + floats.Dot(points[j], points[j])
		sum += alpha[j] * math.Exp(-gamma*distance)
	}
	return modelfile.File{Rows: [][]float64{{sum / math.Sqrt(1+sketch.Jitter), 0, 0, 0}}, About: modelfile.About{Folded: [][]float64{alpha}}}
}

// The points are map coordinates, from 100 km down to 10 m apart.
func TestAnExportTakesOnlyItsOwnLandmarks(t *testing.T) {
	for _, step := range []float64{1, 1e-2, 1e-3, 1e-4} {
		points := [][]float64{{37.7, -122.4}, {37.7 + step, -122.4}, {37.7, -122.4 - 2*step}}
		swapped := slices.Clone(points)
		slices.Reverse(swapped)
		gamma := 0.5 / (step * step)
		s := spectest.Parse(t, fmt.Sprint("-method nystrom -kernel gaussian -input 2 -landmarks 3x2 -gamma ", gamma))
		file := exported(points, gamma)
		if err := fold.Check(s.WithLandmarks(points).Tree().Head().(sketch.Folded), file); err != nil {
			t.Errorf("at a step of %g, its own landmarks give: %v", step, err)
		}
		if fold.Check(s.WithLandmarks(swapped).Tree().Head().(sketch.Folded), file) == nil {
			t.Errorf("at a step of %g, other landmarks are taken", step)
		}
	}
}
