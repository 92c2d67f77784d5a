package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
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
	estimates      []float64
	mean, variance float64
	tail           float64 // see checker.tail
	rounding       float64 // of one estimate
}

func (c checker) sample() (sample, error) {
	if c.seeds < fewestSeeds {
		return sample{}, skip(fmt.Sprintf("%d seeds are too few: ask for %d or more", c.seeds, fewestSeeds))
	}
	x, y, ok := c.lightTailedPair()
	if !ok {
		return sample{}, skip("the features are too near the end of the precision's range")
	}
	p := pairOf(c.Spec, x, y)
	s := sample{
		estimates: make([]float64, c.seeds),
		mean:      math.Pow(p.s, float64(c.Degree)), variance: variance(c.Spec, p),
		tail: c.tail(p), rounding: 2 * Tolerance(c.Spec),
	}
	rows := slices.Concat(x, y)
	for seed := range c.seeds {
		z, err := c.seeded(uint64(seed)).batch(rows)
		if err != nil {
			return sample{}, err
		}
		zx, zy := z[:len(z)/2], z[len(z)/2:]
		floats.Scale(math.Pow(p.lengths[0], -float64(c.Degree)), zx)
		floats.Scale(math.Pow(p.lengths[1], -float64(c.Degree)), zy)
		s.estimates[seed] = dot(zx, zy)
	}
	return s, nil
}

// tail returns the second moment of one product with real signs. A product of
// many factors is nearly log-normal, with a kurtosis that is a power of this.
func (c checker) tail(p pair) float64 {
	return math.Pow(p.s*p.s+p.a()+p.b(), float64(c.Degree))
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
	floats.Scale(1/norm(v), v)

	format, lightest := formatOf(c.Precision), math.Inf(1)
	inRange := func(length float64) bool {
		size := math.Pow(length, float64(c.Degree))
		return format.smallest*0x1p40 < size && size < format.largest/0x1p20
	}
	for peak := 0.25; peak <= 64 && lightest > light; peak *= math.Sqrt2 {
		for _, multiple := range []float64{1, 0.7, 2, 0.5, 4, 0.25} {
			peaked := func(u []float64) []float64 {
				u = slices.Clone(u)
				u[len(u)/2] += peak
				return p.scaled(u, multiple)
			}
			a, b := peaked(u), peaked(v)
			m := pairOf(c.Spec, a, b)
			if tail := c.tail(m); inRange(m.lengths[0]) && tail < lightest && lightest > light {
				x, y, lightest = a, b, tail
			}
		}
	}
	return x, y, x != nil
}

func (s sample) checkMean() (string, error) {
	mean, variance := stat.MeanVariance(s.estimates, nil)
	// The greater variance: the measured one misses tails, and the exact one
	// does not allow for having met one.
	limit := sigmas*math.Sqrt(max(variance, s.variance)/float64(len(s.estimates))) + s.rounding
	if limit > math.Abs(s.mean) && math.Abs(mean-s.mean) <= limit {
		return "", s.tooHeavy()
	}
	return s.compare(mean, s.mean, limit)
}

func (s sample) checkVariance() (string, error) {
	n := float64(len(s.estimates))
	if s.tail*s.tail > n/20 {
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
