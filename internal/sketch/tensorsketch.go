package sketch

// TensorSketch is C₀x ⊛ C₁x ⊛ …, the circular convolution of one CountSketch for each
// factor. A CountSketch, which is the degree 1, adds each input to a random bucket with a random sign.
type TensorSketch struct {
	Shape
	Polynomial
	Hash    Hash
	Domain  Domain
	Sklearn bool // the buckets and signs are those that scikit-learn draws

	countSketch bool // the spec asks for degree 1 by that name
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
	Name:        tensorSketchName,
	Kernels:     onlyPolynomial,
	Keys:        []string{"hash", "domain"},
	Field:       Real,
	MaxDegree:   MaxPlainDegree,
	PowersOfTwo: true,
	AsBase:      func(k *Keys) { k.Hash, k.Domain = TableHash, Time },
	Build: func(k Keys) Sketch {
		return TensorSketch{Shape: k.Shape, Polynomial: k.polynomial(), Hash: k.Hash, Domain: k.Domain, Sklearn: k.Sklearn}
	},
	Rivals: func(k Keys, sparse bool) []Rival {
		rivals := []Rival{{Field: ComplexToReal, Hash: k.tunedHash()}, {Field: Real, Hash: k.tunedHash()}}
		if sparse {
			return append(rivals, k.craftedRivals(rivals[0])...)
		}
		return rivals
	},
}

var countSketch = Definition{
	Name:       "countsketch",
	Kernels:    onlyPolynomial,
	Keys:       []string{"hash"},
	Field:      Real,
	MaxDegree:  MaxPlainDegree,
	OnlyDegree: 1,
	OneVector:  true,
	Build: func(k Keys) Sketch {
		return TensorSketch{Shape: k.Shape, Polynomial: k.polynomial(), Hash: k.Hash, Domain: Time, countSketch: true}
	},
	Rivals: noRivals,
}

// tunedHash returns the hash that keeps no table for a long input, and otherwise the default.
func (k Keys) tunedHash() Hash {
	if k.InputDim() > 1<<20 {
		return PolynomialHash
	}
	return ""
}

// Parts implements [Sketch].
func (TensorSketch) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (TensorSketch) NativeSparse() bool { return true }

func (TensorSketch) hashes() bool { return true }

// TableBytes implements [Sketch].
func (s TensorSketch) TableBytes() int64 {
	var bytes int64
	if s.Hash == TableHash { // a place and a sign for each input
		bytes = s.factorsPerVector(s.Polynomial) * int64(s.InputDim()) * (4 + s.floatBytes())
	}
	// Twiddle factors take up to 8 floats for each point of a transform. A length
	// with a prime factor above 5 is padded, and in the frequency domain has a chirp too.
	transform, rough := 8*int64(s.Products())*s.floatBytes(), s.Products()
	for _, prime := range []int{2, 3, 5} {
		for rough%prime == 0 {
			rough /= prime
		}
	}
	switch {
	case rough > 1 && s.Domain == Frequency:
		bytes += 5 * transform
	case rough > 1 && s.Degree > 1:
		bytes += 2 * transform
	case s.Degree > 1 || s.Domain == Frequency:
		bytes += transform
	}
	return bytes
}

// Cycles implements [Sketch].
func (s TensorSketch) Cycles() float64 {
	if s.countSketch {
		return s.passCycles(1)
	}
	return callCycles + float64(s.Degree)*(float64(s.InputDim())+4*float64(s.Output))
}

// Description implements [Sketch].
func (s TensorSketch) Description() string {
	if s.countSketch {
		return "Each input is added to a random feature, with a random sign (CountSketch)."
	}
	return "The features are the circular convolution of one CountSketch for each factor (TensorSketch)." +
		when(s.Domain == Frequency, " They are left in the frequency domain.") +
		when(s.Sklearn, sklearnTwin("PolynomialCountSketch"))
}

// Biases implements [Sketch].
func (TensorSketch) Biases() []string { return nil }

// Warnings implements [Sketch].
func (TensorSketch) Warnings(Adviser) []Warning { return nil }
