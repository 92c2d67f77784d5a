package draw

import "math"

// Rows returns the rows of a matrix, one on each call. The caller owns them.
type Rows = func() []float64

// SignRows returns rows of d signs.
func (s Stream) SignRows(d int) Rows { return func() []float64 { return s.Signs(d) } }

// ComplexSignRows returns rows of d complex signs.
func (s Stream) ComplexSignRows(d int) Rows { return func() []float64 { return s.ComplexSigns(d) } }

// PhaseRows returns rows of d phases.
func (s Stream) PhaseRows(d int) Rows { return func() []float64 { return s.Phases(d) } }

// NormalRows returns rows of d normal numbers.
func (s Stream) NormalRows(d int) Rows { return func() []float64 { return s.Normals(d) } }

// ComplexNormalRows returns rows of d complex normal numbers.
func (s Stream) ComplexNormalRows(d int) Rows { return func() []float64 { return s.ComplexNormals(d) } }

// OrthogonalRows returns normal rows, orthogonal within each run of d.
func (s Stream) OrthogonalRows(d int) Rows { return orthogonal(s.NormalRows(d), false) }

// UnitaryRows returns complex normal rows, orthogonal within each run of d.
func (s Stream) UnitaryRows(d int) Rows { return orthogonal(s.ComplexNormalRows(d), true) }

// orthogonal applies Gram–Schmidt, and gives each row back its length. For normal
// rows the directions are a Haar matrix, and the lengths are independent of it.
func orthogonal(next Rows, pairs bool) Rows {
	var basis [][]float64 // of the run so far, over the reals
	return func() []float64 {
		row := next()
		if len(basis) == len(row) {
			basis = nil
		}
		length := math.Sqrt(inner(row, row))
		for _, q := range basis {
			along := inner(row, q)
			for i, v := range q[:len(row)] {
				row[i] -= float64(along * v)
			}
		}
		rest := math.Sqrt(inner(row, row))
		unit := make([]float64, len(row))
		for i := range row {
			unit[i] = row[i] / rest
			row[i] = unit[i] * length
		}
		if basis = append(basis, unit); pairs { // and i times that
			turned := make([]float64, len(row))
			for i := 0; i < len(row); i += 2 {
				turned[i], turned[i+1] = -unit[i+1], unit[i]
			}
			basis = append(basis, turned)
		}
		return row
	}
}

// inner returns x·y, in four sums that need not wait for each other.
func inner(x, y []float64) float64 {
	var a, b, c, d float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		a, b, c, d = a+float64(x[0]*y[0]), b+float64(x[1]*y[1]), c+float64(x[2]*y[2]), d+float64(x[3]*y[3])
	}
	for i := range x {
		a += float64(x[i] * y[i])
	}
	return a + b + (c + d)
}
