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
	Pair  Features = "pair"  // the cosines of output/2 frequencies, then their sines
	Phase Features = "phase" // cosines, each with a random phase
)

func evenPairs(s Spec) string {
	return when(s.Features == Pair && s.Output%2 == 1, fmt.Sprintf(
		"output %d is odd, but features pair writes a cosine and a sine for each frequency: use %d, or features: phase", s.Output, s.Output+1))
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
