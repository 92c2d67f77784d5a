package output

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// readFolded returns the model of a spec with landmarks, as weights of their kernel values.
func readFolded(s spec.Spec) (*linearModel, error) {
	file, err := modelfile.Weights(s.Path("weights"), s.Output, s.Fingerprint())
	if err != nil {
		return nil, fmt.Errorf("%s: weights %w", s.Place("weights"), err)
	}
	if err := fold.Check(s.Tree(), file); err != nil {
		return nil, fmt.Errorf("%s: weights %s %w", s.Place("weights"), s.Weights, err)
	}
	folded := fold.Model(s.Tree(), file)
	m, err := scanWeights(s, func(use func([]float64) error) (modelfile.About, error) {
		for _, row := range folded {
			if err := use(row); err != nil {
				return file.About, err
			}
		}
		return file.About, nil
	}, func(int, []float64) {})
	if err != nil {
		return nil, err
	}
	if noise := fold.Noise(s.Tree(), folded); !(noise <= fold.MostNoise) {
		wayOut := "fit them with a larger ridge"
		if s.Precision == spec.Float32 {
			wayOut = "use precision: float64, or " + wayOut
		}
		return nil, fmt.Errorf("%s: weights %s cancel so much that rounding to %s would change a prediction by about %.2g%%: %s",
			s.Place("weights"), s.Weights, s.Precision, 100*noise, wayOut)
	}
	m.whitened, m.folded = file.Rows, folded
	return m, nil
}

// appendLandmarks declares those of the spec, if it has any.
func (k *sketcher) appendLandmarks(code []byte) []byte {
	rows := sketch.LandmarksOf(k.Tree())
	if rows == nil {
		return code
	}
	size := lower.LandmarkType(rows).Size()
	return appendConstant(code, k.Private+"Landmarks", len(rows)*len(rows[0]), size, func(packed []byte) {
		for _, row := range rows {
			packed = packed[pack(packed, row, size == 4):]
		}
	})
}

// LandmarkType returns the type that the numbers of the landmarks are declared in.
func (k *sketcher) LandmarkType() machine.Type {
	return lower.LandmarkType(sketch.LandmarksOf(k.Tree()))
}
