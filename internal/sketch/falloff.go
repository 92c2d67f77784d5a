package sketch

import "github.com/sketchgen/sketchgen/internal/draw"

// A Falloff writes a radial kernel as Peak × exp(−Rate × f(Stretch × r)), for the squared distance r.
// f(t) is √t, or log(1 + t), or else t.
type Falloff struct {
	Peak, Rate, Stretch float64
	Root, Log           bool
}

// FalloffOf returns that of a kernel, with the same bits on every GOARCH.
func FalloffOf(k Radial) Falloff { return VisitRadial[Falloff](k, falloffs{}) }

type falloffs struct{}

func (falloffs) Gaussian(k Gaussian) Falloff { return Falloff{Peak: 1, Rate: k.Gamma, Stretch: 1} }

func (falloffs) Matern12(k Matern12) Falloff {
	return Falloff{Peak: 1, Rate: 1 / k.Sigma, Stretch: 1, Root: true}
}

func (falloffs) InverseMultiquadric(k InverseMultiquadric) Falloff {
	return Falloff{Peak: draw.Exp(-k.Alpha * draw.Log(k.Epsilon)), Rate: k.Alpha, Stretch: 1 / k.Epsilon, Log: true}
}

func (falloffs) RationalQuadratic(k RationalQuadratic) Falloff {
	return Falloff{Peak: 1, Rate: k.Alpha, Stretch: 0.5 / k.Alpha / k.Sigma / k.Sigma, Log: true}
}

// FactorsOf writes a polynomial, a radial kernel or their product as such a product. A kernel
// with no polynomial has the degree 0, and one with no radial factor a nil Radial.
func FactorsOf(k Kernel) Modulation {
	factors, _ := k.(Modulation)
	factors.Radial, _ = RadialOf(k)
	if p, ok := k.(Polynomial); ok {
		factors.Polynomial = p
	}
	return factors
}
