package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A mixture is a radial kernel as peak times the mean of exp(−T r), for the squared distance r,
// over a law of scales T. Each T comes from a number g of a gamma distribution with rate 1.
type mixture struct {
	peak      float64
	bandwidth float64 // a distance over which the kernel falls noticeably
	// profile returns the mean of exp(−T r), which for a negative r may be infinite.
	profile func(r float64) float64

	shape float64 // of the distribution of g
	// gammas draws the first so many g.
	gammas func(stream draw.Stream, count int) []float64
	// scale returns the T of a g, when importance sampling raises the rate of T by eta.
	scale func(g, eta float64) float64

	alpha, rate float64 // of T, if it has a gamma distribution itself; otherwise 0
}

func mixtureOf(k sketch.Radial) mixture { return sketch.VisitRadial[mixture](k, mixtures{}) }

type mixtures struct{}

// Gaussian has a single scale.
func (mixtures) Gaussian(k sketch.Gaussian) mixture {
	return mixture{
		peak: 1, bandwidth: 1 / math.Sqrt(k.Gamma),
		profile: func(r float64) float64 { return math.Exp(-k.Gamma * r) },
		gammas:  func(_ draw.Stream, count int) []float64 { return make([]float64, count) },
		scale:   func(_, _ float64) float64 { return k.Gamma },
	}
}

// Matern12 has T = 1/(4σ² g), where g is half the square of a normal.
func (mixtures) Matern12(k sketch.Matern12) mixture {
	return mixture{
		peak: 1, bandwidth: k.Sigma, shape: 0.5,
		profile: func(r float64) float64 {
			if r >= 0 {
				return math.Exp(-math.Sqrt(r) / k.Sigma)
			}
			return math.Inf(1)
		},
		gammas: func(stream draw.Stream, count int) []float64 {
			g := stream.Normals(count)
			for j, z := range g {
				g[j] = z * z / 2
			}
			return g
		},
		scale: func(g, _ float64) float64 { return 1 / (4 * k.Sigma * k.Sigma * g) },
	}
}

func (mixtures) InverseMultiquadric(k sketch.InverseMultiquadric) mixture {
	return gammaMixture(draw.Exp(-k.Alpha*draw.Log(k.Epsilon)), k.Alpha, k.Epsilon)
}

func (mixtures) RationalQuadratic(k sketch.RationalQuadratic) mixture {
	return gammaMixture(1, k.Alpha, float64(2*k.Alpha*k.Sigma*k.Sigma))
}

// gammaMixture is peak × (1 + r/rate)^−alpha, whose T has a gamma distribution of that shape and rate.
func gammaMixture(peak, alpha, rate float64) mixture {
	return mixture{
		peak: peak, bandwidth: math.Sqrt(rate / alpha), shape: alpha, alpha: alpha, rate: rate,
		profile: func(r float64) float64 {
			if r <= -rate {
				return math.Inf(1)
			}
			return math.Exp(-alpha * math.Log1p(r/rate))
		},
		gammas: func(stream draw.Stream, count int) []float64 { return stream.Gammas(count, alpha) },
		scale:  func(g, eta float64) float64 { return g / (rate + eta) },
	}
}
