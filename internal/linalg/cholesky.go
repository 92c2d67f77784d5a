package linalg

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/parallel"
)

// A Factor is an upper triangular U, for the matrix UᵀU. Its methods overwrite the vectors
// that they are given. A nil factor is the identity matrix.
type Factor struct {
	u        *Symmetric
	inverses []Tile[float64] // of the tiles on the diagonal
}

// ErrIndefinite is the error for a matrix that has no Cholesky factor.
var ErrIndefinite = errors.New("the matrix is not positive definite")

// Cholesky factors s in its own memory.
func Cholesky(ctx context.Context, s *Symmetric) (*Factor, error) {
	n := Count(s.N)
	f, spare := &Factor{s, New[float64](n)}, New[float64](n)
	for i := range n {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		definite := false
		parallel.For(n-i, func(step int) {
			t := s.Tile(i, i+step)
			for k := range i {
				t.SubtractCross(s.Tile(k, i), s.Tile(k, i+step))
			}
			if step == 0 {
				definite = factorTile(t, f.inverses[i], min(Side, s.N-i*Side))
			}
		})
		if !definite {
			return nil, ErrIndefinite
		}
		parallel.For(n-i-1, func(step int) {
			t := s.Tile(i, i+1+step)
			copy(spare[step], t)
			clear(t)
			t.AddCross(f.inverses[i], spare[step])
		})
	}
	return f, nil
}

// factorTile overwrites the first n rows and columns of t with their factor, and sets a tile of zeros to the inverse of that.
func factorTile(t, inverse Tile[float64], n int) (definite bool) {
	for i := range n {
		row := t.Row(i)[:n]
		clear(row[:i])
		for k := range i {
			floats.AddScaled(row[i:], -t[k*Side+i], t.Row(k)[i:n])
		}
		if !(row[i] > 0) || math.IsInf(row[i], 0) {
			return false
		}
		floats.Scale(1/math.Sqrt(row[i]), row[i:])
	}
	for i := n - 1; i >= 0; i-- {
		row := inverse.Row(i)[:n]
		row[i] = 1
		for k := i + 1; k < n; k++ {
			floats.AddScaled(row[k:], -t[i*Side+k], inverse.Row(k)[k:n])
		}
		floats.Scale(1/t[i*Side+i], row[i:])
	}
	return true
}

// Pivot returns entry (i, i) of U.
func (f *Factor) Pivot(i int) float64 { return *f.u.Diagonal(i) }

// Exceeds reports whether the square of each pivot i is above least(i).
func (f *Factor) Exceeds(least func(i int) float64) bool {
	for i := range f.u.N {
		if !(f.Pivot(i)*f.Pivot(i) > least(i)) {
			return false
		}
	}
	return true
}

// WeakPivots returns how many pivots have a square that is not above a limit.
func (f *Factor) WeakPivots(limit float64) (count int) {
	for i := range f.u.N {
		if !(f.Pivot(i)*f.Pivot(i) > limit) {
			count++
		}
	}
	return count
}

// Solve sets each v to (UᵀU)⁻¹v.
func (f *Factor) Solve(vectors ...[]float64) {
	f.DivideTransposed(vectors...)
	f.Divide(vectors...)
}

// LeastEigenvalue estimates the least eigenvalue of UᵀU from above, by inverse iteration.
func (f *Factor) LeastEigenvalue() float64 {
	v := make([]float64, f.u.N)
	for i := range v {
		v[i] = math.Sin(float64(i*i + 1))
	}
	for range 4 {
		floats.Scale(1/floats.Norm(v, 2), v)
		f.Solve(v)
	}
	return 1 / floats.Norm(v, 2)
}

// onTiles has work change padded copies of some vectors, and takes the results back.
func (f *Factor) onTiles(vectors Vectors, work func(padded Vectors)) {
	if f == nil || len(vectors) == 0 {
		return
	}
	padded := Padded[float64](vectors)
	work(padded)
	for k, v := range vectors {
		copy(v, padded[k])
	}
}

