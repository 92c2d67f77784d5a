package draw

import "math"

// RotationRows returns the d rows of a uniformly random orthogonal matrix. The
// second pass of Gram–Schmidt removes what rounding left of the first.
func (s Stream) RotationRows(d int) Rows {
	next := orthogonal(s.OrthogonalRows(d), false)
	return func() []float64 {
		row := next()
		length := math.Sqrt(inner(row, row))
		for i := range row {
			row[i] /= length
		}
		return row
	}
}
