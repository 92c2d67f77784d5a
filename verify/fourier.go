package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// fourier returns the picked random features of each row: √(2 k(x,x)/D) times
// cos(ω·x + β), or times exp(iω·x) for a pair; or √(k(x,x)/D) exp(ω·x − 2T‖x‖²).
func fourier(s spec.Spec, pick []int, x lifted) [][]rounded {
	t, weights := drawScales(s, pick)
	phases := make([]float64, reach(pick))
	if s.Features == spec.Phase {
		phases = draw.NewStream(s.Seed, "phases").Units(len(phases))
	}
	z := normalProjections(s, pick, x, phases)
	roundoff := formatOf(s.Precision).roundoff
	for r := range z {
		square := dot(x.rows[r], x.rows[r])
		for n, j := range pick {
			// An argument is known to so many roundings of its own size.
			phase, power := z[r][n].times(rounded{re: math.Sqrt(2 * t[n])}), 2.0
			slack := phase.slack + (16+4*math.Abs(phase.re))*roundoff
			wave := cis(phase.re/(2*math.Pi) + phases[j])
			if wave.slack = min(2, slack); s.Features == spec.Positive {
				shift := float64(2 * t[n] * square)
				slack += 16 * shift * roundoff
				wave, power = rounded{re: draw.Exp(phase.re - shift)}, 1
				wave.slack = draw.Exp(phase.re-shift+slack) - wave.re + wave.re*roundoff
			}
			if s.Features == spec.Phase {
				wave.im = 0
			}
			z[r][n] = wave.times(rounded{re: math.Sqrt(power * weights[n] * peak(s) / float64(s.Output))})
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
// or stands in for one. scikit-learn's, and chosen draws, bring their own phases.
func normalProjections(s spec.Spec, pick []int, x lifted, phases []float64) [][]rounded {
	z := make([][]rounded, len(x.rows))
	for r := range z {
		z[r] = make([]rounded, len(pick))
	}
	if s.Method == spec.SRHT {
		structuredProjections(s, pick, x, z)
		return z
	}
	matrix, draws := picked(drawMatrix(s, "weights", x.dim), pick), s.ChosenDraws()
	switch {
	case s.Compat == spec.Sklearn:
		matrix = slices.All(draw.SklearnRowsAt(s.Seed, x.dim, s.Output, pick))
	case draws != nil:
		matrix = picked(func() []float64 {
			w := append(slices.Clone(draws[0][:x.dim]), draws[0][x.dim]/(2*math.Pi))
			draws = draws[1:]
			return w
		}, pick)
	}
	for n, w := range matrix {
		if len(w) > x.dim && s.Features == spec.Phase {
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
	squares := draw.NewStream(s.Seed, "lengths").Gammas(reach(pick), float64(n)/2)
	y := signal{make([]float64, n), make([]float64, n)}
	for r := range z {
		slack := norm(x.rows[r]) * float64(s.Blocks) * transformSlack(s.Precision, n) / math.Sqrt(float64(n))
		for k, j := range pick {
			if k == 0 || j/n != pick[k-1]/n {
				clear(y.re)
				for i, column := range x.columns {
					y.re[column] = x.rows[r][i]
				}
				for block, d := 0, x.dim; block < s.Blocks; block, d = block+1, n {
					label := fmt.Sprintf("stack/%d/block/%d/signs", j/n, block)
					y.block(d, 1/math.Sqrt(float64(n)), drawSigns(s, label, d, false))
				}
			}
			z[r][k] = rounded{re: y.re[j%n], slack: slack}.times(rounded{re: math.Sqrt(2 * squares[j])})
		}
	}
}

func angularMoments(s spec.Spec, theta float64) moments {
	variance := 4 * theta * (math.Pi - theta) / (math.Pi * math.Pi * float64(s.Output))
	return moments{kernel: 1 - 2*theta/math.Pi, mean: 1 - 2*theta/math.Pi, variance: variance, lengths: [2]float64{1, 1}}.ofRows(s)
}

// ofRows turns the moments for independent normal rows into those of the spec's rows.
func (m moments) ofRows(s spec.Spec) moments {
	m.guess = m.variance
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

// angle returns that between x and y, from the chord, which is exact near 0 and π.
func angle(x, y []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	rows := lift(spec.Spec{Input: []int{len(x)}, Normalize: true}, nil, x, y)[0].rows
	chord := floats.Distance(rows[0], rows[1], 2)
	return 2 * math.Atan2(chord, norm(floats.AddTo(rows[0], rows[0], rows[1])))
}
