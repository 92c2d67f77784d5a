// Package gram multiplies a matrix by its own transpose or by another, and factors the
// result, with the matrix kernel that sketchgen generates.
package gram

//go:generate go run ./generate

import (
	"runtime"
	"slices"

	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/sketchgen/sketchgen/internal/parallel"
)

// MaxFeatures is the largest side of a matrix that is solved for. It keeps that to 8 GiB.
const MaxFeatures = 1 << 15

// Float is a precision.
type Float interface{ float32 | float64 }

// kernels are those of one back end. multiply sets dst[r×columns + c] to the sum of x[k×rows + r] × weights[k×columns + c]
// over k below depth.
type kernels[T Float] struct {
	name                 string
	rows, columns, depth int
	multiply             func(dst, x, weights []T)
}

// available returns those that can run, fastest first.
func available[T Float]() []kernels[T] {
	all, ok := any(float32Kernels).([]kernels[T])
	if !ok {
		all = any(float64Kernels).([]kernels[T])
	}
	return append(slices.DeleteFunc(slices.Clone(all), func(k kernels[T]) bool { return !Runs(k.name) }), kernels[T]{"go", 2, 4, 128, multiplyInGo[T]})
}

// Runs reports whether this processor can run a back end of its architecture.
func Runs(backend string) bool {
	avx2 := cpu.X86.HasAVX2 && cpu.X86.HasFMA
	// macOS before 12.2 corrupts the mask registers of AVX-512.
	avx512 := avx2 && runtime.GOOS != "darwin" && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL
	return map[string]bool{"neon": true, "avx2": avx2, "avx512": avx512}[backend]
}

func multiplyInGo[T Float](dst, x, weights []T) {
	var a0, a1, a2, a3, b0, b1, b2, b3 T
	for k := range 128 {
		a, b, w := x[2*k], x[2*k+1], (*[4]T)(weights[4*k:])
		a0, a1, a2, a3 = a0+a*w[0], a1+a*w[1], a2+a*w[2], a3+a*w[3]
		b0, b1, b2, b3 = b0+b*w[0], b1+b*w[1], b2+b*w[2], b3+b*w[3]
	}
	*(*[8]T)(dst) = [8]T{a0, a1, a2, a3, b0, b1, b2, b3}
}

// Matrix is a view in which entry (k, i) is Data[k×RowStride + i×ColumnStride].
type Matrix[T Float] struct {
	Data                    []T
	Rows                    int
	RowStride, ColumnStride int
}

// Multiplier keeps the working memory of [Multiplier.Add]. Its zero value is ready.
type Multiplier[T Float] struct {
	kernels[T]
	left, right []T
}

// Depth returns how many rows one step of Add takes. It pads fewer with zeros.
func (m *Multiplier[T]) Depth() int {
	if m.multiply == nil {
		m.kernels = available[T]()[0]
	}
	return m.depth
}

// Add adds alpha zᵀz to the upper triangle of g, on all cores. It sums a few
// hundred rows at a time in T, and those sums in float64.
func (m *Multiplier[T]) Add(g blas64.Symmetric, alpha float64, z Matrix[T]) {
	for first := 0; first < z.Rows; first += m.Depth() {
		block := m.step(z, first)
		m.left, m.right = m.pack(m.left, block, g.N, m.rows), m.pack(m.right, block, g.N, m.columns)

		// A band of columns stays in the second-level cache while all rows pass.
		band := 8 * m.columns
		bands := (g.N + band - 1) / band
		parallel.For(bands, func(b int) {
			lo := (bands - 1 - b) * band // The longest go first.
			hi, tile := min(lo+band, g.N), make([]T, m.rows*m.columns)
			for i := 0; i < hi; i += m.rows {
				for j := max(lo, i-i%m.columns); j < hi; j += m.columns {
					m.multiply(tile, m.left[i*m.depth:], m.right[j*m.depth:])
					m.addTile(g, alpha, tile, i, j)
				}
			}
		})
	}
}

// step returns the rows of z that one call of the kernel takes.
func (m *Multiplier[T]) step(z Matrix[T], first int) Matrix[T] {
	return Matrix[T]{z.Data[first*z.RowStride:], min(m.Depth(), z.Rows-first), z.RowStride, z.ColumnStride}
}

func (m *Multiplier[T]) addTile(g blas64.Symmetric, alpha float64, tile []T, i, j int) {
	for r := i; r < min(i+m.rows, g.N); r++ {
		lo, hi := max(j, r), min(j+m.columns, g.N)
		if lo < hi {
			sums, part := g.Data[r*g.Stride+lo:r*g.Stride+hi], tile[(r-i)*m.columns+lo-j:]
			for ; len(sums) >= 4 && len(part) >= 4; sums, part = sums[4:], part[4:] {
				sums[0] += alpha * float64(part[0])
				sums[1] += alpha * float64(part[1])
				sums[2] += alpha * float64(part[2])
				sums[3] += alpha * float64(part[3])
			}
			for c, v := range part[:len(sums)] {
				sums[c] += alpha * float64(v)
			}
		}
	}
}

// pack copies the n columns of z into panels of the given width, padded with zeros.
func (m *Multiplier[T]) pack(dst []T, z Matrix[T], n, width int) []T {
	panels := (n + width - 1) / width
	dst = slices.Grow(dst[:0], panels*width*m.depth)[:panels*width*m.depth]
	const together = 16 // panels, which share the cache lines of a row
	parallel.For((panels+together-1)/together, func(group int) {
		lo, hi := group*together*width, min((group+1)*together, panels)*width
		if z.Rows < m.depth || hi > n {
			clear(dst[lo*m.depth : hi*m.depth])
		}
		for k := range z.Rows {
			for i := lo; i < hi; i += width {
				to, from := dst[i*m.depth+k*width:][:min(width, n-i)], z.Data[k*z.RowStride+i*z.ColumnStride:]
				if z.ColumnStride == 1 {
					copy(to, from)
					continue
				}
				for c := range to {
					to[c] = from[c*z.ColumnStride]
				}
			}
		}
	})
	return dst
}
