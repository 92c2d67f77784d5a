package fold

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Check refuses folded weights that are of other landmarks, or of another kernel. It is for the first exports from
// scikit-learn, which have no fingerprint. It compares the two forms of each first weight: w₀ C₀₀ = Σ αⱼ Kⱼ₀.
func Check(h sketch.Folded, file modelfile.File) error {
	if file.Fingerprint != "" || file.Folded == nil {
		return nil
	}
	rows, kernel := landmarksOf(h), kernelOf(h)
	own, tolerance := kernel(rows[0], rows[0]), 1e-6
	if k, ok := h.Tree.Kernel().(sketch.Gaussian); ok {
		// scikit-learn takes ‖x − y‖² as ‖x‖² − 2x·y + ‖y‖², which loses digits far from the origin.
		tolerance += 0x1p-48 * k.Gamma * floats.Dot(rows[0], rows[0])
	}
	for t, alpha := range file.Folded {
		excess, size := alpha[0]*own*sketch.Jitter-file.Rows[t][0]*math.Sqrt(own*(1+sketch.Jitter)), 0.0
		for j, row := range rows {
			term := alpha[j] * kernel(rows[0], row)
			excess, size = excess+term, size+math.Abs(term)
		}
		if math.Abs(excess) > tolerance*size {
			return errors.New("were fitted to other landmarks, or to another kernel: export the model again, or restore its files")
		}
	}
	return nil
}
