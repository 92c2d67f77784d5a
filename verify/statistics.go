package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

const (
	// sigmas is how many standard errors a right sketcher may be off.
	sigmas = 6
	// Seeds are as many as sampleWork table entries allow, within these bounds.
	fewestSeeds, mostSeeds = 200, 4000
	sampleWork             = 1 << 24
)

// A sample is the estimates of one kernel value under many seeds, and what the
// theory says of them. All are in units of √(k(x,x) k(y,y)).
type sample struct {
	estimates []float64
	reference.Moments
	rounding float64 // of one estimate
}

func (c checker) sample() (sample, error) {
	if c.seeds < fewestSeeds {
		return sample{}, skip(fmt.Sprintf("%d seeds are too few: ask for %d or more", c.seeds, fewestSeeds))
	}
	if !c.whitens() {
		return sample{}, c.tooManyLandmarks()
	}
	if c.hasLandmarks() { // Nothing is drawn, which a few seeds show as well as many.
		c.seeds = 3
	}
	x, y, ok := c.lightTailedPair()
	if !ok {
		return sample{}, skip("the features are too near the end of the precision's range")
	}
	s := sample{make([]float64, c.seeds), reference.ThoroughMoments(c.tree, c.index, x, y), 2 * Tolerance(c.Spec)}
	s.rounding += s.Rounding
	unit := s.Lengths[0] * s.Lengths[1]
	if unit == 0 || math.IsInf(unit, 0) {
		return sample{}, skip("the kernel is beyond the range of float64")
	}
	rows := slices.Concat(x, y)
	for seed := range c.seeds {
		z, err := c.seeded(uint64(seed)).batch(rows)
		if err != nil {
			return sample{}, err
		}
		zx, zy := z[:len(z)/2], z[len(z)/2:]
		floats.Scale(1/s.Lengths[0], zx)
		floats.Scale(1/s.Lengths[1], zy)
		s.estimates[seed] = reference.Dot(zx, zy)
	}
	return s, nil
}

// lightTailedPair returns two vectors whose estimate a few thousand seeds can
// measure. At a high degree, most of the variance for a typical pair comes from
// seeds too rare to meet. The formulas hold for every pair, though, and tails
// are light when one lifted coordinate outweighs the rest.
func (c checker) lightTailedPair() (x, y []float64, ok bool) {
	const light = 3
	p := c.probes()
	if h, folded := c.tree.Head().(sketch.Folded); folded {
		x, y = p.neighbours(h)
		return x, y, true
	}
	u, v := p.direction(), p.direction()
	floats.AddScaled(v, 2, u)
	v = p.each(v, func(x []float64) { floats.Scale(1/reference.Norm(x), x) })

	polynomial, isPolynomial := c.tree.Kernel().(sketch.Polynomial)
	if !isPolynomial || sketch.SpectrumOf(c.tree) != nil { // Waves have light tails.
		return p.scaled(u, 1), p.scaled(floats.AddTo(v, v, p.direction()), 0.9), true
	}
	format, lightest := c.format(), math.Inf(1)
	for peak := 0.3; peak <= 64 && lightest > light; peak *= math.Sqrt2 {
		for _, multiple := range []float64{1, 0.7, 2, 0.5, 4, 0.25} {
			peaked := func(u []float64) []float64 {
				return p.scaled(p.each(u, func(x []float64) { x[len(x)/2] += peak }), multiple)
			}
			a, b := peaked(u), peaked(v)
			tail, length := reference.Tail(c.tree.Dims(), polynomial, c.index, a, b)
			inRange := format.Smallest*0x1p40 < length && length < format.Largest/0x1p20
			if inRange && tail < lightest {
				x, y, lightest = a, b, tail
			}
			if lightest <= light {
				break
			}
		}
	}
	return x, y, x != nil
}

func (s sample) checkMean() (string, error) {
	mean, variance := stat.MeanVariance(s.estimates, nil)
	// The greater variance: the measured one misses tails, and the exact one
	// does not allow for having met one.
	if s.RoughVariance() > variance {
		variance = s.RoughVariance()
	}
	limit := sigmas*math.Sqrt(variance/float64(len(s.estimates))) + s.rounding + s.Bias
	switch {
	case math.IsInf(s.Bias, 0):
		return "", skip("the estimate is biased, by no known amount")
	case limit > math.Abs(s.Mean) && math.Abs(mean-s.Mean) <= limit:
		return "", s.tooHeavy()
	}
	return s.compare(mean, s.Mean, limit)
}

func (s sample) checkVariance() (string, error) {
	n := float64(len(s.estimates))
	if math.IsNaN(s.Variance) || math.IsInf(s.Bias, 0) {
		return "", skip("no closed form is known")
	}
	if s.Kurtosis > n/20 || math.IsInf(s.Variance, 0) {
		return "", s.tooHeavy()
	}
	squares := make([]float64, len(s.estimates))
	for i, e := range s.estimates {
		squares[i] = (e - s.Mean) * (e - s.Mean)
	}
	variance, spread := stat.MeanStdDev(squares, nil)
	// A sample that has met too few tails is low in both its variance and its
	// spread, so the spread is scaled up to the variance that it should have had.
	if 0 < variance && variance < s.Variance {
		spread *= s.Variance / variance
	}
	return s.compare(variance, s.Variance, sigmas*spread/math.Sqrt(n)+s.rounding*(s.rounding+2*math.Sqrt(s.Variance)))
}

func (s sample) tooHeavy() error {
	return skip(fmt.Sprintf("the estimate's tails are too heavy to measure with %d seeds", len(s.estimates)))
}

func (s sample) compare(got, want, limit float64) (string, error) {
	detail := fmt.Sprintf("%.4g over %d seeds, theory %.4g ± %.2g", got, len(s.estimates), want, limit)
	if !(math.Abs(got-want) <= limit) {
		return "", fmt.Errorf("measured %s", detail)
	}
	return detail, nil
}
