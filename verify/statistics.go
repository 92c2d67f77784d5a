package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/spec"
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
	moments
	rounding float64 // of one estimate
}

func (c checker) sample() (sample, error) {
	if c.seeds < fewestSeeds {
		return sample{}, skip(fmt.Sprintf("%d seeds are too few: ask for %d or more", c.seeds, fewestSeeds))
	}
	x, y, ok := c.lightTailedPair()
	if !ok {
		return sample{}, skip("the features are too near the end of the precision's range")
	}
	s := sample{make([]float64, c.seeds), momentsOf(c.Spec, c.index, x, y), 2 * Tolerance(c.Spec)}
	if unit := s.lengths[0] * s.lengths[1]; unit == 0 || math.IsInf(unit, 0) {
		return sample{}, skip("the kernel is beyond the range of float64")
	}
	rows := slices.Concat(x, y)
	for seed := range c.seeds {
		z, err := c.seeded(uint64(seed)).batch(rows)
		if err != nil {
			return sample{}, err
		}
		zx, zy := z[:len(z)/2], z[len(z)/2:]
		floats.Scale(1/s.lengths[0], zx)
		floats.Scale(1/s.lengths[1], zy)
		s.estimates[seed] = dot(zx, zy)
	}
	return s, nil
}

// tail returns the second moment of one product with real signs. A product of
// many factors is nearly log-normal, with a kurtosis that is a power of this.
func (p pairs) tail() float64 { return p.product(func(f pair) float64 { return f.s*f.s + f.ab() }) }

// kurtosis adds what normal weights do, and hashing: with many buckets for few
// inputs, all the variance comes from the rare seeds with a collision.
func (p pairs) kurtosis(s spec.Spec) float64 {
	k, m := p.tail()*p.tail(), float64(s.Products())
	switch {
	case s.Method == spec.Anchors:
		k = 1 + 200/m
	case s.Law == spec.Normal || s.Method == spec.Orthogonal:
		k = 1 + math.Pow(105.0/9, float64(s.Degree))/m
	case s.Blocks > 1: // Early blocks flatten a peak.
		k = 1 + math.Pow(105.0/9, float64(s.Degree))/min(m, float64(p[0].dim))
	}
	if s.Hash != "" {
		var others float64 // that the peaks can collide with
		for _, f := range p {
			others += float64(f.live)
		}
		k *= 1 + 6*m/others
	}
	return k
}

// lightTailedPair returns two vectors whose estimate a few thousand seeds can
// measure. At a high degree, most of the variance for a typical pair comes from
// seeds too rare to meet. The formulas hold for every pair, though, and tails
// are light when one lifted coordinate outweighs the rest.
func (c checker) lightTailedPair() (x, y []float64, ok bool) {
	const light = 3
	p := c.probes()
	u, v := p.direction(), p.direction()
	floats.AddScaled(v, 2, u)
	v = p.each(v, func(x []float64) { floats.Scale(1/norm(x), x) })

	if c.Kernel != spec.Polynomial {
		return p.scaled(u, 1), p.scaled(floats.AddTo(v, v, p.direction()), 0.9), true
	}
	format, lightest := formatOf(c.Precision), math.Inf(1)
	for peak := 0.3; peak <= 64 && lightest > light; peak *= math.Sqrt2 {
		for _, multiple := range []float64{1, 0.7, 2, 0.5, 4, 0.25} {
			peaked := func(u []float64) []float64 {
				return p.scaled(p.each(u, func(x []float64) { x[len(x)/2] += peak }), multiple)
			}
			a, b := peaked(u), peaked(v)
			m := pairsOf(c.Spec, c.index, a, b)
			inRange := format.smallest*0x1p40 < m.length(0) && m.length(0) < format.largest/0x1p20
			if inRange && m.tail() < lightest {
				x, y, lightest = a, b, m.tail()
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
	if s.spread() > variance {
		variance = s.spread()
	}
	limit := sigmas*math.Sqrt(variance/float64(len(s.estimates))) + s.rounding + s.bias
	switch {
	case math.IsInf(s.bias, 0):
		return "", skip("the estimate is biased, by no known amount")
	case limit > math.Abs(s.mean) && math.Abs(mean-s.mean) <= limit:
		return "", s.tooHeavy()
	}
	return s.compare(mean, s.mean, limit)
}

func (s sample) checkVariance() (string, error) {
	n := float64(len(s.estimates))
	if math.IsNaN(s.variance) || math.IsInf(s.bias, 0) {
		return "", skip("no closed form is known")
	}
	if s.kurtosis > n/20 || math.IsInf(s.variance, 0) {
		return "", s.tooHeavy()
	}
	squares := make([]float64, len(s.estimates))
	for i, e := range s.estimates {
		squares[i] = (e - s.mean) * (e - s.mean)
	}
	variance, spread := stat.MeanStdDev(squares, nil)
	// A sample that has met too few tails is low in both its variance and its
	// spread, so the spread is scaled up to the variance that it should have had.
	if 0 < variance && variance < s.variance {
		spread *= s.variance / variance
	}
	return s.compare(variance, s.variance, sigmas*spread/math.Sqrt(n)+s.rounding*(s.rounding+2*math.Sqrt(s.variance)))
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
