package tiles

import (
	"gonum.org/v1/gonum/floats"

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

// Tile returns that in row i and column j of tiles, for i ≤ j.
func (s *Symmetric) Tile(i, j int) Tile[float64] { return s.tiles[j*(j+1)/2+i] }

// Diagonal returns the place of entry (i, i).
func (s *Symmetric) Diagonal(i int) *float64 { return &s.Tile(i/Side, i/Side)[i%Side*(Side+1)] }

// At returns entry (i, j).
func (s *Symmetric) At(i, j int) float64 {
	i, j = min(i, j), max(i, j)
	return s.Tile(i/Side, j/Side)[i%Side*Side+j%Side]
}

// EachTile visits them on all cores.
func (s *Symmetric) EachTile(visit func(i, j int, t Tile[float64])) {
	n := Count(s.N)
	parallel.For(n, func(k int) {
		j := n - 1 - k // The longest go first.
		for i := range j + 1 {
			visit(i, j, s.Tile(i, j))
		}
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

// SetSum sets s to a + factor × b.
func (s *Symmetric) SetSum(a *Symmetric, factor float64, b *Symmetric) {
	s.EachTile(func(i, j int, t Tile[float64]) { floats.AddScaledTo(t, a.Tile(i, j), factor, b.Tile(i, j)) })
}

// Clone returns a copy.
func (s *Symmetric) Clone() *Symmetric {
	c := NewSymmetric(s.N)
	c.EachTile(func(i, j int, t Tile[float64]) { copy(t, s.Tile(i, j)) })
	return c
}
