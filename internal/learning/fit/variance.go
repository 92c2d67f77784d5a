package fit

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/spec"
)

// CheckVariance refuses that key for a classifier.
func CheckVariance(s spec.Spec, e solver.Examples) error {
	if s.Variance != "" && e.Classes > 0 {
		return fmt.Errorf("%s: variance is for a regression, and a classifier has probabilities instead: remove it", s.Place("variance"))
	}
	return nil
}

// Variance returns that file for a regression, which is m as a solver has it and weights as a file does.
// The noise of a target is the likeliest one, for a Gaussian process whose noise is the ridge times its amplitude.
func Variance(ctx context.Context, features solver.Features, e solver.Examples, m solver.Linear, weights [][]float64, ridge float64) (*modelfile.File, error) {
	if ridge == 0 {
		return nil, errors.New("the key variance needs a -ridge above 0")
	}
	columns, err := solver.Uncertainty(ctx, features, e, ridge)
	if err != nil {
		return nil, err
	}
	scores, err := features.Scores(ctx, e.Rows, m)
	if err != nil {
		return nil, err
	}
	f := &modelfile.File{Rows: make([][]float64, len(columns)-1), About: modelfile.About{Ridge: ridge, Process: &modelfile.Process{Rows: e.Len()}}}
	for i := range f.Rows {
		for _, column := range columns {
			f.Rows[i] = append(f.Rows[i], column[i])
		}
	}
	for t, row := range weights {
		miss, w := floats.Distance(scores[0][t], e.Values[t], 2), row[:len(row)-1]
		noise := (miss*miss + ridge*floats.Dot(w, w)) / float64(max(1, e.Len()-1))
		if !(noise <= math.MaxFloat32) {
			return nil, errors.New("the labels are so large that their variance is beyond float32: scale them down, or leave the key variance out")
		}
		f.Process.Noise = append(f.Process.Noise, noise)
	}
	return f, nil
}
