package verify

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/spec"
)

// A lifted holds one input vector of several rows as (√γ x, √c), whose plain
// inner product is the base of a polynomial kernel; for others, as it is. It keeps only the columns in which
// some row is not zero, and the first.
type lifted struct {
	dim     int // with the constant
	columns []int
	rows    [][]float64
	im      [][]float64 // imaginary parts, if it is the result of another sketch
	part    bool        // see batch
}

// lift returns the input of each factor. The rows have their values at index,
// which ascends; nil stands for every input.
func lift(s spec.Spec, index []int32, rows ...[]float64) []lifted {
	width, column := s.InputDim(), func(k int) int { return k }
	if index != nil {
		width, column = len(index), func(k int) int { return int(index[k]) }
	}
	if slices.ContainsFunc(rows, func(x []float64) bool { return len(x) != width }) || !slices.IsSorted(index) {
		panic("verify: a vector does not have the spec's input length, or its indices do not ascend")
	}
	var vectors []lifted
	k, start := 0, 0
	for _, n := range s.Input {
		l := lifted{dim: n, rows: make([][]float64, len(rows))}
		room := min(n, width-k, 1<<16) + 1
		for r := range rows {
			l.rows[r] = make([]float64, 0, room)
		}
		for l.columns = make([]int, 0, room); k < width && column(k) < start+n; k++ {
			if len(l.columns) == 0 || slices.ContainsFunc(rows, func(x []float64) bool { return x[k] != 0 }) {
				l.columns = append(l.columns, column(k)-start)
				for r, x := range rows {
					l.rows[r] = append(l.rows[r], x[k])
				}
			}
		}
		l.scale(s)
		vectors, start = append(vectors, l), start+n
	}
	return slices.Repeat(vectors, max(1, s.Degree/len(vectors)))
}

func (l *lifted) scale(s spec.Spec) {
	for r, x := range l.rows {
		if s.Normalize {
			length := cmp.Or(norm(x), 1)
			for i := range x {
				x[i] /= length
			}
		}
		if s.Kernel == spec.Polynomial {
			floats.Scale(math.Sqrt(s.Gamma), x)
		}
		if s.Coef0 > 0 {
			l.rows[r] = append(x, math.Sqrt(s.Coef0))
		}
	}
	if s.Coef0 > 0 {
		l.columns, l.dim = append(l.columns, l.dim), l.dim+1
	}
}

// at returns one entry of row r.
func (l lifted) at(r, column int) float64 {
	k, found := slices.BinarySearch(l.columns, column)
	if !found {
		return 0
	}
	return l.rows[r][k]
}

// signal returns row r with its zeros, and more of them up to the length n.
func (l lifted) signal(r, n int) signal {
	z := signal{make([]float64, n), make([]float64, n)}
	for k, column := range l.columns {
		if z.re[column] = l.rows[r][k]; l.im != nil {
			z.im[column] = l.im[r][k]
		}
	}
	return z
}
