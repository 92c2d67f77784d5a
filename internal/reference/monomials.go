package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type monomials struct{ sketch.Monomials }

func (methods) Monomials(s sketch.Monomials) method { return monomials{s} }

// products returns the picked ones, in lexicographic order, of each product of
// degree entries of x times the root of how many orders it has.
func (s monomials) products(b batch, pick []int) result {
	x := b.factors(s.Shape, s.Polynomial)[0]
	z := make(result, len(x.rows))
	for r := range z {
		entries, passed := x.signal(r, x.dim).re, 0
		var extend func(product float64, degree, last, repeats int)
		extend = func(product float64, degree, last, repeats int) {
			if degree == s.Degree {
				if passed == pick[len(z[r])] {
					z[r] = append(z[r], exactly(s.Precision, 4*float64(degree), product)...)
				}
				passed++
				return
			}
			for i := last; i < len(entries) && len(z[r]) < len(pick); i, repeats = i+1, 0 {
				extend(product*entries[i]*math.Sqrt(float64(degree+1)/float64(repeats+1)), degree+1, i, repeats+1)
			}
		}
		extend(1, 0, 0, 0)
	}
	return z
}

func (s monomials) moments(b batch) Moments {
	p := b.pairs(s.Shape, s.Polynomial)
	return p.moments(0, p.signKurtosis())
}

func (monomials) worstError() float64 { return 0 }

// effort is not finite at degree 0, so an expansion with a constant is always afforded term by term.
func (s monomials) effort(q request) effort {
	rows, reach := float64(q.rows), float64(q.reach)
	return q.eachFactor(s.Shape, s.Polynomial, func(d, _ float64) effort {
		return effort{rows * (8*math.Ceil(reach/d) + math.Ceil(10*reach/float64(s.Degree))), 16 * d}
	})
}

func (s monomials) tableEntries(inputs int) float64 {
	return float64(max(1, s.Degree)) * (float64(inputs) + float64(s.Output))
}
