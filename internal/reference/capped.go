package reference

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// This file holds what a cap on the scales T does to a mixture.

// cappedRange returns the least and the greatest g whose scale is within a cap.
func (m mixture) cappedRange(limit float64) (lo, hi float64) {
	if m.rate == 0 { // T falls as 1/g.
		return m.scale(1, 0) / limit, math.Inf(1)
	}
	return 0, limit * m.rate
}

// cappedShares returns those of the distribution of g that lie below the two ends of that range.
func (m mixture) cappedShares(limit float64) (lo, hi float64) {
	least, most := m.cappedRange(limit)
	if least > 0 {
		lo = draw.GammaShare(m.shape, least)
	}
	return lo, draw.GammaShare(m.shape, most)
}

var legendre = sync.OnceValue(func() (rule [2][8]float64) {
	quad.Legendre{}.FixedLocations(rule[0][:], rule[1][:], 0, 1)
	return rule
})

// cappedProfile returns the integral of exp(−T r) over the scales within a cap. It
// integrates the difference from 1, over log g, as that is nothing where T is.
func (m mixture) cappedProfile(limit, r float64) float64 {
	least, most := m.cappedRange(limit)
	spread := math.Sqrt(m.shape)
	most = min(most, m.shape+10*spread+40+max(0, -r*limit))
	least = max(least, min(most, m.shape)*math.Exp(-20/max(1, spread/2)))
	if m.rate == 0 {
		least, _ = m.cappedRange(limit)
	}
	span := math.Log(most / least)
	panels, rule := math.Ceil(span*max(2, 2*spread)), legendre()
	logGamma, _ := math.Lgamma(m.shape)
	lo, hi := m.cappedShares(limit)
	sum := hi - lo
	for panel := range int(panels) {
		for k, u := range rule[0] {
			y := math.Log(least) + (float64(panel)+u)/panels*span
			sum += rule[1][k] * span / panels * math.Exp(m.shape*y-math.Exp(y)-logGamma) * math.Expm1(-m.scale(math.Exp(y), 0)*r)
		}
	}
	if math.IsNaN(sum) { // The exponential has overflowed.
		return math.Inf(1)
	}
	return sum
}

// cappedKurtosis returns that of one positive feature's term, for the squared distance r and the inner product.
// Given T, its moment k is exp(T (k²‖x + y‖² − 2k (‖x‖² + ‖y‖²))).
func (s fourier) cappedKurtosis(r, product float64) float64 {
	var m [5]float64
	lo, hi := s.kept()
	for i := range m {
		k := float64(i)
		m[i] = s.cappedProfile(s.Cap, 2*k*(r+2*product)-k*k*(r+4*product)) / (hi - lo)
	}
	fourth, second := m[4]-4*m[1]*m[3]+6*m[1]*m[1]*m[2]-3*math.Pow(m[1], 4), m[2]-m[1]*m[1]
	if !(fourth > 0) { // It has overflowed, or is lost in rounding.
		return math.Inf(1)
	}
	return fourth / (second * second)
}
