package sketch

import (
	"fmt"
	"slices"
)

// Fourier is random features of a radial kernel: functions of ω·x for frequencies
// ω = √(2T) g, where g is a direction and T is a scale of the kernel.
//
// A Pair is the parts of exp(iω·x), so its field is ComplexToReal. The directions are real even so.
type Fourier struct {
	Shape
	Radial     Radial
	Directions Directions
	Features   Features
	Scales     Scales
	Eta        float64 // how much Importance raises the rate of the scales; otherwise 0
	Cap        float64 // the greatest scale, or 0 for any

	Sklearn bool        // the frequencies and phases are those that scikit-learn draws
	Chosen  [][]float64 // if the scales are FromFile: each frequency, its phase and its weight
}

// Features is how a frequency becomes features.
type Features string

// The kinds of features.
const (
	Pair     Features = "pair"     // cos(ω·x) of each frequency, then sin(ω·x) of each
	Phase    Features = "phase"    // cos(ω·x + β), for a random phase β
	Positive Features = "positive" // exp(ω·x − 2T‖x‖²)
)

// Scales is how the scales T are chosen.
type Scales string

// The choices of scales.
const (
	Random      Scales = "random"
	QMC         Scales = "qmc"         // an even grid of quantiles with a random shift
	Importance  Scales = "importance"  // smaller scales more often, and reweighted
	Quadrature  Scales = "quadrature"  // the fixed midpoints of that grid
	Exponential Scales = "exponential" // a few fixed scales in geometric progression, with weights
	FromFile    Scales = "file"        // whole frequencies are given
)

// radialKeys are taken by every method that gives the directions of a [Fourier].
var radialKeys = []string{"features", "scales", "draws", "modulation"}

func newFourier(k Keys, d Directions) Fourier {
	s := Fourier{
		Shape: k.shapeIn(Real), Radial: k.kernel().(Radial), Directions: d, Features: k.Features,
		Scales: k.Scales, Eta: k.Eta, Cap: k.Cap, Sklearn: k.Sklearn, Chosen: k.Chosen,
	}
	if k.Features == Pair {
		s.Field = ComplexToReal
	}
	if k.Chosen != nil {
		s.Scales = FromFile
	}
	return s
}

// Weighted reports whether the frequencies have weights of their own.
func (s Fourier) Weighted() bool {
	return s.Scales == Importance || s.Scales == Exponential || s.Scales == FromFile
}

// Kernel implements [Sketch].
func (s Fourier) Kernel() Kernel { return s.Radial }

// Parts implements [Sketch].
func (Fourier) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (s Fourier) NativeSparse() bool { return s.Directions.nativeSparse() && s.Features != Positive }

// TableBytes implements [Sketch].
func (s Fourier) TableBytes() int64 { return s.Directions.tableBytes(s.Shape) }

// Cycles implements [Sketch].
func (s Fourier) Cycles() float64 { return s.Directions.cycles(s.Shape) }

// Description implements [Sketch].
func (s Fourier) Description() string {
	kind := s.Directions.adjective()
	switch s.Features {
	case Pair:
		return "The features are the cosines, and then the sines, of " + kind + " random frequencies."
	case Phase:
		return "The features are the cosines of " + kind + " random frequencies, with random phases." +
			when(s.Sklearn, sklearnTwin("RBFSampler"))
	case Positive:
		return "The features are exponentials of " + kind + " random projections."
	}
	panic(fmt.Sprintf("sketch: features %q have no description", s.Features))
}

// Biases implements [Sketch].
func (s Fourier) Biases() []string {
	biases := s.Directions.biases(s.Radial)
	if s.Scales == FromFile {
		biases = append(biases, "the frequencies come from a file, and no seed changes them")
	}
	if s.Scales == Quadrature {
		biases = append(biases, fmt.Sprintf("fixed scales miss the kernel by up to %.2g of its peak", s.quadratureMiss()))
	}
	if s.Scales == Exponential {
		biases = append(biases, "a sum of a few Gaussians stands in for the kernel, though closely")
	}
	if s.Cap > 0 {
		biases = append(biases, fmt.Sprintf("the cap leaves out scales that make %.2g of its peak", s.capMiss()))
	}
	return biases
}

// Warnings implements [Sketch].
func (s Fourier) Warnings(Adviser) []Warning {
	fewScales := when(s.Scales == Quadrature && s.quadratureMiss() > swamping, fmt.Sprintf(
		"so few fixed scales miss the kernel by up to %.2g of its peak: use more features, or scales: qmc.",
		s.quadratureMiss()))
	var heavyTails string
	switch {
	case s.Cap > 0:
		heavyTails = fmt.Sprintf("the variance of positive features grows as exp(%g x·y).", 8*s.Cap)
	case s.Features == Positive && (s.Scales == Quadrature || s.Scales == Exponential):
		heavyTails = "the variance of positive features grows exponentially with x·y, by the largest scale."
	case s.Features == Positive:
		heavyTails = VisitRadial(s.Radial, positiveVariance{s.Eta})
	}
	return slices.Concat(s.Directions.warnings(s.Radial), warn("scales", fewScales), s.capWarnings(), warn("", heavyTails))
}

// quadratureMiss bounds the bias of fixed scales, as a fraction of k(x,x).
func (s Fourier) quadratureMiss() float64 { return 0.5 / float64(s.Products()) }

// positiveVariance says where the variance of positive features is too large, for random scales.
type positiveVariance struct{ eta float64 }

func (positiveVariance) Gaussian(k Gaussian) string {
	return fmt.Sprintf("the variance of positive features grows as exp(%g x·y).", 8*k.Gamma)
}

func (positiveVariance) Matern12(Matern12) string {
	return "positive features have infinite variance wherever x·y > 0."
}

func (v positiveVariance) InverseMultiquadric(k InverseMultiquadric) string {
	return v.atRate(k.Epsilon)
}

func (v positiveVariance) RationalQuadratic(k RationalQuadratic) string {
	return v.atRate(float64(2 * k.Alpha * k.Sigma * k.Sigma))
}

// atRate is for scales from a gamma distribution with the given rate.
func (v positiveVariance) atRate(rate float64) string {
	return fmt.Sprintf("positive features have infinite variance wherever x·y ≥ %.3g.", (rate-v.eta)/8)
}

// ChosenDrawsOf returns the frequencies that a file gives to a tree or to one of its parts, or nil.
func ChosenDrawsOf(s Sketch) (draws [][]float64) {
	if f, ok := s.(Fourier); ok {
		return f.Chosen
	}
	for _, part := range s.Parts() {
		draws = append(draws, ChosenDrawsOf(part.Sketch)...)
	}
	return draws
}
