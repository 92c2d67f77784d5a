package linalg

//go:generate go run ./generate

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sys/cpu"
)

// A call of a kernel sets a strip of a tile: so many rows. A short one sums only a few terms, and a narrow one has short rows.
const (
	stripRows, short, narrow = 8, 4, 16
	strip                    = stripRows * Side
)

// kernels are the routines of one back end. Each adds to its first argument, unless it is a function.
type kernels[T Float] struct {
	name string

	addCross, subtractCross func(data, a, b []T) // Σₖ a[k][r] b[k][j], for a strip
	addShortCross           func(data, a, b []T)
	addDistances            func(data, a, b []T) // Σₖ (a[k][r] − b[k][j])², for a strip and a short sum
	addProduct              func(data, a, b []T) // Σₖ a[r][k] b[k][j], for a strip
	addNarrowProduct        func(data, a, b []T) // the same, with narrow rows in data and in b
	multiply                func(dst, a, b []T)  // sets each entry of a strip to a product
	addRows                 func(data, a, b []T) // Σₖ a[k] b[k][j]
	addDots                 func(data, a, b []T) // Σⱼ a[r][j] b[j]

	// These replace each t of a strip by exp(−t), exp(−√t) and 1/(1 + t).
	exp, expOfRoot, reciprocal func(data []T)
	power                      func(dst, src, exponents []T) // (1 + src)^exponent, for a strip
}

// available returns the back ends that can run, fastest first.
func available[T Float]() []kernels[T] {
	all, ok := any(float32Kernels).([]kernels[T])
	if !ok {
		all = any(float64Kernels).([]kernels[T])
	}
	return append(slices.DeleteFunc(slices.Clone(all), func(k kernels[T]) bool { return !runs(k.name) }), inGo[T]())
}

// runs reports whether this processor can run a back end of its architecture.
func runs(backend string) bool {
	avx2 := cpu.X86.HasAVX2 && cpu.X86.HasFMA
	// macOS before 12.2 corrupts the mask registers of AVX-512.
	avx512 := avx2 && runtime.GOOS != "darwin" && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL
	return map[string]bool{"neon": true, "avx2": avx2, "avx512": avx512}[backend]
}

var (
	fastest32 = sync.OnceValue(func() *kernels[float32] { return &available[float32]()[0] })
	fastest64 = sync.OnceValue(func() *kernels[float64] { return &available[float64]()[0] })
)

func fastest[T Float]() *kernels[T] {
	if k, ok := any(fastest32()).(*kernels[T]); ok {
		return k
	}
	return any(fastest64()).(*kernels[T])
}

// inGo returns the kernels for a processor that has no assembly.
func inGo[T Float]() kernels[T] {
	product := func(rows, depth, rowGap, step int, sign T) func(data, a, b []T) {
		return func(data, a, b []T) {
			for r := range rows {
				sums := data[r*Side:][:Side]
				for k := range depth {
					factor := sign * a[r*rowGap+k*step]
					for j, v := range b[k*Side:][:Side] {
						sums[j] += factor * v
					}
				}
			}
		}
	}
	decay := func(f func(t float64) float64) func(data []T) {
		return func(data []T) {
			for j, t := range data[:strip] {
				data[j] = T(f(float64(t)))
			}
		}
	}
	return kernels[T]{
		name:     "go",
		addCross: product(stripRows, Side, 1, Side, 1), subtractCross: product(stripRows, Side, 1, Side, -1),
		addShortCross: product(stripRows, short, 1, Side, 1), addProduct: product(stripRows, Side, Side, 1, 1),
		addRows: product(1, Side, 0, 1, 1),
		addNarrowProduct: func(data, a, b []T) {
			for i := range stripRows * narrow {
				for k, v := range a[i/narrow*Side:][:Side] {
					data[i] += v * b[k*narrow+i%narrow]
				}
			}
		},
		multiply: func(dst, a, b []T) {
			for j := range dst[:strip] {
				dst[j] = a[j] * b[j]
			}
		},
		addDots: func(data, a, b []T) {
			for r := range Side {
				var sum T
				for j, v := range a[r*Side:][:Side] {
					sum += v * b[j]
				}
				data[r] += sum
			}
		},
		addDistances: func(data, a, b []T) {
			for i := range strip {
				for k := range short {
					difference := a[k*Side+i/Side] - b[k*Side+i%Side]
					data[i] += difference * difference
				}
			}
		},
		exp:        decay(func(t float64) float64 { return math.Exp(-t) }),
		expOfRoot:  decay(func(t float64) float64 { return math.Exp(-math.Sqrt(max(t, 0))) }),
		reciprocal: decay(func(t float64) float64 { return 1 / (1 + t) }),
		power: func(dst, src, exponents []T) {
			for j, t := range src[:strip] {
				dst[j] = T(math.Exp(float64(exponents[j]) * math.Log1p(max(float64(t), 0))))
			}
		},
	}
}
