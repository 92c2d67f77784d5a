package sketch

// DenseProduct is (W₀x ⊙ W₁x ⊙ …)/√M, for explicit random matrices W.
type DenseProduct struct {
	Shape
	Polynomial
	Law Law // of each matrix
}

// Orthogonal is the law of a matrix whose rows are normal, but orthogonal to each other
// in runs of as many as there are columns.
const Orthogonal Law = "orthogonal"

const denseName Method = "dense"

var dense = Definition{
	Name:      denseName,
	Kernels:   projected,
	Keys:      append([]string{"law"}, radialKeys...),
	Field:     ComplexToReal,
	MaxDegree: MaxPlainDegree,
	Matrix:    true,
	Build: func(k Keys) Sketch {
		if k.Kernel != polynomialName {
			return newProjections(k, Matrix{Law: Normal})
		}
		return DenseProduct{k.Shape, k.polynomial(), k.Law}
	},
	Rivals: projectionRivals,
}

var orthogonal = Definition{
	Name:      "orthogonal",
	Kernels:   projected,
	Keys:      radialKeys,
	Field:     Real,
	MaxDegree: MaxPlainDegree,
	Matrix:    true,
	Build: func(k Keys) Sketch {
		if k.Kernel != polynomialName {
			return newProjections(k, Matrix{Law: Orthogonal})
		}
		return DenseProduct{k.Shape, k.polynomial(), Orthogonal}
	},
	Rivals: func(k Keys, _ bool) []Rival {
		if k.Kernel == polynomialName || k.InputDim() > 256 { // Longer rows take seconds to make orthogonal.
			return nil
		}
		return []Rival{{}}
	},
}

// Parts implements [Sketch].
func (DenseProduct) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (DenseProduct) NativeSparse() bool { return true }

// TableBytes implements [Sketch].
func (s DenseProduct) TableBytes() int64 { return s.matrixBytes(s.Polynomial, s.Field) }

// Cycles implements [Sketch].
func (s DenseProduct) Cycles() float64 { return s.matrixCycles(s.Degree) }

// Description implements [Sketch].
func (s DenseProduct) Description() string {
	return "Each feature is a product of " + s.Law.rows() + " random projections."
}

// Biases implements [Sketch].
func (DenseProduct) Biases() []string { return nil }

// Warnings implements [Sketch].
func (DenseProduct) Warnings(Adviser) []Warning { return nil }

// rows says how the rows of a matrix are related.
func (l Law) rows() string {
	if l == Orthogonal {
		return "orthogonal"
	}
	return "independent"
}

// matrixBytes returns the size of a matrix for each factor of p, with entries in the given field.
// Panels have 32 columns, and a row for a constant.
func (s Shape) matrixBytes(p Polynomial, entries Field) int64 {
	rows := s.factorsPerVector(p)*int64(s.InputDim()) + int64(p.Degree)
	columns := (int64(s.Products())*entries.floatsPerNumber() + 31) / 32 * 32
	return rows * columns * s.floatBytes()
}

// matrixCycles returns those of multiplying a row by so many matrices.
func (s Shape) matrixCycles(matrices int) float64 {
	return callCycles + float64(matrices)*float64(s.InputDim()+16)*float64(s.Output)/16
}
