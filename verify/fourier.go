package verify

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// fourier returns the picked random Fourier features of each row: √(2 k(x,x)/D)
// times cos(ω·x + β), or times exp(iω·x) for a pair.
func fourier(s spec.Spec, pick []int, x lifted) [][]rounded {
	m := s.Products()
	scales, phases := drawScales(s), make([]float64, m)
	if s.Features == spec.Phase {
		phases = draw.NewStream(s.Seed, "phases").Units(m)
	}
	z := normalProjections(s, pick, x, phases)
	amplitude := math.Sqrt(2 * peak(s) / float64(s.Output))
	roundoff := formatOf(s.Precision).roundoff
	for r := range z {
		for n, j := range pick {
			// A phase is known to so many roundings of its own size.
			phase := z[r][n].times(rounded{re: scales[j]})
			wave := cis(phase.re/(2*math.Pi) + phases[j])
			wave.slack = min(2, phase.slack+(16+4*math.Abs(phase.re))*roundoff)
			z[r][n] = wave.times(rounded{re: amplitude})
		}
	}
	return z
}

// signs returns the picked features of the angular kernel. Where rounding could
// decide a sign, the slack is infinite.
func signs(s spec.Spec, pick []int, x lifted) [][]rounded {
	z := normalProjections(s, pick, x, nil)
	size := 1 / math.Sqrt(float64(s.Output))
	for r := range z {
		for n, p := range z[r] {
			if z[r][n] = (rounded{re: -size}); p.re > 0 {
				z[r][n].re = size
			}
			if math.Abs(p.re) < p.slack {
				z[r][n].slack = math.Inf(1)
			}
		}
	}
	return z
}

// normalProjections returns g·x for the picked rows g of a matrix that is normal,
// or stands in for one. scikit-learn's also brings its own phases.
func normalProjections(s spec.Spec, pick []int, x lifted, phases []float64) [][]rounded {
	z := make([][]rounded, len(x.rows))
	for r := range z {
		z[r] = make([]rounded, len(pick))
	}
	if s.Method == spec.SRHT {
		structuredProjections(s, pick, x, z)
		return z
	}
	next := drawMatrix(s, "weights", x.dim)
	if s.Compat == spec.Sklearn {
		next = draw.SklearnRows(s.Seed, x.dim, s.Output)
	}
	for n, w := range picked(next, pick) {
		if s.Compat == spec.Sklearn {
			phases[pick[n]] = w[x.dim]
		}
		for r := range z {
			z[r][n] = project(s, w[:x.dim], x, r)
		}
	}
	return z
}

// stackLength returns the rows of one matrix HD…HD.
func stackLength(s spec.Spec) int { return max(64, nextPowerOfTwo(s.InputDim())) }

// structuredProjections takes the rows of independent matrices HD…HD, each at the
// length of a normal vector.
func structuredProjections(s spec.Spec, pick []int, x lifted, z [][]rounded) {
	n := stackLength(s)
	squares := draw.NewStream(s.Seed, "lengths").Gammas(s.Products(), float64(n)/2)
	for r := range z {
		var y signal
		slack := norm(x.rows[r]) * float64(s.Blocks) * transformSlack(s.Precision, n) / math.Sqrt(float64(n))
		for k, j := range pick {
			if k == 0 || j/n != pick[k-1]/n {
				y = x.signal(r)
				for block := range s.Blocks {
					label := fmt.Sprintf("stack/%d/block/%d/signs", j/n, block)
					y = y.orthogonalBlock(n, drawSigns(s, label, len(y.re), false))
				}
			}
			z[r][k] = rounded{re: y.re[j%n], slack: slack}.times(rounded{re: math.Sqrt(2 * squares[j])})
		}
	}
}

// drawScales returns √(2T) for each frequency.
func drawScales(s spec.Spec) []float64 {
	m, stream := s.Products(), draw.NewStream(s.Seed, "scales")
	scales := make([]float64, m)
	var t func(j int) float64
	switch s.Kernel {
	case spec.Gaussian:
		t = func(int) float64 { return s.Gamma }
	case spec.Matern12:
		z := stream.Normals(m)
		t = func(j int) float64 { return 1 / (2 * s.Sigma * s.Sigma * z[j] * z[j]) }
	default:
		gammas := stream.Gammas(m, s.Alpha)
		t = func(j int) float64 { return gammas[j] / rate(s) }
	}
	for j := range scales {
		scales[j] = math.Sqrt(2 * t(j))
	}
	return scales
}

// rate returns that of the gamma law of T.
func rate(s spec.Spec) float64 {
	if s.Kernel == spec.InverseMultiquadric {
		return s.Epsilon
	}
	return 2 * s.Alpha * s.Sigma * s.Sigma
}

// peak returns a radial kernel at distance 0.
func peak(s spec.Spec) float64 {
	if s.Kernel == spec.InverseMultiquadric {
		return draw.Exp(-s.Alpha * draw.Log(s.Epsilon))
	}
	return 1
}

// profile returns a radial kernel at the squared distance r, over its peak.
func profile(s spec.Spec, r float64) float64 {
	switch s.Kernel {
	case spec.Gaussian:
		return math.Exp(-s.Gamma * r)
	case spec.Matern12:
		return math.Exp(-math.Sqrt(r) / s.Sigma)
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

// radialMoments are those of independent frequencies.
func radialMoments(s spec.Spec, r float64) moments {
	phi, twice := profile(s, r), profile(s, 4*r)
	v := 1 + twice - 2*phi*phi
	if s.Features == spec.Phase {
		v = 1 + twice/2 - phi*phi
	}
	length := math.Sqrt(peak(s))
	return moments{mean: phi, variance: max(0, v) / float64(s.Output), lengths: [2]float64{length, length}}.ofRows(s)
}

func angularMoments(s spec.Spec, theta float64) moments {
	variance := 4 * theta * (math.Pi - theta) / (math.Pi * math.Pi * float64(s.Output))
	return moments{mean: 1 - 2*theta/math.Pi, variance: variance, lengths: [2]float64{1, 1}}.ofRows(s)
}

// ofRows turns the moments for independent normal rows into those of the spec's rows.
func (m moments) ofRows(s spec.Spec) moments {
	m.kurtosis = 1 / (m.variance * float64(s.Output) * float64(s.Output)) // as of a count of rare events
	if s.Method != spec.Dense {
		m.variance = math.NaN()
	}
	if s.Method == spec.SRHT {
		m.bias = 2 / float64(stackLength(s))
		if s.Blocks < 3 {
			m.bias = math.Inf(1)
		}
	}
	return m
}
