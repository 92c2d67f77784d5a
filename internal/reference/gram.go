package reference

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data/gram"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Gram returns the exact kernel between all of one or more rows of the given shape.
// It works from their inner products.
func Gram(s sketch.Shape, k sketch.Kernel, rows []Row) *mat.SymDense {
	n := len(rows)
	var kernel []float64 // Only its upper triangle is ever touched.
	start := 0
	for vector, length := range s.Input {
		parts := make([]Row, n)
		for i, row := range rows {
			parts[i] = row.part(start, start+length)
			size := Norm(parts[i].Value)
			if s.Normalize && size > 0 {
				floats.Scale(1/size, parts[i].Value)
			}
		}
		factor, squares := innerProducts(parts), make([]float64, n)
		for i := range squares {
			squares[i] = factor[i*n+i]
		}
		of := sketch.VisitKernel[ofProducts](k, kernels{vector, len(s.Input)})
		parallel(n, func(i int) {
			for j := i; j < n; j++ {
				factor[i*n+j] = of(factor[i*n+j], squares[i], squares[j])
			}
			if kernel != nil {
				floats.Mul(factor[i*n+i:(i+1)*n], kernel[i*n+i:(i+1)*n])
			}
		})
		kernel, start = factor, start+length
	}
	return mat.NewSymDense(n, kernel)
}

// innerProducts returns the upper triangle of those of all pairs of rows.
func innerProducts(rows []Row) []float64 {
	n := len(rows)
	products := make([]float64, n*n)
	if n < 100 || rows[0].Index != nil {
		parallel(n, func(i int) {
			for j := i; j < n; j++ {
				products[i*n+j] = rows[i].dot(rows[j])
			}
		})
		return products
	}
	var m gram.Multiplier[float64]
	d, band := len(rows[0].Value), make([]float64, n*m.Depth())
	for first := 0; first < d; first += m.Depth() {
		for i, row := range rows {
			copy(band[i*m.Depth():][:m.Depth()], row.Value[first:])
		}
		m.Add(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: products}, 1,
			gram.Matrix[float64]{Data: band, Rows: min(m.Depth(), d-first), RowStride: 1, ColumnStride: m.Depth()})
	}
	return products
}

// part returns a copy of the inputs from lo up to hi.
func (r Row) part(lo, hi int) Row {
	if r.Index != nil {
		lo, _ = slices.BinarySearch(r.Index, int32(lo))
		hi, _ = slices.BinarySearch(r.Index, int32(hi))
		r.Index = r.Index[lo:hi]
	}
	return Row{r.Index, slices.Clone(r.Value[lo:hi])}
}

func (r Row) dot(other Row) (sum float64) {
	if r.Index == nil {
		return floats.Dot(r.Value, other.Value)
	}
	for i, j := 0, 0; i < len(r.Index) && j < len(other.Index); {
		switch {
		case r.Index[i] < other.Index[j]:
			i++
		case r.Index[i] > other.Index[j]:
			j++
		default:
			sum += float64(r.Value[i] * other.Value[j])
			i, j = i+1, j+1
		}
	}
	return sum
}
