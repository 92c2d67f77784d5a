package verify

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// modulated returns the picked entries of each radial feature times each feature
// of the polynomial. A split one goes on with the input and a constant.
func (b batch) modulated(s spec.Spec, pick []int) result {
	radial, polynomial := s.Modulated()
	m, width, x := s.Modulation, s.Output/s.Draws, b.plain(s)
	var outer, sketched []int
	for _, j := range pick {
		outer = append(outer, j/width)
		if j%width < polynomial.Output {
			sketched = append(sketched, j%width)
		}
	}
	z, polynomials := b.featuresAt(radial, outer), b.featuresAt(reseed(polynomial, "modulation"), sketched)
	for r, u := range polynomials {
		shrink := rounded{re: 1}
		length := norm([]float64{math.Sqrt(m.Gamma) * norm(x.rows[r]), math.Sqrt(m.Coef0)})
		if m.Unit && length > 0 {
			shrink = exactly(s.Precision, 4*float64(m.Degree), draw.Exp(-float64(m.Degree)*draw.Log(length)))[0]
		}
		for n, j := range pick {
			var v rounded
			switch i := j%width - polynomial.Output; {
			case i < 0:
				v, u = u[0], u[1:]
			case i < x.dim:
				v = exactly(s.Precision, 6, x.at(r, i))[0].times(rounded{re: math.Sqrt(2*m.Gamma) * math.Sqrt(m.Coef0)})
			default:
				v = exactly(s.Precision, 1, m.Coef0)[0]
			}
			z[r][n] = v.times(shrink).times(z[r][n])
		}
	}
	return z
}

// monomials returns the picked ones, in lexicographic order, of each product of
// degree entries of x times the root of how many orders it has.
func monomials(s spec.Spec, pick []int, x lifted) result {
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

// modulatedMoments multiplies two independent estimates:
// the variance is u² V_radial + f² V_u + V_radial V_u.
func modulatedMoments(s spec.Spec, index []int32, x, y []float64) moments {
	radial, polynomial := s.Modulated()
	f, u := momentsOf(radial, index, x, y), momentsOf(polynomial, index, x, y)
	if s.Modulation.Split { // The exact terms add to the mean, and nothing to the variance.
		polynomial.Method, polynomial.Coef0, polynomial.Craft = spec.Exact, s.Modulation.Coef0, 0
		full := momentsOf(polynomial, index, x, y)
		share := u.lengths[0] * u.lengths[1] / max(full.lengths[0]*full.lengths[1], math.SmallestNonzeroFloat64)
		full.variance, full.guess, full.bias, full.kurtosis = u.variance*share*share, u.spread()*share*share, u.bias, u.kurtosis
		u = full
	}
	for side, length := range u.lengths {
		if s.Modulation.Unit && length > 0 {
			u.lengths[side] = 1
		}
	}
	product := func(vf, vu float64) float64 { return u.mean*u.mean*vf + f.mean*f.mean*vu + vf*vu }
	return moments{
		kernel: f.kernel * u.kernel, mean: f.mean * u.mean, bias: f.bias + u.bias,
		variance: product(f.variance, u.variance), guess: product(f.spread(), u.spread()),
		kurtosis: max(f.kurtosis, u.kurtosis), lengths: [2]float64{f.lengths[0] * u.lengths[0], f.lengths[1] * u.lengths[1]},
	}
}
