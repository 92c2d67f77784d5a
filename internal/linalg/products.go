package linalg

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/parallel"
)

// BatchRows is how many rows a [Batch] has room for. They share one visit to each tile of a sum of products.
const BatchRows = 6 * Side

// A Batch is some rows of a matrix: a row of tiles for each [Side] of them. Its padding is 0.
type Batch[T Float] struct {
	Rows   int
	Blocks [][]Tile[T]
}

// Resize makes room for so many rows and columns. It keeps the memory that it has, and does not clear it.
func (z *Batch[T]) Resize(rows, columns int) {
	z.Rows, z.Blocks = rows, z.Blocks[:cap(z.Blocks)]
	for len(z.Blocks) < Count(rows) {
		z.Blocks = slices.Clip(append(z.Blocks, New[T](Count(columns))))
	}
	z.Blocks = z.Blocks[:Count(rows)]
	for _, tile := range z.Blocks[len(z.Blocks)-1] {
		clear(tile[((rows-1)%Side+1)*Side:])
	}
}

// Run returns the part of a row that lies in column j of tiles.
func (z *Batch[T]) Run(row, j int) []T { return z.Blocks[row/Side][j].Row(row % Side) }

// Read is the [Reader] of the rows, for a start that is a whole number of tiles.
func (z *Batch[T]) Read(dst []T, row, from int) {
	for at := 0; at < len(dst); at += Side {
		copy(dst[at:], z.Run(row, (from+at)/Side))
	}
}

// SetRows makes z a copy of some rows of a width, which lie end to end.
func SetRows[T Float](z *Batch[T], rows []float64, width int) {
	z.Resize(len(rows)/width, width)
	for r := range z.Rows {
		for j := range Count(width) {
			Convert(z.Run(r, j), rows[r*width:][j*Side:width])
		}
	}
}

// AddProducts adds zᵀz to s. It sums the rows of the batch in T, and adds that sum in float64.
func AddProducts[T Float](s *Symmetric, z *Batch[T]) {
	spare := sync.Pool{New: func() any { return &New[T](1)[0] }}
	s.EachTile(func(i, j int, sums Tile[float64]) {
		part := spare.Get().(*Tile[T])
		defer spare.Put(part)
		width := min(Side, s.N-j*Side)
		if width == Side {
			addBatchCross(*part, Side, z, i, z, j)
			Drain(sums, *part)
			return
		}
		// A kernel can leave out rows of its result but not columns, so a narrow tile is computed as its transpose.
		addBatchCross(*part, width, z, j, z, i)
		for c := range width {
			for r, v := range part.Row(c) {
				sums[r*Side+c] += float64(v)
			}
		}
		clear(*part)
	})
}

// addBatchCross adds the first rows of aᵀb to a tile, for column i of the tiles of a and column j of b's tiles.
func addBatchCross[T Float](sums Tile[T], rows int, a *Batch[T], i int, b *Batch[T], j int) {
	k := fastest[T]()
	for block := range a.Blocks {
		depth := min(Side, (a.Rows-block*Side+short-1)/short*short)
		for r := 0; r < rows; r += stripRows {
			k.addInnerProducts(sums[r*Side:], a.Blocks[block][i][r:], b.Blocks[block][j][:depth*Side])
		}
	}
}

// Drain adds the start of a partial sum to sums, and clears it.
func Drain[T Float](sums []float64, part []T) {
	if wide, ok := any(part).([]float64); ok {
		floats.Add(sums, wide[:len(sums)])
	} else {
		for i, v := range part[:len(sums)] {
			sums[i] += float64(v)
		}
	}
	clear(part)
}

// A Reader copies some entries of vector i to dst, starting at entry from. It is called from all cores at once.
type Reader[T Float] func(dst []T, i, from int)

// ReaderOf returns the reader of vectors that start a stride apart in a slice.
func ReaderOf[T Float](vectors []T, stride int) Reader[T] {
	return func(dst []T, i, from int) { copy(dst, vectors[i*stride+from:]) }
}

// setColumns makes z a band of n vectors, each as one column. The band starts at entry from.
func (z *Batch[T]) setColumns(read Reader[T], n, from, length int) {
	z.Resize(min(BatchRows, length-from), n)
	parallel.For(Count(n), func(j int) {
		entries := make([]T, z.Rows)
		for c := range min(Side, n-j*Side) {
			read(entries, j*Side+c, from)
			for b, block := range z.Blocks {
				column := block[j][c:]
				for k, v := range entries[b*Side : min((b+1)*Side, z.Rows)] {
					column[k*Side] = v
				}
			}
		}
	})
}

// AddGram adds to s the inner products of s.N vectors of some length. It stops short if ctx ends.
func AddGram[T Float](ctx context.Context, s *Symmetric, length int, read Reader[T]) {
	var band Batch[T]
	for from := 0; from < length && ctx.Err() == nil; from += BatchRows {
		band.setColumns(read, s.N, from, length)
		AddProducts(s, &band)
	}
}

// RowsToTry is how many vectors [SuitsFloat32] wants.
const RowsToTry = 3 * Side

// SuitsFloat32 reports whether the inner products of n vectors are well within the range
// of float32, and each vector stands clear of the span of the others.
func SuitsFloat32(read Reader[float64], n, length int) bool {
	g := NewSymmetric(n)
	AddGram(context.Background(), g, length, read)
	squares := floats.Sum(g.Diagonals())
	// A few repeated vectors are no sign of weak directions, so each pivot is propped up, and the weak ones are counted.
	weak := 1e-4 * squares / float64(n)
	g.AddDiagonal(weak / 100)
	f, err := Cholesky(context.Background(), g)
	return 1e-20 < squares && squares < 1e30 && err == nil && f.WeakPivots(weak) < n/10
}

// InnerProducts sets dst[i×m + j] to the inner product of vector i of x and vector j of y, which has m vectors.
// The vectors of each lie end to end.
func InnerProducts(dst, x, y []float64, length int) {
	var a, b Batch[float64]
	n, m := len(x)/length, len(y)/length
	clear(dst[:n*m])
	for from := 0; from < length; from += BatchRows {
		a.setColumns(ReaderOf(x, length), n, from, length)
		b.setColumns(ReaderOf(y, length), m, from, length)
		parallel.For(Count(m), func(j int) {
			part := New[float64](1)[0]
			for i := range Count(n) {
				rows := min(Side, n-i*Side)
				addBatchCross(part, rows, &a, i, &b, j)
				for r := range rows {
					Drain(dst[(i*Side+r)*m+j*Side:][:min(Side, m-j*Side)], part.Row(r))
				}
			}
		})
	}
}
