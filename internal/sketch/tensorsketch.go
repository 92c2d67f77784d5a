package sketch

// TensorSketch is C₀x ⊛ C₁x ⊛ …, the circular convolution of one CountSketch for each
// factor. A CountSketch, which is the degree 1, adds each input to a random bucket with a random sign.
type TensorSketch struct {
	Shape
	Polynomial
	Hash    Hash
	Domain  Domain
	Sklearn bool // the buckets and signs are those that scikit-learn draws
}

// Hash is how an input finds its bucket and its sign.
type Hash string

// The hashes.
const (
	TableHash      Hash = "table"
	PolynomialHash Hash = "polynomial" // computed, so a long input costs no memory
)

// Domain says whether a convolution ends with its inverse transform.
type Domain string

// The domains.
const (
	Time      Domain = "time"
	Frequency Domain = "frequency"
)

const tensorSketchName Method = "tensorsketch"

var tensorSketch = Definition{
	Name: tensorSketchName,
	Build: func(k Keys) Sketch {
		return TensorSketch{k.Shape, k.polynomial(), k.Hash, k.Domain, k.Sklearn}
	},
}

var countSketch = Definition{
	Name: "countsketch",
	Build: func(k Keys) Sketch {
		return TensorSketch{Shape: k.Shape, Polynomial: k.polynomial(), Hash: k.Hash, Domain: Time}
	},
}

// Parts implements [Sketch].
func (TensorSketch) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (TensorSketch) NativeSparse() bool { return true }
