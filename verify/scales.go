package verify

import (
	"fmt"
	"math"
	"sync"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// A radial kernel is k(0) times the mean of exp(−T r), over a law of scales T.

// drawScales returns T for each picked frequency, and its weight in that mean.
func drawScales(s spec.Spec, pick []int) (t, weights []float64) {
	if draws := s.ChosenDraws(); draws != nil { // Their lengths are in the frequencies already.
		for _, j := range pick {
			t, weights = append(t, 0.5), append(weights, draws[j][len(draws[j])-1])
		}
		return t, weights
	}
	t = drawGammas(s, pick)
	weights = make([]float64, len(t))
	for j, g := range t {
		switch weights[j] = 1; s.Kernel {
		case spec.Gaussian:
			t[j] = s.Gamma
		case spec.Matern12:
			t[j] = 1 / (4 * s.Sigma * s.Sigma * g)
		default:
			t[j] = g / (rate(s) + s.Eta)
		}
		if s.Scales == spec.Importance {
			weights[j] = draw.Exp(float64(s.Eta*t[j]) - float64(s.Alpha*draw.Log(1+s.Eta/rate(s))))
		}
	}
	return t, weights
}

// drawGammas returns the number of the gamma law that each picked scale comes from.
func drawGammas(s spec.Spec, pick []int) []float64 {
	stream, shape := draw.NewStream(s.Seed, "scales"), s.Alpha
	if s.Kernel == spec.Matern12 {
		shape = 0.5 // of Z²/2
	}
	gammas := make([]float64, len(pick))
	switch {
	case s.Kernel == spec.Gaussian:
	case s.Scales == spec.QMC || s.Scales == spec.Quadrature:
		shift := 0.5
		if s.Scales == spec.QMC {
			shift = stream.Units(1)[0]
		}
		for n, j := range pick {
			gammas[n] = draw.GammaQuantiles(1, shape, (float64(j)+shift)/float64(s.Products()))[0]
		}
	case s.Kernel == spec.Matern12:
		z := stream.Normals(reach(pick))
		for n, j := range pick {
			gammas[n] = z[j] * z[j] / 2
		}
	default:
		all := stream.Gammas(reach(pick), shape)
		for n, j := range pick {
			gammas[n] = all[j]
		}
	}
	return gammas
}

// rate returns that of the gamma law of T.
func rate(s spec.Spec) float64 {
	if s.Kernel == spec.InverseMultiquadric {
		return s.Epsilon
	}
	return float64(2 * s.Alpha * s.Sigma * s.Sigma)
}

// peak returns a radial kernel at distance 0.
func peak(s spec.Spec) float64 {
	if s.Kernel == spec.InverseMultiquadric {
		return draw.Exp(-s.Alpha * draw.Log(s.Epsilon))
	}
	return 1
}

// profile returns the mean of exp(−T r), which for a negative r may be infinite.
func profile(s spec.Spec, r float64) float64 {
	switch {
	case s.Kernel == spec.Gaussian:
		return math.Exp(-s.Gamma * r)
	case s.Kernel == spec.Matern12 && r >= 0:
		return math.Exp(-math.Sqrt(r) / s.Sigma)
	case s.Kernel == spec.Matern12 || r <= -rate(s):
		return math.Inf(1)
	}
	return math.Exp(-s.Alpha * math.Log1p(r/rate(s)))
}

// bandwidth returns a distance over which a radial kernel falls noticeably.
func bandwidth(s spec.Spec) float64 {
	switch s.Kernel {
	case spec.Gaussian:
		return 1 / math.Sqrt(s.Gamma)
	case spec.Matern12:
		return s.Sigma
	}
	return math.Sqrt(rate(s) / s.Alpha)
}

// radialMoments returns those for the squared distance r and the inner product.
func radialMoments(s spec.Spec, r, product float64) moments {
	// second is the mean of weight² × exp(−T r), and meanSquare what the squared mean takes off it.
	phi := profile(s, r)
	m := moments{kernel: phi, mean: phi, lengths: [2]float64{math.Sqrt(peak(s)), math.Sqrt(peak(s))}}
	second, meanSquare := func(r float64) float64 { return profile(s, r) }, phi*phi
	switch s.Scales {
	case spec.Importance:
		second = func(r float64) float64 { return profile(s, s.Eta) * profile(s, r-s.Eta) }
	case spec.Quadrature:
		nodes := quadratureNodes(s)
		second = func(r float64) (mean float64) {
			for _, t := range nodes {
				mean += math.Exp(-t*r) / float64(len(nodes))
			}
			return mean
		}
		m.mean, meanSquare = second(r), second(2*r)
	}
	switch s.Features {
	case spec.Pair:
		m.variance = second(0) + second(4*r) - 2*meanSquare
	case spec.Phase:
		m.variance = second(0) + second(4*r)/2 - meanSquare
	default:
		m.variance = second(-8*product) - meanSquare
	}
	m.variance = max(0, m.variance) / float64(s.Output)
	m = m.ofRows(s)
	if s.Features == spec.Positive { // The fourth moment of one feature's term:
		m.kurtosis += second(-32*product-4*r) / (m.guess * m.guess * math.Pow(float64(s.Output), 3))
	}
	if s.Scales == spec.Importance {
		m.kurtosis += profile(s, -3*s.Eta)
	}
	if s.ChosenDraws() != nil { // No seed changes them.
		m.bias, m.variance = math.Inf(1), 0
	}
	if s.Scales == spec.QMC {
		m.variance = math.NaN()
	}
	return m
}

// radialError is WorstError, over distances from 0 to beyond the kernel's reach.
func radialError(s spec.Spec) float64 {
	if s.Scales == spec.Quadrature {
		s.Scales = spec.Random
	}
	worst := radialMoments(s, math.Inf(1), 0).guess
	for power := -20; power <= 60; power++ {
		worst = max(worst, radialMoments(s, math.Ldexp(bandwidth(s)*bandwidth(s), power), 0).guess)
	}
	return math.Sqrt(worst)
}

// lastNodes spares a sample's many pairs from finding the same quantiles.
var lastNodes struct {
	sync.Mutex
	key   string
	nodes []float64
}

func quadratureNodes(s spec.Spec) []float64 {
	lastNodes.Lock()
	defer lastNodes.Unlock()
	if key := fmt.Sprint(s.Kernel, s.Products(), s.Alpha, s.Epsilon, s.Sigma); key != lastNodes.key {
		lastNodes.key = key
		lastNodes.nodes, _ = drawScales(s, spread(s.Products(), s.Products()))
	}
	return lastNodes.nodes
}
