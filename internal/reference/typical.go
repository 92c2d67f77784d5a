package reference

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// TypicalNorm returns a length of input at which the kernel is neither flat nor
// zero, and the features are as near to unit length as the sketch lets them be.
func TypicalNorm(s sketch.Sketch) float64 {
	if s.Dims().Normalize {
		return 1
	}
	return sketch.VisitKernel[float64](s.Kernel(), typicalNorm{s})
}

type typicalNorm struct{ of sketch.Sketch }

func (v typicalNorm) Polynomial(k sketch.Polynomial) float64 {
	length := math.Sqrt(max(1-k.Coef0, k.Coef0/float64(k.Degree))) / math.Sqrt(k.Gamma)
	return min(length, FormatOf(v.of.Dims().Precision).Largest/0x1p20)
}

func (typicalNorm) Angular(sketch.Angular) float64       { return 1 }
func (typicalNorm) NTK(sketch.NTK) float64               { return 1 }
func (typicalNorm) Arccos(sketch.Arccos) float64         { return 1 }
func (typicalNorm) DotProduct(sketch.DotProduct) float64 { return 1 }

func (v typicalNorm) Gaussian(k sketch.Gaussian) float64                       { return v.radial(k) }
func (v typicalNorm) InverseMultiquadric(k sketch.InverseMultiquadric) float64 { return v.radial(k) }
func (v typicalNorm) RationalQuadratic(k sketch.RationalQuadratic) float64     { return v.radial(k) }
func (v typicalNorm) Matern12(k sketch.Matern12) float64                       { return v.radial(k) }
func (v typicalNorm) Modulation(k sketch.Modulation) float64                   { return v.radial(k.Radial) }

func (v typicalNorm) radial(k sketch.Radial) float64 {
	if hasExponentials(v.of) { // Their variance grows fast with the length.
		return mixtureOf(k).bandwidth / 16
	}
	return mixtureOf(k).bandwidth / 2
}

// hasExponentials reports whether s or a part of it has positive features.
func hasExponentials(s sketch.Sketch) bool {
	features, _ := s.(sketch.Fourier)
	return features.Features == sketch.Positive ||
		slices.ContainsFunc(s.Parts(), func(part sketch.Part) bool { return hasExponentials(part.Sketch) })
}
