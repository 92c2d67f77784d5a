package spec

import (
	"fmt"
	"math"
	"slices"
)

// radialKernels are the kernels of the distance alone.
var radialKernels = []Kernel{Gaussian, InverseMultiquadric, RationalQuadratic, Matern12}

// IsRadial reports whether the kernel depends on ‖x − y‖ alone.
func (k Kernel) IsRadial() bool { return slices.Contains(radialKernels, k) }

// Features is how a frequency becomes features.
type Features string

// The kinds of features.
const (
	Pair     Features = "pair"     // the cosines of output/2 frequencies, then their sines
	Phase    Features = "phase"    // cosines, each with a random phase
	Positive Features = "positive" // exponentials, whose variance may be infinite
)

// Scales is how the scales T are chosen, in k(r) = k(0) E exp(−T r).
type Scales string

// The choices of scales.
const (
	Random      Scales = "random"
	QMC         Scales = "qmc"         // an even grid of quantiles with a random shift
	Importance  Scales = "importance"  // smaller scales more often, and reweighted
	Quadrature  Scales = "quadrature"  // the fixed midpoints of that grid; slightly biased
	Exponential Scales = "exponential" // a few fixed scales in geometric progression; hardly biased
)

func scalesFit(s Spec) string {
	switch {
	case s.Scales == "" || s.Scales == Random:
	case s.Compat != "":
		return fmt.Sprintf("scales %s contradicts compat sklearn, which draws its own: remove one of the two keys", s.Scales)
	case s.Kernel == Gaussian && !isFile(s.Scales):
		return fmt.Sprintf("scales %s is not used by kernel gaussian, which has a single scale: remove it", s.Scales)
	case s.Scales == Importance && s.Kernel == Matern12:
		return "scales importance has infinite variance for kernel matern12, whatever eta is: use random or qmc"
	}
	return ""
}

func etaFits(s Spec) string {
	rate, formula := s.Epsilon, "epsilon"
	if s.Kernel == RationalQuadratic {
		rate, formula = 2*s.Alpha*s.Sigma*s.Sigma, "2 alpha sigma²"
	}
	return when(s.Scales == Importance && s.Eta >= rate, fmt.Sprintf(
		"eta %g gives nearby pairs infinite variance: use one below %s, which is %g", s.Eta, formula, rate))
}

// withPositiveFeatures is the condition of the key cap.
func withPositiveFeatures(s *Spec) string {
	switch {
	case s.Features != Positive:
		return fmt.Sprintf("features %s: remove it, or use features: positive", s.Features)
	case !slices.Contains([]Scales{Random, QMC, Quadrature}, s.Scales):
		return fmt.Sprintf("scales %s: remove it, or use scales random, qmc or quadrature", s.Scales)
	}
	return ""
}

func evenPairs(s Spec) string {
	key, count := "output", s.Output
	if s.Modulation != nil {
		key, count = "draws", s.Draws
	}
	return when(s.Features == Pair && count%2 == 1, fmt.Sprintf(
		"%s %d is odd, but features pair writes a cosine and a sine for each frequency: use %d, or features: phase", key, count, count+1))
}

// peakInRange refuses an inverse multiquadric whose features have a length,
// epsilon^(−alpha/2), that the precision cannot hold with room to compute.
func peakInRange(s Spec) string {
	exponent := -s.Alpha / 2 * math.Log2(s.Epsilon)
	lo, hi := s.Precision.normalRange()
	return when(s.Kernel == InverseMultiquadric && (exponent < lo+32 || exponent > hi-16), fmt.Sprintf(
		"epsilon %g with alpha %g gives features of about 1e%.0f, too near the end of the range of %s: bring epsilon closer to 1%s",
		s.Epsilon, s.Alpha, exponent*math.Log10(2), s.Precision, s.Precision.orWiden()))
}
