package linalg

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/parallel"
)

// Symmetric is a symmetric matrix. It has the tiles on and above its diagonal, padded with zeros.
type Symmetric struct {
	N     int
	tiles []Tile[float64] // column by column
}

// NewSymmetric returns n rows of zeros.
func NewSymmetric(n int) *Symmetric {
	return &Symmetric{n, New[float64](Count(n) * (Count(n) + 1) / 2)}
}

// Tile returns the tile in row i and column j of tiles, for i ≤ j.
func (s *Symmetric) Tile(i, j int) Tile[float64] { return s.tiles[j*(j+1)/2+i] }

// Diagonal returns the place of entry (i, i).
func (s *Symmetric) Diagonal(i int) *float64 { return &s.Tile(i/Side, i/Side)[i%Side*(Side+1)] }

// Diagonals returns a copy of the diagonal.
func (s *Symmetric) Diagonals() []float64 {
	all := make([]float64, s.N)
	for i := range all {
		all[i] = *s.Diagonal(i)
	}
	return all
}

// Row returns the runs of row i, from the diagonal on.
func (s *Symmetric) Row(i int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		for j := i / Side; j < Count(s.N); j++ {
			if !yield(s.Tile(i/Side, j).Row(i % Side)[max(0, i-j*Side):min(Side, s.N-j*Side)]) {
				return
			}
		}
	}
}

// At returns entry (i, j).
func (s *Symmetric) At(i, j int) float64 {
	i, j = min(i, j), max(i, j)
	return s.Tile(i/Side, j/Side)[i%Side*Side+j%Side]
}

// EachTile visits the tiles on all cores.
func (s *Symmetric) EachTile(visit func(i, j int, t Tile[float64])) {
	parallel.For(len(s.tiles), func(k int) {
		j := int(math.Sqrt(float64(8*k+1))-1) / 2
		visit(k-j*(j+1)/2, j, s.tiles[k])
	})
}

// EachRun visits the parts of rows that the tiles hold, without their padding. A run starts at entry (i, j).
func (s *Symmetric) EachRun(visit func(i, j int, run []float64)) {
	s.EachTile(func(i, j int, t Tile[float64]) {
		for r := range min(Side, s.N-i*Side) {
			visit(i*Side+r, j*Side, t.Row(r)[:min(Side, s.N-j*Side)])
		}
	})
}

// AddScaled adds a multiple of another matrix.
func (s *Symmetric) AddScaled(factor float64, other *Symmetric) {
	s.EachTile(func(i, j int, t Tile[float64]) { floats.AddScaled(t, factor, other.Tile(i, j)) })
}

// AddOuter adds a multiple of abᵀ to the entries that s holds. That matrix must be symmetric, by itself or with the next.
func (s *Symmetric) AddOuter(factor float64, a, b []float64) {
	s.EachRun(func(i, j int, run []float64) { floats.AddScaled(run, factor*a[i], b[j:][:len(run)]) })
}

// AddDiagonal adds a multiple of the identity matrix.
func (s *Symmetric) AddDiagonal(factor float64) {
	for i := range s.N {
		*s.Diagonal(i) += factor
	}
}

// Set makes s a copy of another matrix of its size, and returns s.
func (s *Symmetric) Set(other *Symmetric) *Symmetric {
	s.EachTile(func(i, j int, t Tile[float64]) { copy(t, other.Tile(i, j)) })
	return s
}

// Clone returns a copy.
func (s *Symmetric) Clone() *Symmetric { return NewSymmetric(s.N).Set(s) }

// FromGonum returns a copy of a matrix of that library.
func FromGonum(m mat.Symmetric) *Symmetric {
	s := NewSymmetric(m.SymmetricDim())
	s.EachRun(func(i, j int, run []float64) {
		for k := range run {
			run[k] = m.At(i, j+k)
		}
	})
	return s
}

// AddTo adds a multiple of s to a matrix of gonum.
func (s *Symmetric) AddTo(dst *mat.SymDense, factor float64) {
	raw := dst.RawSymmetric()
	s.EachRun(func(i, j int, run []float64) { floats.AddScaled(raw.Data[i*raw.Stride+j:][:len(run)], factor, run) })
}
