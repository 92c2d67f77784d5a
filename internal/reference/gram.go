package reference

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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

// innerProducts returns the inner products of all pairs of rows, in the upper triangle.
func innerProducts(rows []Row) []float64 {
	const band = 16 // rows, which stay in the cache while the others pass
	n := len(rows)
	products := make([]float64, n*n)
	parallel((n+band-1)/band, func(b int) {
		for j := b * band; j < n; j++ {
			for i := b * band; i < min((b+1)*band, j+1); i++ {
				products[i*n+j] = rows[i].dot(rows[j])
			}
		}
	})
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
