package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

type modulated struct{ sketch.Modulated }

func (methods) Modulated(s sketch.Modulated) method { return modulated{s} }

// split returns the batches of the radial kernel and of the polynomial: the first and the last vector of the rows.
func (s modulated) split(b batch) (radial, polynomial batch) {
	last := s.Input[len(s.Input)-1]
	return b.within(0, s.Input[0]), b.within(s.InputDim()-last, last)
}

// products returns the picked entries of each radial feature times each feature
// of the polynomial. A split one goes on with the input and a constant.
func (s modulated) products(b batch, pick []int) result {
	radial, b := s.split(b)
	p, x := s.Modulation.Polynomial, b.vector(s.Polynomial.Dims())
	width, sketchedWidth := s.Width(), s.Polynomial.Dims().Output
	var outer, sketched []int
	for _, j := range pick {
		outer = append(outer, j/width)
		if j%width < sketchedWidth {
			sketched = append(sketched, j%width)
		}
	}
	z := radial.featuresAt(s.Radial, outer)
	for r, u := range b.reseed("modulation").featuresAt(s.Polynomial, sketched) {
		shrink := rounded{re: 1}
		length := Norm([]float64{math.Sqrt(p.Gamma) * Norm(x.rows[r]), math.Sqrt(p.Coef0)})
		if s.Modulation.Unit && length > 0 {
			shrink = exactly(s.Precision, 4*float64(p.Degree), draw.Exp(-float64(p.Degree)*draw.Log(length)))[0]
		}
		for n, j := range pick {
			var v rounded
			switch i := j%width - sketchedWidth; {
			case i < 0:
				v, u = u[0], u[1:]
			case i < x.dim:
				v = exactly(s.Precision, 6, x.at(r, i))[0].times(rounded{re: math.Sqrt(2*p.Gamma) * math.Sqrt(p.Coef0)})
			default:
				v = exactly(s.Precision, 1, p.Coef0)[0]
			}
			z[r][n] = v.times(shrink).times(z[r][n])
		}
	}
	return z
}

// moments multiplies two independent estimates, f of the radial kernel and u of the
// polynomial. The variance is u² V_f + f² V_u + V_f V_u.
func (s modulated) moments(b batch) Moments {
	radial, b := s.split(b)
	f, u := methodOf(s.Radial).moments(radial), methodOf(s.Polynomial).moments(b)
	if s.Split { // The exact terms add to the mean, and nothing to the variance.
		full := b.pairs(s.Shape, s.Modulation.Polynomial).moments(0, u.Kurtosis)
		share := u.Lengths[0] * u.Lengths[1] / max(full.Lengths[0]*full.Lengths[1], math.SmallestNonzeroFloat64)
		full.Variance, full.guess, full.Bias = u.Variance*share*share, u.RoughVariance()*share*share, u.Bias
		u = full
	}
	for side, length := range u.Lengths {
		if s.Modulation.Unit && length > 0 {
			u.Lengths[side] = 1
		}
	}
	product := func(vf, vu float64) float64 { return u.Mean*u.Mean*vf + f.Mean*f.Mean*vu + vf*vu }
	return Moments{
		Kernel: f.Kernel * u.Kernel, Mean: f.Mean * u.Mean, Bias: f.Bias + u.Bias,
		Variance: product(f.Variance, u.Variance), guess: product(f.RoughVariance(), u.RoughVariance()),
		Kurtosis: max(f.Kurtosis, u.Kurtosis),
		Lengths:  [2]float64{f.Lengths[0] * u.Lengths[0], f.Lengths[1] * u.Lengths[1]},
	}
}

func (s modulated) worstError() float64 { return chainError(s.Parts()) }

func (s modulated) effort(q request) effort { return q.ofParts(s.Modulated) }

func (s modulated) tableEntries(inputs int) float64 { return entriesOfParts(s.Modulated, inputs) }

// affordable implements [chooser], by pairing features that each part can afford.
func (s modulated) affordable(b batch, most int, time float64) (pick []int) {
	radial, b := s.split(b)
	width := s.Width()
	outer := radial.affordableFeatures(s.Radial, most, time/2)
	inner := b.reseed("modulation").affordableFeatures(s.Polynomial, most, time/2)
	if s.Split { // the last input, and the constant
		inner = append(inner, width-2, width-1)
	}
	for n := 0; n < max(len(outer), len(inner)) && len(outer) > 0 && len(inner) > 0; n++ {
		pick = append(pick, outer[n%len(outer)]*width+inner[n%len(inner)])
	}
	return ascending(pick)
}
