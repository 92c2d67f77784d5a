package sketch

import "fmt"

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

// Domain says which transform computes a convolution, and whether its inverse follows.
type Domain string

// The domains.
const (
	Time      Domain = "time"
	Frequency Domain = "frequency"
	// Walsh joins buckets by XOR in place of addition. Hadamard transforms then compute the convolution, with no inverse.
	Walsh Domain = "walsh"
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
	Conditions:  []Condition{{[]string{"craft", "output", "domain", "field", "method"}, walshFits}},
	Build: func(k Keys) Sketch {
		return TensorSketch{Shape: k.Shape, Polynomial: k.polynomial(), Hash: k.Hash, Domain: k.Domain, Sklearn: k.Sklearn}
	},
	Rivals: func(k Keys, sparse bool) []Rival {
		rivals := []Rival{{Field: ComplexToReal, Hash: k.tunedHash()}, {Field: Real, Hash: k.tunedHash()}}
		if k.Degree > 1 {
			rivals = append(rivals, Rival{Field: ComplexToReal, Hash: k.tunedHash(), Domain: Walsh})
		}
		if sparse {
			return append(rivals, k.craftedRivals(rivals[0])...)
		}
		return rivals
	},
}

// walshFits wants as many buckets as a Hadamard transform has entries.
func walshFits(k Keys) string {
	key, size := "output", k.Output
	if k.Craft > 0 {
		key, size = "craft", k.Craft
	}
	above := int(powerOfTwo(size))
	return when(k.Domain == Walsh && size != above, fmt.Sprintf(
		"%s %d is not a power of two, which domain walsh needs: use %d or %d, or domain: frequency", key, size, above/2, above))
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

func (s TensorSketch) shortcuts() (all []Shortcut) {
	const fewBuckets = 128 // whose FFT costs little
	if s.Sklearn {
		return nil
	}
	var field Field // that the shortcuts need for no more error
	if s.Field == Real {
		field = ComplexToReal
	}
	if s.Domain != Walsh && s.Degree > 1 && s.Output >= fewBuckets {
		walsh := Shortcut{Domain: Walsh, Field: field}
		if size := int(powerOfTwo(s.Output)); size != s.Output {
			walsh.Output = size
		}
		if s.InputDim() > s.Output { // Adding an input costs more.
			walsh.Rows = "sparse"
		}
		all = append(all, walsh)
	}
	if s.gainsBySharing(s.Degree) && s.InputDim() <= s.Output && (field == "" || s.Output%2 == 0) {
		all = append(all, Shortcut{Method: ForLongRows, Field: field, Rows: "dense"})
	}
	return all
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
	case s.Domain == Walsh:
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
	switch {
	case s.countSketch:
		return s.passCycles(1)
	case s.Domain == Walsh:
		return s.passCycles(s.Degree)
	}
	return callCycles + float64(s.Degree)*(float64(s.InputDim())+4*float64(s.Output))
}

// Description implements [Sketch].
func (s TensorSketch) Description() string {
	switch {
	case s.countSketch:
		return "Each input is added to a random feature, with a random sign (CountSketch)."
	case s.Domain == Walsh:
		return "The features are the product of the Hadamard transforms of one CountSketch for each factor (TensorSketch)."
	}
	return "The features are the circular convolution of one CountSketch for each factor (TensorSketch)." +
		when(s.Domain == Frequency, " They are left in the frequency domain.") +
		when(s.Sklearn, sklearnTwin("PolynomialCountSketch"))
}

// Biases implements [Sketch].
func (TensorSketch) Biases() []string { return nil }

// Warnings implements [Sketch].
func (TensorSketch) Warnings(Adviser) []Warning { return nil }
