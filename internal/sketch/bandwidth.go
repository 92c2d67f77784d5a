package sketch

// Bandwidth returns the key that sets how fast a kernel falls, and the value at which it
// falls noticeably over the given distance.
func Bandwidth(k Radial, distance float64) (key string, value float64) {
	s := VisitRadial(k, bandwidth(distance))
	return s.key, s.value
}

// bandwidth is a distance.
type bandwidth float64

type setting struct {
	key   string
	value float64
}

func (d bandwidth) Gaussian(Gaussian) setting { return setting{"gamma", float64(1 / (d * d))} }

func (d bandwidth) InverseMultiquadric(InverseMultiquadric) setting {
	return setting{"epsilon", float64(d * d)}
}

func (d bandwidth) RationalQuadratic(RationalQuadratic) setting { return setting{"sigma", float64(d)} }

func (d bandwidth) Matern12(Matern12) setting { return setting{"sigma", float64(d)} }

// WithUnitBandwidth returns a kernel of the same shape, whose [Bandwidth] is that for a distance of 1.
func WithUnitBandwidth(k Radial) Radial { return VisitRadial[Radial](k, unitBandwidth{}) }

type unitBandwidth struct{}

func (unitBandwidth) Gaussian(Gaussian) Radial { return Gaussian{1} }
func (unitBandwidth) Matern12(Matern12) Radial { return Matern12{1} }

func (unitBandwidth) InverseMultiquadric(k InverseMultiquadric) Radial {
	return InverseMultiquadric{1, k.Alpha}
}

func (unitBandwidth) RationalQuadratic(k RationalQuadratic) Radial {
	return RationalQuadratic{1, k.Alpha}
}
