package sketch

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// Kept returns the shares of the gamma law behind the scales, between which the cap leaves them.
func (s Fourier) Kept() (lo, hi float64) {
	if s.Cap == 0 {
		return 0, 1
	}
	kept := VisitRadial(s.Radial, keptShares{s.Cap})
	return kept[0], kept[1]
}

type keptShares struct{ cap float64 }

func (keptShares) Gaussian(Gaussian) [2]float64 { return [2]float64{0, 1} }

// Matern12 has T = 1/(4σ² g), so its large scales come from small g.
func (v keptShares) Matern12(k Matern12) [2]float64 {
	return [2]float64{draw.GammaShare(0.5, 1/(4*k.Sigma*k.Sigma*v.cap)), 1}
}

func (v keptShares) InverseMultiquadric(k InverseMultiquadric) [2]float64 {
	return [2]float64{0, draw.GammaShare(k.Alpha, v.cap*k.Epsilon)}
}

func (v keptShares) RationalQuadratic(k RationalQuadratic) [2]float64 {
	return [2]float64{0, draw.GammaShare(k.Alpha, v.cap*float64(2*k.Alpha*k.Sigma*k.Sigma))}
}

// capMiss returns the bias that the cap gives k(x,x), as a fraction of it. Other pairs have less.
func (s Fourier) capMiss() float64 {
	lo, hi := s.Kept()
	return 1 - (hi - lo)
}

func (s Fourier) capWarnings() []Warning {
	return warn("cap", when(s.capMiss() > swamping, fmt.Sprintf(
		"cap %g leaves out scales that make %.2g of k(x,x): use a larger one.", s.Cap, s.capMiss())))
}

// CapFits returns the complaint about a cap that leaves next to nothing, or "".
func (k Keys) CapFits() string {
	if k.Cap == 0 {
		return ""
	}
	return when(Fourier{Radial: k.kernel().(Radial), Cap: k.Cap}.capMiss() > 0.999,
		fmt.Sprintf("cap %g leaves out nearly all scales of the kernel: use a larger one", k.Cap))
}
