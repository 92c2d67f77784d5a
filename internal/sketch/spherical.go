package sketch

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/spectrum"
)

// Spherical is exp(iω·x) for x at unit length. Each ω is a direction of unit length, times a length that is drawn from
// a spectrum. That was fitted to a polynomial, which between unit vectors depends only on their distance.
type Spherical struct {
	Shape
	Polynomial
	Directions Directions
	Spectrum   spectrum.Spectrum
}

const sphericalName Method = "spherical"

var spherical = Definition{
	Name:      sphericalName,
	Kernels:   onlyPolynomial,
	Keys:      []string{"base", "spectrum"},
	Field:     ComplexToReal,
	Base:      ForAnyWeights,
	MaxDegree: MaxDegree,
	OneVector: true,
	UnitInput: true,
	Conditions: []Condition{{[]string{"normalize", "method"}, func(k Keys) string {
		return when(!k.Normalize, "normalize is false, but method spherical is for inputs of unit length: remove it")
	}}, {[]string{"field", "method"}, func(k Keys) string {
		return when(k.Field != ComplexToReal, "method spherical writes cosines and then sines, so its field is ctr: remove field")
	}}, {[]string{"coef0", "method"}, func(k Keys) string {
		return when(k.Coef0 == 0, "method spherical needs a coef0 above 0, and does best with one of at least gamma: set it, or use another method")
	}}, {[]string{"base", "method"}, func(k Keys) string {
		return when(k.Base != ForAnyWeights && k.Base != ForPolynomials,
			fmt.Sprintf("base %s gives no directions: use %s or %s", k.Base, ForAnyWeights, ForPolynomials))
	}}, {[]string{"craft", "method"}, func(k Keys) string {
		return when(k.Craft > 0, "craft gains nothing with method spherical, whose variance does not grow with the degree: remove it")
	}}},
	Build: func(k Keys) Sketch { return Spherical{k.Shape, k.polynomial(), k.unitDirections(), k.Spectrum} },
	Rivals: func(k Keys, _ bool) []Rival {
		if !k.Normalize {
			return nil
		}
		return []Rival{{Base: ForAnyWeights}, {Base: ForPolynomials}}
	},
}

func (k Keys) unitDirections() Directions {
	if k.Base == ForPolynomials {
		return Stacks{Blocks: 3, Unit: true}
	}
	return Matrix{Law: Normal, Unit: true}
}

// SpectrumTarget returns what a spectrum for the keys input, base, degree, gamma and coef0 must be fitted to.
func (k Keys) SpectrumTarget() spectrum.Target {
	return Spherical{Shape: k.Shape, Polynomial: k.polynomial(), Directions: k.unitDirections()}.Target()
}

// Target returns what its spectrum should follow.
func (s Spherical) Target() spectrum.Target {
	return spectrum.Target{Dimensions: s.Directions.dimensions(s.Shape), Degree: s.Degree, Gamma: s.Gamma, Coef0: s.Coef0}
}

// SpectrumOf returns that of a sketch, or nil.
func SpectrumOf(node Sketch) spectrum.Spectrum {
	s, _ := node.(Spherical)
	return s.Spectrum
}

// Parts implements [Sketch].
func (Spherical) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (s Spherical) NativeSparse() bool { return s.Directions.nativeSparse() }

// TableBytes implements [Sketch].
func (s Spherical) TableBytes() int64 { return s.Directions.tableBytes(s.Shape) }

// Cycles implements [Sketch].
func (s Spherical) Cycles() float64 { return s.Directions.cycles(s.Shape) }

// Description implements [Sketch].
func (s Spherical) Description() string {
	return "The features are waves in " + s.Directions.adjective() + " random directions, whose lengths follow a fitted spectrum."
}

// Biases implements [Sketch].
func (s Spherical) Biases() []string {
	miss := fmt.Sprintf("the spectrum misses the kernel by up to %.2g of k(x,x)", max(s.Target().Miss(s.Spectrum), 1e-6))
	return append(s.Directions.biases(s.Polynomial), miss)
}

// Warnings implements [Sketch].
func (s Spherical) Warnings(Adviser) []Warning {
	miss := s.Target().Miss(s.Spectrum)
	return warn("spectrum", when(miss > swamping, fmt.Sprintf(
		"the spectrum misses the kernel by up to %.2g of k(x,x): fit it again for these keys, or use a higher degree or another method.", miss)))
}
