package describe

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Bias is a warning that the mean of the estimate is far from the kernel.
type Bias struct {
	Place string // of the key to change
	Text  string // the cause and the way out
}

// A bias, as a fraction of k(x,x), swamps a sketch from here on. One that the
// default would avoid is worth a warning a little sooner.
const swamping, needless = 0.2, 0.15

// LargeBiases returns the biases that swamp a sketch. A good spec has none.
func LargeBiases(s spec.Spec) []Bias {
	var found []Bias
	add := func(owner spec.Spec, key, text string) {
		if text != "" {
			found = append(found, Bias{owner.Place(key), text})
		}
	}
	radial := s
	if m := s.Modulation; m != nil {
		radial, _ = s.Modulated()
		add(*m, "method", when(m.Method == spec.Anchors,
			"anchors add up to a third of k(x,x) to the polynomial: unless the features must be positive, use another method for the modulation."))
		add(*m, "degree", squaringWarning(*m))
	}
	add(s, "degree", squaringWarning(s))
	if s.Method == spec.SeriesMethod {
		add(s, "terms", truncationWarning(s))
		add(s, "base", seriesSquaringWarning(s))
	}
	add(s, "blocks", when(tooFewBlocks(s), fmt.Sprintf(
		"blocks %d is too few to stand for a random rotation, so the estimate is biased for inputs with few large entries: use 3.", s.Blocks)))
	miss := 0.5 / float64(radial.Products())
	add(s, "scales", when(s.Scales == spec.Quadrature && miss > swamping, fmt.Sprintf(
		"so few fixed scales miss the kernel by up to %.2g of its peak: use more features, or scales: qmc.", miss)))
	return found
}

// tooFewBlocks reports whether Hadamard blocks make a poor rotation. For a row with one or
// two large entries, one block misses a Gaussian kernel by 0.9, and two miss the angular one by 0.2.
func tooFewBlocks(s spec.Spec) bool {
	return s.Kernel != spec.Polynomial && s.Method == spec.SRHT && (s.Blocks == 1 || s.Blocks == 2 && s.Kernel == spec.Angular)
}

func truncationWarning(s spec.Spec) string {
	lost := s.Series().Truncation
	if lost <= needless {
		return ""
	}
	cause := fmt.Sprintf("the series stops after degree %d, so its bias is %.2g of k(x,x)", s.Terms-1, lost)
	if s.Tail == spec.Sample {
		cause = fmt.Sprintf("the series is too long even to sample, so its bias is %.2g of k(x,x)", lost)
	}
	s.Terms = 0
	standard, err := s.Resolve()
	switch {
	case err == nil && standard.Series().Truncation < min(swamping, lost/1.5):
		return fmt.Sprintf("%s: remove terms, which is then %d.", cause, standard.Terms)
	case lost <= swamping:
		return ""
	case s.Kernel == spec.Gaussian:
		return cause + ": use method: dense, or more features and terms."
	}
	return cause + ": use more features and terms."
}

func squaringWarning(s spec.Spec) string {
	bias := squaringBias(s)
	return when(bias > swamping, fmt.Sprintf(
		"squaring has too few features for degree %d, so its bias is %s: use method: tree, which has none, or more features.", s.Degree, excess(bias)))
}

func seriesSquaringWarning(s spec.Spec) string {
	series := s.Series()
	square := 1.0 // r², at the length that the shares were planned for
	if s.Kernel == spec.Gaussian {
		square = 2
		if s.Normalize {
			square = 2 * s.Gamma
		}
	}
	var bias, total float64
	for _, term := range series.Terms {
		weight := math.Exp(math.Log(term.Coefficient) + float64(term.Power)*math.Log(square) - 2*series.Decay*square)
		if weight > 0 {
			bias, total = bias+weight*squaringBias(term.Sketch), total+weight
		}
	}
	bias *= (1 - series.Truncation) / total
	return when(bias > swamping, fmt.Sprintf(
		"squaring has too few features for the later terms, so its bias is %s: use base: tree, which adds none, or more features.", excess(bias)))
}

// squaringBias estimates by what fraction the mean for x = y exceeds the kernel. A node
// that is used n times raises its own error to the power n, whose mean is about
// (1 + variance)^(n(n − 1)/2).
func squaringBias(s spec.Spec) float64 {
	if s.Method != spec.Squaring {
		return 0
	}
	if s.Craft > 0 {
		s, _ = s.Crafted()
	}
	leaf, join := verify.WorstError(s.Leaf(0)), verify.WorstError(s.Join())
	var exponent float64
	for uses, deviation := s.Degree, leaf; uses > 1; uses, deviation = uses/2, join {
		exponent += float64(uses*(uses-1)/2) * math.Log1p(deviation*deviation)
	}
	return math.Expm1(exponent)
}

// excess puts a bias into words. The estimate is too rough to quote once it is large.
func excess(bias float64) string {
	if bias > 1 {
		return "larger than the kernel"
	}
	return fmt.Sprintf("about %.1g of k(x,x)", bias)
}
