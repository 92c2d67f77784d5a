package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/spec"
)

// Gram returns the exact kernel between all of one or more rows. It works from
// their inner products, and is far quicker than [Kernel] on each pair.
func Gram(s spec.Spec, rows []Row) *mat.SymDense {
	n := len(rows)
	gram := mat.NewSymDense(n, slices.Repeat([]float64{1}, n*n))
	start := 0
	for _, length := range s.Input {
		parts, squares := make([]Row, n), make([]float64, n)
		for i, row := range rows {
			parts[i] = row.part(start, start+length)
			if size := norm(parts[i].Value); s.Normalize && size > 0 {
				floats.Scale(1/size, parts[i].Value)
			}
			squares[i] = parts[i].dot(parts[i])
		}
		parallel(n, func(i int) {
			for j := i; j < n; j++ {
				gram.SetSym(i, j, gram.At(i, j)*ofProducts(s, parts[i].dot(parts[j]), squares[i], squares[j]))
			}
		})
		start += length
	}
	return gram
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
			sum += r.Value[i] * other.Value[j]
			i, j = i+1, j+1
		}
	}
	return sum
}

// ofProducts returns the kernel of one input vector from x·y, x·x and y·y.
func ofProducts(s spec.Spec, xy, xx, yy float64) float64 {
	switch {
	case s.Kernel == spec.Polynomial:
		return math.Pow(s.Gamma*xy+s.Coef0, float64(s.Degree/len(s.Input)))
	case s.Kernel.IsRadial():
		k := peak(s) * profile(s, max(0, xx+yy-2*xy))
		if m := s.Modulation; m != nil {
			k *= ofProducts(*m, xy, xx, yy)
			if m.Unit && k != 0 {
				k /= math.Sqrt(ofProducts(*m, xx, xx, xx)) * math.Sqrt(ofProducts(*m, yy, yy, yy))
			}
		}
		return k
	}
	// The same lengths and angle, in a plane.
	x, y := []float64{math.Sqrt(xx), 0}, []float64{0, math.Sqrt(yy)}
	if xx > 0 {
		y = []float64{xy / x[0], math.Sqrt(max(0, yy-xy*(xy/xx)))}
	}
	if s.Kernel == spec.Angular {
		return 1 - 2*angle(x, y)/math.Pi
	}
	return seriesKernel(s, x, y)
}
