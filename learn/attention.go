package learn

import (
	"cmp"
	"fmt"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Attention is linear attention: a query's output is the mean of the values so
// far, weighted by the kernel between it and their keys. Its state has a constant size.
//
// Estimated weights can be negative, so their sum can cancel. Where it is not above
// a millionth of the sum of its terms' sizes, the output is the plain mean of the
// values, and 0 if there are none. Positive features do not cancel, but those of a
// long row underflow to 0, with the same result. [Attention.Fallbacks] counts these outputs.
//
// The estimate suits flat attention. Where a few keys take most of the weight, it can be
// further from the truth than the plain mean, with no fallback: docs/learn.md has figures.
type Attention[T Float] struct {
	sketcher  Sketcher[T]
	width     int
	state     *mat.Dense // Σ (v, 1) z(k)ᵀ
	plain     []float64  // Σ (v, 1)
	sizes     []float64  // Σ |z(k)|, feature by feature
	fallbacks atomic.Int64
}

// NewAttention returns one with no keys, for values of a positive width.
func NewAttention[T Float](s Sketcher[T], width int) *Attention[T] {
	_, out := s.Dims()
	return &Attention[T]{
		sketcher: s, width: width,
		state: mat.NewDense(width+1, out, nil), plain: make([]float64, width+1), sizes: make([]float64, out),
	}
}

// Fallbacks returns how many queries so far had no usable weights, and got the plain
// mean of the values. Compare it before and after a call to [Attention.Query] or [Attention.Causal].
func (a *Attention[T]) Fallbacks() int64 { return a.fallbacks.Load() }

// Add takes keys, each with its value.
func (a *Attention[T]) Add(keys, values []T) error {
	if err := a.checkRows("values", values, keys); err != nil {
		return err
	}
	if i := firstNotFinite(values); i >= 0 {
		return fmt.Errorf("learn: the value of row %d is not finite", i/a.width)
	}
	return eachFeatures(a.sketcher, keys, func(r int, features []T) error {
		z, v := widen(features), append(widen(values[r*a.width:][:a.width]), 1)
		for i, weight := range v {
			floats.AddScaled(a.state.RawRowView(i), weight, z)
		}
		floats.Add(a.plain, v)
		for i, feature := range z {
			a.sizes[i] += math.Abs(feature)
		}
		return nil
	})
}

// Query sets dst to the output of each query, over all keys so far.
func (a *Attention[T]) Query(dst, queries []T) error {
	if err := a.checkRows("dst", dst, queries); err != nil {
		return err
	}
	return eachFeatures(a.sketcher, queries, func(r int, features []T) error {
		z, sums := widen(features), make([]float64, a.width+1)
		// The scale of a query's features cancels in its output. Removing it keeps their products in range.
		largest, size := cmp.Or(floats.Norm(z, math.Inf(1)), 1), 0.0
		for i := range z {
			z[i] /= largest
			size += math.Abs(z[i]) * a.sizes[i]
		}
		for i := range sums {
			sums[i] = floats.Dot(a.state.RawRowView(i), z)
		}
		if sums[a.width] <= 1e-6*size {
			a.fallbacks.Add(1)
			copy(sums, a.plain)
			sums[a.width] = max(1, sums[a.width])
		}
		for i, sum := range sums[:a.width] {
			dst[r*a.width+i] = T(sum / sums[a.width])
		}
		return nil
	})
}

// Causal takes a sequence: at each position it adds the key and the value, and
// then answers the query. A later call goes on with the same sequence.
func (a *Attention[T]) Causal(dst, queries, keys, values []T) error {
	if err := cmp.Or(a.checkRows("dst", dst, queries), a.checkRows("dst", dst, keys), a.checkRows("values", values, keys)); err != nil {
		return err
	}
	in, _ := a.sketcher.Dims()
	for r := range len(keys) / in {
		if err := a.Add(keys[r*in:][:in], values[r*a.width:][:a.width]); err != nil {
			return fmt.Errorf("at position %d: %w", r, err)
		}
		if err := a.Query(dst[r*a.width:][:a.width], queries[r*in:][:in]); err != nil {
			return fmt.Errorf("at position %d: %w", r, err)
		}
	}
	return nil
}

func (a *Attention[T]) checkRows(name string, values, x []T) error {
	rows, err := countRows(a.sketcher, x)
	if err == nil && len(values) != rows*a.width {
		err = fmt.Errorf("learn: %s has length %d, but needs %d: %d for each of the %d rows", name, len(values), rows*a.width, a.width, rows)
	}
	return err
}
