package gram

import "github.com/sketchgen/sketchgen/internal/parallel"

// Products sets dst to xᵀy, row by row, on all cores. x has n columns, and y has k.
func (m *Multiplier[T]) Products(dst []float64, x Matrix[T], n int, y Matrix[T], k int) {
	clear(dst[:n*k])
	for first := 0; first < x.Rows; first += m.Depth() {
		m.left, m.right = m.pack(m.left, m.step(x, first), n, m.rows), m.pack(m.right, m.step(y, first), k, m.columns)
		parallel.For((k+m.columns-1)/m.columns, func(panel int) {
			j, tile := panel*m.columns, make([]T, m.rows*m.columns)
			for i := 0; i < n; i += m.rows {
				m.multiply(tile, m.left[i*m.depth:], m.right[j*m.depth:])
				for r := range min(m.rows, n-i) {
					sums := dst[(i+r)*k+j:][:min(m.columns, k-j)]
					for c, v := range tile[r*m.columns:][:len(sums)] {
						sums[c] += float64(v)
					}
				}
			}
		})
	}
}
