package sketch

import "fmt"

// Nystrom is C⁻¹ k(L, x) for the landmarks L, where C is the lower Cholesky factor of
// K + [Jitter] × diag(K), and K is k(L, L). It draws nothing, so the seed changes nothing.
type Nystrom struct {
	Shape
	Of        Kernel      // a Polynomial, a Radial or a Modulation
	Landmarks [][]float64 // as the spec gives them, even if it normalizes
}

const (
	// Jitter is the fraction by which the kernel of each landmark with itself is raised,
	// so that the landmarks' matrix has a Cholesky factor even if some of them are equal.
	Jitter = 1e-6
	// MaxLandmarks is the most that a sketch may have.
	MaxLandmarks = 1 << 15
)

const nystromName Method = "nystrom"

var nystrom = Definition{
	Name:      nystromName,
	Kernels:   []KernelName{polynomialName, gaussianName, inverseMultiquadricName, rationalQuadraticName, matern12Name},
	Keys:      []string{"landmarks", "modulation"},
	Field:     Real,
	MaxDegree: MaxPlainDegree,
	OneVector: true,
	Matrix:    true,
	Build:     func(k Keys) Sketch { return newNystrom(k) },
	Rivals:    noRivals,
	Conditions: append([]Condition{
		{[]string{"field", "method", "kernel"}, func(k Keys) string {
			return when(k.Field.IsComplex(), fmt.Sprintf("field %s is not one of method %s, whose features are real: remove it", k.Field, nystromName))
		}},
		{[]string{"craft", "method", "kernel"}, func(k Keys) string {
			return when(k.Craft > 0, fmt.Sprintf("craft is not used by method %s, which has a feature for each landmark: remove it", nystromName))
		}},
	}, landmarkConditions...),
}

func newNystrom(k Keys) Nystrom { return Nystrom{k.shapeIn(Real), k.wholeKernel(), k.Landmarks} }

// Whitened is that node, as the code that reads its landmarks knows it.
type Whitened = Nystrom

// Head implements [Sketch].
func (s Nystrom) Head() Head { return Folded{s} }

// Kernel implements [Sketch].
func (s Nystrom) Kernel() Kernel { return s.Of }

// Parts implements [Sketch].
func (Nystrom) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (Nystrom) NativeSparse() bool { return false }

// TableBytes implements [Sketch]. It counts the landmarks, in whole vectors. It leaves out
// C⁻¹, which a sketcher that only predicts never has, and which [MaxLandmarks] bounds.
func (s Nystrom) TableBytes() int64 {
	return int64(s.Output+15) / 16 * 16 * int64(s.InputDim()) * s.floatBytes()
}

// Cycles implements [Sketch].
func (s Nystrom) Cycles() float64 {
	m := float64(s.Output)
	return s.passCycles(2) + m*(float64(s.InputDim())+m/2)/8
}

// Description implements [Sketch].
func (s Nystrom) Description() string {
	return fmt.Sprintf("The features are the kernel's values at %d landmarks, whitened (the Nyström method). "+
		"The first call that needs features builds the table that whitens them. A model's predictions need no such table.", s.Output)
}

// Biases implements [Sketch].
func (Nystrom) Biases() []string {
	return []string{"it is the part of the kernel that the landmarks span, which is nearly all of it close to them, and less further away"}
}

// Warnings implements [Sketch].
func (Nystrom) Warnings(Adviser) []Warning { return nil }
