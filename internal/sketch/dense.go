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

var dense = Definition{
	Name: "dense",
	Build: func(k Keys) Sketch {
		if k.Kernel != polynomialName {
			return newProjections(k, Matrix{Normal})
		}
		return DenseProduct{k.Shape, k.polynomial(), k.Law}
	},
}

var orthogonal = Definition{
	Name: "orthogonal",
	Build: func(k Keys) Sketch {
		if k.Kernel != polynomialName {
			return newProjections(k, Matrix{Orthogonal})
		}
		return DenseProduct{k.Shape, k.polynomial(), Orthogonal}
	},
}

// Parts implements [Sketch].
func (DenseProduct) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (DenseProduct) NativeSparse() bool { return true }
