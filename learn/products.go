package learn

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data/gram"
)

// A multiplier adds the products of blocks of centred rows to a spread.
//
// Products in float32 take half the time, but erase any direction whose variance is
// under a millionth of the largest, as when a column of incomes is sketched with
// one of fractions. So they are used only for many float32 features, and only
// while the rows show no such directions.
type multiplier[T Float] struct {
	narrow gram.Multiplier[T]
	wide   gram.Multiplier[float64]
	block  []float64

	checked   float64 // the squared length of the last block that was examined
	needsWide bool    // one was found unfit for float32
	rounded   bool    // some products were in float32
}

// fewFeatures is the number up to which float64 costs too little to avoid.
const fewFeatures = 1024

// blockRows returns how many rows a block should have. One more joins them.
func (m *multiplier[T]) blockRows() int { return m.narrow.Depth() - 1 }

// add adds (z − origin − mean)ᵀ(z − origin − mean) and extraᵀextra to spread. It may overwrite z.
func (m *multiplier[T]) add(spread *mat.SymDense, z []T, origin, mean, extra []float64) {
	d := len(mean)
	n := len(z) / d
	m.block = slices.Grow(m.block[:0], len(z)+d)[:len(z)+d]
	var squares float64
	for r := range n {
		centred := m.block[r*d:][:d]
		for i, v := range z[r*d:][:d] {
			centred[i] = float64(v) - origin[i] - mean[i]
		}
		squares += floats.Dot(centred, centred)
	}
	copy(m.block[len(z):], extra)
	squares += floats.Dot(extra, extra)

	narrow := isSingle[T]() && d > fewFeatures && n == m.blockRows() && !m.needsWide
	if narrow && !(squares < 16*m.checked) { // the first block, or one unlike those before
		m.checked, m.needsWide = squares, !suitsFloat32(m.block, n-1, d, squares)
	}
	if !narrow || m.needsWide {
		m.wide.Add(spread.RawSymmetric(), 1, gram.Matrix[float64]{Data: m.block, Rows: n + 1, RowStride: d, ColumnStride: 1})
		return
	}
	z = slices.Grow(z, d)[:len(m.block)]
	for i, v := range m.block {
		z[i] = T(v)
	}
	m.rounded = true
	m.narrow.Add(spread.RawSymmetric(), 1, gram.Matrix[T]{Data: z, Rows: n + 1, RowStride: d, ColumnStride: 1})
}

// suitsFloat32 reports whether the products of n rows are well within the range of
// float32, and each row stands clear of the span of the others. squares is that of their whole block.
func suitsFloat32(rows []float64, n, features int, squares float64) bool {
	if squares < 1e-20 || squares > 1e30 {
		return false
	}
	products := mat.NewSymDense(n, nil).RawSymmetric()
	new(gram.Multiplier[float64]).Add(products, 1, gram.Matrix[float64]{Data: rows, Rows: features, RowStride: 1, ColumnStride: features})
	// A few repeated rows are no sign of weak directions, so each pivot is propped up, and the weak ones counted.
	weak, count := 1e-4*squares/float64(n), 0
	for i := range n {
		products.Data[i*n+i] += weak / 100
	}
	u, ok := gram.Cholesky(products, func(int) float64 { return 0 })
	for i := 0; ok && i < n; i++ {
		if u.Data[i*n+i]*u.Data[i*n+i] < weak {
			count++
		}
	}
	return ok && count < n/10
}
