// Package linalg is sketchgen's own dense linear algebra: products, Cholesky factors and
// kernel matrices, on assembly that the generator writes.
//
// A matrix is kept in square tiles of one size. Every stride is then a constant, as the
// generator wants. Sums run in a fixed order, so no result depends on the number of cores.
package linalg

// Side is the side of a tile. Three tiles fit a second-level cache, and a row is whole vectors on every back end.
const Side = 144

// MaxSide is the side of the largest matrix that is solved for. With its factor, it takes 8 GiB.
const MaxSide = 1 << 15

// Float is a precision.
type Float interface{ float32 | float64 }

// A Tile is Side rows of Side numbers.
type Tile[T Float] []T

// New returns count tiles of zeros.
func New[T Float](count int) []Tile[T] {
	memory, all := make([]T, count*Side*Side), make([]Tile[T], count)
	for i := range all {
		all[i] = memory[i*Side*Side : (i+1)*Side*Side]
	}
	return all
}

// Count returns how many tiles cover n rows.
func Count(n int) int { return (n + Side - 1) / Side }

// Row returns row i.
func (c Tile[T]) Row(i int) []T { return c[i*Side : (i+1)*Side] }

// AddCross adds aᵀb.
func (c Tile[T]) AddCross(a, b Tile[T]) { c.eachStrip(fastest[T]().addCross, a, 1, b) }

// SubtractCross subtracts aᵀb.
func (c Tile[T]) SubtractCross(a, b Tile[T]) { c.eachStrip(fastest[T]().subtractCross, a, 1, b) }

// AddProduct adds ab.
func (c Tile[T]) AddProduct(a, b Tile[T]) { c.eachStrip(fastest[T]().addProduct, a, Side, b) }

func (c Tile[T]) eachStrip(kernel func(data, a, b []T), a []T, rowGap int, b []T) {
	for r := 0; r < Side; r += stripRows {
		kernel(c[r*Side:], a[r*rowGap:], b)
	}
}

// AddTimes adds cx to the first Side numbers of sums.
func (c Tile[T]) AddTimes(sums, x []T) { fastest[T]().addDots(sums, c, x) }

// AddTransposedTimes adds cᵀx likewise.
func (c Tile[T]) AddTransposedTimes(sums, x []T) { fastest[T]().addRows(sums, x, c) }
