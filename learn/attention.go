package learn

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Attention is linear attention: a query's output is the mean of the values so
// far, weighted by the kernel between it and their keys. Its state has a constant size.
//
// Estimated weights can be negative, so their sum can vanish. Where it is not above
// a millionth of the most that it could be, the output is the plain mean of the
// values, and 0 if there are none. Positive features avoid that case.
type Attention[T Float] struct {
	sketcher Sketcher[T]
	width    int
	state    *mat.Dense // Σ (v, 1) z(k)ᵀ
	plain    []float64  // Σ (v, 1)
	lengths  float64    // Σ ‖z(k)‖
}

// NewAttention returns one with no keys, for values of a positive width.
func NewAttention[T Float](s Sketcher[T], width int) *Attention[T] {
	_, out := s.Dims()
	return &Attention[T]{sketcher: s, width: width, state: mat.NewDense(width+1, out, nil), plain: make([]float64, width+1)}
}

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
		a.lengths += floats.Norm(z, 2)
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
		for i := range sums {
			sums[i] = floats.Dot(a.state.RawRowView(i), z)
		}
		if sums[a.width] <= 1e-6*a.lengths*floats.Norm(z, 2) {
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
