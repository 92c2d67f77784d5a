package learn

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/parallel"
)

// One row in heldOutStride is held out, or fewer to keep them under mostHeldOut.
const heldOutStride, mostHeldOut = 5, 4096

// isHeldOut picks one row from each run of stride rows, which spreads them evenly
// over a sorted file. A hash says which, so that they follow no cycle in the file.
// The stride is heldOutStride times a power of two, and doubling it keeps half of the same rows.
func isHeldOut(row, stride int64) bool {
	part := int64(1)
	for run := int64(heldOutStride); run <= stride; part, run = run, 2*run {
		hash := rand.NewPCG(uint64(row/run)*0x9e3779b97f4a7c15, uint64(run)).Uint64()
		if row%run/part != int64(hash%uint64(run/part)) {
			return false
		}
	}
	return true
}

func holdOut[T Float](all []example[T], stride int64) (rest, held []example[T]) {
	for _, e := range all {
		if isHeldOut(e.row, stride) {
			held = append(held, e)
		} else {
			rest = append(rest, e)
		}
	}
	return rest, held
}

// Validation is how a model does on rows that it was not fitted to.
type Validation struct {
	Rows int
	// Score is the accuracy for classes, and otherwise the root of the mean squared error.
	// Baseline is the score of always guessing the commonest class, or the mean, of the other rows.
	Score, Baseline float64
}

// measure returns the size of each row's error in the scores that predict
// gives, and what a [Validation] calls the score.
func measure[T Float](examples []example[T], classes []string, predict func(z []float64) []float64) (errs []float64, score float64) {
	errs, right := make([]float64, len(examples)), make([]float64, len(examples))
	measureRow := func(i int, z []float64) {
		for k, v := range examples[i].z {
			z[k] = float64(v)
		}
		scores := predict(z)
		if classes != nil && classes[floats.MaxIdx(scores)] == examples[i].class {
			right[i] = 1
		}
		misses := make([]float64, len(scores))
		for t, score := range scores {
			misses[t] = score - examples[i].target(t, classes)
		}
		errs[i] = floats.Norm(misses, 2) / math.Sqrt(float64(len(scores)))
	}
	const shares = 64
	parallel.For(min(shares, len(examples)), func(first int) {
		z := make([]float64, len(examples[first].z))
		for i := first; i < len(examples); i += shares {
			measureRow(i, z)
		}
	})
	n := float64(len(examples))
	if classes != nil {
		return errs, floats.Sum(right) / n
	}
	return errs, floats.Norm(errs, 2) / math.Sqrt(n)
}
