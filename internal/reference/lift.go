package reference

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A lifted holds one input vector of several rows: as (√γ x, √c) for a polynomial kernel,
// whose base is then a plain inner product, and otherwise as it is. It keeps only the
// columns in which some row is not zero, and the first.
type lifted struct {
	dim     int // with the constant
	columns []int
	rows    [][]float64
	im      [][]float64 // imaginary parts, if it is the result of another sketch
}

// vectors returns each vector of the rows, at unit length if the shape or the batch says so.
func (b batch) vectors(s sketch.Shape) []lifted {
	width, column := s.InputDim(), func(k int) int { return k }
	if b.index != nil {
		width, column = len(b.index), func(k int) int { return int(b.index[k]) }
	}
	if slices.ContainsFunc(b.rows, func(x []float64) bool { return len(x) != width }) || !slices.IsSorted(b.index) {
		panic("verify: a vector does not have the spec's input length, or its indices do not ascend")
	}
	var vectors []lifted
	k, start := 0, 0
	for _, n := range s.Input {
		l := lifted{dim: n, rows: make([][]float64, len(b.rows))}
		room := min(n, width-k, 1<<16) + 1
		for r := range b.rows {
			l.rows[r] = make([]float64, 0, room)
		}
		for l.columns = make([]int, 0, room); k < width && column(k) < start+n; k++ {
			if len(l.columns) == 0 || slices.ContainsFunc(b.rows, func(x []float64) bool { return x[k] != 0 }) {
				l.columns = append(l.columns, column(k)-start)
				for r, x := range b.rows {
					l.rows[r] = append(l.rows[r], x[k])
				}
			}
		}
		if s.Normalize || b.unit {
			l.normalize()
		}
		vectors, start = append(vectors, l), start+n
	}
	return vectors
}

// vector returns the only vector of the rows.
func (b batch) vector(s sketch.Shape) lifted { return b.vectors(s)[0] }

// factors returns the input of each factor of a polynomial.
func (b batch) factors(s sketch.Shape, p sketch.Polynomial) []lifted {
	if b.given != nil {
		return b.given
	}
	vectors := b.vectors(s)
	for i := range vectors {
		vectors[i].lift(p)
	}
	return slices.Repeat(vectors, p.Degree/len(vectors))
}

func (l lifted) normalize() {
	for _, x := range l.rows {
		length := cmp.Or(Norm(x), 1)
		for i := range x {
			x[i] /= length
		}
	}
}

// lift turns each x into (√γ x, √c).
func (l *lifted) lift(p sketch.Polynomial) {
	for r, x := range l.rows {
		floats.Scale(math.Sqrt(p.Gamma), x)
		if p.Coef0 > 0 {
			l.rows[r] = append(x, math.Sqrt(p.Coef0))
		}
	}
	if p.Coef0 > 0 {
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
		z.re[column] = l.rows[r][k]
		if l.im != nil {
			z.im[column] = l.im[r][k]
		}
	}
	return z
}
