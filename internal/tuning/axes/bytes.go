package axes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// toBytes rounds each axis to whole numbers, of which the greatest is [sketch.AxisLimit].
//
// The error of an axis counts by its product with the vectors, and those lie mostly along the first few axes. So an entry
// is rounded the other way where that takes more from the error along those than it adds elsewhere.
func toBytes(axes []float64, width int, variance []float64) [][]float64 {
	const leading, sweeps = 32, 3
	few := min(leading, len(variance)-1)
	elsewhere := max(variance[few], sketch.LeastSpread*sketch.LeastSpread)
	weighed := make([]float64, width*few) // for each entry, that of each leading axis, times the root of what its error costs more
	for k := range few {
		for j, v := range axes[k*width:][:width] {
			weighed[j*few+k] = v * math.Sqrt(max(0, variance[k]-elsewhere))
		}
	}
	rows := make([][]float64, len(variance))
	parallel.For(len(rows), func(k int) {
		axis, row, along := axes[k*width:][:width], make([]float64, width), make([]float64, few)
		scale := sketch.AxisLimit / floats.Norm(axis, math.Inf(1))
		for j, v := range axis {
			row[j] = math.Round(scale * v)
			floats.AddScaled(along, row[j]-scale*v, weighed[j*few:][:few])
		}
		for i := range sweeps * width {
			j := i % width
			w := weighed[j*few:][:few]
			slope, curvature := floats.Dot(along, w)+elsewhere*(row[j]-scale*axis[j]), floats.Dot(w, w)+elsewhere
			step := -math.Copysign(1, slope)
			if 2*math.Abs(slope) > curvature && math.Abs(row[j]+step) <= sketch.AxisLimit {
				row[j] += step
				floats.AddScaled(along, step, w)
			}
		}
		rows[k] = row
	})
	return rows
}
