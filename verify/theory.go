package verify

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Kernel returns the value that the features of x and y estimate.
func Kernel(s spec.Spec, x, y []float64) float64 { return reference.Kernel(s.Tree(), x, y) }

// Mean returns the mean, over seeds, of the estimate z(x)·z(y). It is the kernel
// unless the spec is [Biased], and NaN if no closed form is known.
func Mean(s spec.Spec, x, y []float64) float64 {
	m := reference.MomentsOf(s.Tree(), nil, x, y)
	if m.Bias != 0 {
		return math.NaN()
	}
	return m.Mean * m.Lengths[0] * m.Lengths[1]
}

// Variance returns the exact variance, over seeds, of the estimate z(x)·z(y), or
// NaN if no closed form is known. For complex features the estimate is the real
// part of Σ z(x) conj z(y). If the factors share a transform, the variance is exact
// for each transform, and this is its mean over up to a thousand of them.
func Variance(s spec.Spec, x, y []float64) float64 {
	m := reference.ThoroughMoments(s.Tree(), nil, x, y)
	scale := m.Lengths[0] * m.Lengths[1]
	return m.Variance * scale * scale
}

// Biased reports whether the mean of the estimate over seeds differs from the kernel.
func Biased(s spec.Spec) bool { return len(s.Tree().Biases()) > 0 }

// WorstError returns the greatest standard deviation of the estimate over all x
// and y, as a fraction of √(k(x,x) k(y,y)). It searches a grid of the two
// moments that the variance depends on. Where no variance is known for orthogonal
// rows, it is that of independent ones; for a composed sketch, it is an estimate
// from its parts. It is infinite for positive features. Spherical features
// need rows that have a direction, so for them it leaves out the zero vector.
func WorstError(s spec.Spec) float64 { return reference.WorstError(s.Tree()) }

// Row is a vector with Value[i] at Index[i], which ascends. A nil Index stands for every input.
type Row struct {
	Index []int32
	Value []float64
}

// Gram returns the exact kernel between all of one or more rows. It works from
// their inner products, and is far quicker than [Kernel] on each pair.
func Gram(s spec.Spec, rows []Row) *mat.SymDense {
	if s.Method == "" { // The kernel does not depend on the method, so a literal may leave it out.
		s.Method = spec.Method(sketch.MethodsFor(sketch.KernelName(s.Kernel))[0])
	}
	tree := s.Tree()
	return reference.Gram(tree.Dims(), tree.Kernel(), referenceRows(rows))
}

// Prediction is the error to expect of a sketch's Gram matrix K̂ on some rows.
// Both figures are relative to ‖K‖, in the Frobenius norm.
type Prediction struct {
	Error     float64 // the root mean square over seeds of ‖K̂ − K‖
	Bias      float64 // the part of that which no size of output removes, where it is known
	Simulated bool    // no closed form is known, so it comes from a few seeds of the reference
}

// Predict returns the error that a spec will have on rows like these, without
// generating anything. A few hundred rows are plenty.
func Predict(s spec.Spec, rows [][]float64) Prediction {
	sample := make([]Row, len(rows))
	for i, x := range rows {
		sample[i].Value = x
	}
	return PredictRows(s, sample, 20000)
}

// PredictRows is [Predict] for rows that may be sparse. It looks at about so many pairs of them.
func PredictRows(s spec.Spec, rows []Row, pairs int) Prediction {
	return Prediction(reference.Predict(s.Tree(), referenceRows(rows), pairs))
}

func referenceRows(rows []Row) []reference.Row {
	converted := make([]reference.Row, len(rows))
	for i, row := range rows {
		converted[i] = reference.Row(row)
	}
	return converted
}
