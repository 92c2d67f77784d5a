package modelfile

import (
	"fmt"
	"math"
	"slices"
)

// Process is what a file of variance says of the Gaussian process behind a regression.
//
// Its array has a row for each feature: that of a lower triangular matrix B, and then an offset b. For
// the features z, target t has the variance Noise[t] × (1/Rows + ‖Bz + b‖²).
type Process struct {
	Rows  int       `json:"rows"`
	Noise []float64 `json:"noise"`
}

// MaxVariance is the most features that may have one.
const MaxVariance = 4096

// Variance reads such a file, and checks that it goes with a model of so many targets.
func Variance(path string, features, targets int, of About) (File, error) {
	f, err := Read(path, features+1)
	switch p := f.Process; {
	case err != nil:
		return f, err
	case p == nil || p.Rows < 1 || !(f.Ridge > 0) || slices.ContainsFunc(p.Noise, func(v float64) bool { return !(v >= 0 && v <= math.MaxFloat32) }):
		return f, fmt.Errorf("%s: it is no file of variance, or its noise is beyond float32: write one with sketchgen fit", path)
	case len(f.Rows) != features || len(f.Rows[0]) != features+1 || len(p.Noise) != targets || f.Fingerprint != of.Fingerprint || f.Ridge != of.Ridge:
		return f, fmt.Errorf("%s: it was not written together with the weights: run sketchgen fit again", path)
	}
	return f, nil
}
