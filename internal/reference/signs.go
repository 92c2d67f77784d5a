package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type signs struct{ sketch.Signs }

func (methods) Signs(s sketch.Signs) method { return signs{s} }

// products returns the picked ones of sign(g·x)/√M. Where rounding could decide a sign, the slack is infinite.
func (s signs) products(b batch, pick []int) result {
	z := directionsOf(s.Directions).project(b, s.Shape, pick, b.vector(s.Shape))
	size := 1 / math.Sqrt(float64(s.Output))
	for r := range z {
		for n, p := range z[r] {
			z[r][n] = rounded{re: -size}
			if p.re > 0 {
				z[r][n].re = size
			}
			if math.Abs(p.re) < p.slack {
				z[r][n].slack = math.Inf(1)
			}
		}
	}
	return z
}

// moments follow from two signs differing with the chance θ/π.
func (s signs) moments(b batch) Moments {
	theta := angle(b.rows[0], b.rows[1])
	m := Moments{Kernel: 1 - 2*theta/math.Pi, Mean: 1 - 2*theta/math.Pi, Lengths: [2]float64{1, 1}}
	m.Variance = 4 * theta * (math.Pi - theta) / (math.Pi * math.Pi * float64(s.Output))
	return directionsOf(s.Directions).adjust(normalMoments(m, s.Shape), s.Shape)
}

// worstError is that at a right angle.
func (s signs) worstError() float64 { return 1 / math.Sqrt(float64(s.Output)) }

func (s signs) effort(q request) effort {
	return q.finishing(directionsOf(s.Directions).effort(q, s.Shape))
}

func (s signs) tableEntries(inputs int) float64 {
	return directionsOf(s.Directions).tableEntries(s.Shape, inputs)
}
