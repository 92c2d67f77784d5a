package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Spherical sets dst to pairs of Fourier features, whose frequencies have their lengths from a spectrum.
func (b node) Spherical(s sketch.Spherical) sinks {
	m := s.Products()
	return sketch.VisitDirections(s.Directions, fourier{
		node: b, s: sketch.Fourier{Shape: s.Shape, Features: sketch.Pair}, x: b.xs[0], unit: 1 / (2 * math.Pi), shifts: helper.None,
		law:      scaleLaw{draw: func() helper.Floats { return helper.Picked(helper.Spectrum, b.stream("scales").Units(m)) }},
		function: stage.Function{Kind: stage.SinCos, Gap: m, Scale: math.Sqrt(s.Spectrum.Total() / float64(m))},
	})
}
