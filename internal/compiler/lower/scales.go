package lower

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A scaleLaw is how a radial kernel k(0) E exp(−T ‖x − y‖²) has its scales T distributed.
type scaleLaw struct {
	amplitude   float64 // √k(0)
	typical     float64 // about the middle of the distribution of √(2T)
	shape, rate float64 // of the gamma distribution of T, if it has one
	base        float64 // the shape of the gamma distribution that T comes from
	// draw returns √(2T) for each frequency.
	draw func() helper.Floats
}

// scaleLaws is the visitor that finds the scaleLaw of a sketch.
type scaleLaws struct {
	*builder
	sketch.Fourier
}

func (l scaleLaws) Gaussian(k sketch.Gaussian) scaleLaw {
	scale := math.Sqrt(2 * k.Gamma)
	return scaleLaw{amplitude: 1, typical: scale, draw: func() helper.Floats { return helper.Repeat(l.Products(), scale) }}
}

func (l scaleLaws) InverseMultiquadric(k sketch.InverseMultiquadric) scaleLaw {
	return l.gamma(draw.Exp(-k.Alpha/2*draw.Log(k.Epsilon)), k.Alpha, k.Epsilon)
}

func (l scaleLaws) RationalQuadratic(k sketch.RationalQuadratic) scaleLaw {
	return l.gamma(1, k.Alpha, float64(2*k.Alpha*k.Sigma*k.Sigma))
}

// Matern12 has √(2T) = 1/(σ|Z|) for a normal Z. Z²/2 has a gamma distribution of shape 1/2.
func (l scaleLaws) Matern12(k sketch.Matern12) scaleLaw {
	return scaleLaw{amplitude: 1, typical: 1 / k.Sigma, base: 0.5, draw: func() helper.Floats {
		if l.Scales == sketch.Random && l.Cap == 0 {
			return helper.Inverses(k.Sigma, l.stream("scales").Normals(l.Products()))
		}
		return helper.Inverses(k.Sigma, helper.Roots(2, l.gammas(0.5)))
	}}
}

func (l scaleLaws) gamma(amplitude, shape, rate float64) scaleLaw {
	return scaleLaw{
		amplitude: amplitude, typical: math.Sqrt(2*shape) / math.Sqrt(rate), shape: shape, rate: rate, base: shape,
		draw: func() helper.Floats { return helper.Roots(2/(rate+l.Eta), l.gammas(shape)) },
	}
}

// gammas returns a number for each frequency, from the gamma distribution of rate 1, or from what a cap keeps of it.
func (l scaleLaws) gammas(shape float64) helper.Floats {
	var units helper.Floats
	switch m := l.Products(); l.Scales {
	case sketch.Random, sketch.Importance:
		if units = l.stream("scales").Units(m); l.Cap == 0 {
			return l.stream("scales").Gammas(m, shape)
		}
	case sketch.QMC:
		units = l.stream("scales").ShiftedGrid(m)
	case sketch.Quadrature:
		units = helper.Grid(m, 0.5)
	case sketch.Exponential:
		return helper.ExponentialNodes(m, shape)
	default:
		panic(fmt.Sprintf("lower: scales %q are not drawn", l.Scales))
	}
	lo, hi := l.Kept()
	return helper.GammaQuantilesWithin(shape, lo, hi, units)
}