// DivideTransposed sets each v to U⁻ᵀv.
func (f *Factor) DivideTransposed(vectors ...[]float64) {
	f.onTiles(vectors, func(vectors Vectors) {
		for i, inverse := range f.inverses {
			negated := substitute(vectors, i, inverse.AddTransposedTimes)
			parallel.For(len(f.inverses)-i-1, func(step int) {
				for k, v := range vectors {
					f.u.Tile(i, i+1+step).AddTransposedTimes(v[(i+1+step)*Side:], negated[k])
				}
			})
		}
	})
}

// Divide sets each v to U⁻¹v.
func (f *Factor) Divide(vectors ...[]float64) {
	f.onTiles(vectors, func(vectors Vectors) {
		for j, inverse := range slices.Backward(f.inverses) {
			negated := substitute(vectors, j, inverse.AddTimes)
			parallel.For(j, func(i int) {
				for k, v := range vectors {
					f.u.Tile(i, j).AddTimes(v[i*Side:], negated[k])
				}
			})
		}
	})
}

// DivideRows sets a batch Z to ZU⁻¹.
func (f *Factor) DivideRows(z *Batch[float64]) {
	parallel.For(len(z.Blocks), func(b int) { f.divideBlock(z.Blocks[b]) })
}

func (f *Factor) divideBlock(z []Tile[float64]) {
	rest := New[float64](1)[0]
	for j, tile := range z {
		clear(rest)
		for i := range j {
			rest.AddProduct(z[i], f.u.Tile(i, j))
		}
		floats.SubTo(rest, tile, rest)
		clear(tile)
		tile.AddProduct(rest, f.inverses[j])
	}
}

// substitute multiplies part i of each vector by a tile, and returns the negatives of the results.
func substitute(vectors [][]float64, i int, addTimes func(sums, x []float64)) (negated [][]float64) {
	for _, v := range vectors {
		part, result := v[i*Side:][:Side], make([]float64, Side)
		addTimes(result, part)
		copy(part, result)
		floats.Scale(-1, result)
		negated = append(negated, result)
	}
	return negated
}

// Multiply sets each v to Uv.
func (f *Factor) Multiply(vectors ...[]float64) {
	f.product(vectors, func(i, j int, sums, v []float64) {
		if i <= j {
			f.u.Tile(i, j).AddTimes(sums, v)
		}
	})
}

// MultiplyTransposed sets each v to Uᵀv.
func (f *Factor) MultiplyTransposed(vectors ...[]float64) {
	f.product(vectors, func(i, j int, sums, v []float64) {
		if j <= i {
			f.u.Tile(j, i).AddTransposedTimes(sums, v)
		}
	})
}

// product replaces part i of each vector by what add makes of all its parts j.
func (f *Factor) product(vectors [][]float64, add func(i, j int, sums, v []float64)) {
	f.onTiles(vectors, func(vectors Vectors) {
		before := vectors.Clone()
		parallel.For(len(f.inverses), func(i int) {
			for _, v := range vectors {
				clear(v[i*Side:][:Side])
			}
			for j := range f.inverses {
				for k, v := range vectors {
					add(i, j, v[i*Side:], before[k][j*Side:])
				}
			}
		})
	})
}

// Inverse returns (UᵀU)⁻¹, which is YᵀY for Y = U⁻ᵀ.
func (f *Factor) Inverse() *Symmetric {
	n := len(f.inverses)
	y := NewSymmetric(f.u.N) // Tile (i, j) of Y is at (j, i).
	parallel.For(n, func(j int) {
		sum := New[float64](1)[0]
		for i := j; i < n; i++ {
			clear(sum)
			for r := 0; r < Side && i == j; r++ {
				sum[r*(Side+1)] = 1
			}
			for k := j; k < i; k++ {
				sum.SubtractCross(f.u.Tile(k, i), y.Tile(j, k))
			}
			y.Tile(j, i).AddCross(f.inverses[i], sum)
		}
	})
	inverse := NewSymmetric(f.u.N)
	inverse.EachTile(func(i, j int, t Tile[float64]) {
		for k := j; k < n; k++ {
			t.AddCross(y.Tile(i, k), y.Tile(j, k))
		}
	})
	return inverse
}
