package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// calls requires that every way to sketch a row gives the numbers of
// SketchBatch, and that a row of NaN and Inf harms no other.
func (c checker) calls() (string, error) {
	p, k := c.probes(), c.sketcher
	wild := p.dense()
	wild[0], wild[len(wild)-1] = math.Inf(1), math.NaN()
	rows := [][]float64{p.dense(), wild, p.sparse(5), make([]float64, k.in)}
	x := slices.Concat(rows...)
	want, err := k.batch(x)
	if err != nil {
		return "", err
	}
	if clean := want[2*k.out:]; slices.ContainsFunc(clean, math.IsNaN) {
		return "", errors.New("a NaN in one row of a batch reached a later row")
	}

	eachRow := func(call func(dst output, x []float64) error) func([]float64) error {
		return func(dst []float64) error {
			for r, row := range rows {
				if err := call(dst[r*k.out:][:k.out], row); err != nil {
					return err
				}
			}
			return nil
		}
	}
	agreeing := "SketchBatch"
	for _, call := range []struct {
		name string
		run  func(dst []float64) error
	}{
		{"Sketch", eachRow(k.single)},
		{"SketchSparse", eachRow(k.sparse)},
		{"SketchParallel", func(dst []float64) error { return k.parallel(dst, x) }},
	} {
		if !k.has(call.name) {
			continue
		}
		got := k.blank(len(rows))
		if err := call.run(got); err != nil {
			return "", err
		}
		for i := range got {
			if !same(got[i], want[i]) {
				return "", fmt.Errorf("%s gives %g at %d of row %d, but SketchBatch gives %g", call.name, got[i], i%k.out, i/k.out, want[i])
			}
		}
		agreeing += " = " + call.name
	}
	return agreeing, nil
}

func (s subject) single(dst output, x []float64) error {
	_, err := s.call("Sketch", dst, x)
	return err
}

// sparse passes the non-zeros of x backwards, after one index that it repeats.
func (s subject) sparse(dst output, x []float64) error {
	var index []int32
	var value []float64
	for i, v := range slices.Backward(x) {
		if v != 0 {
			index, value = append(index, int32(i)), append(value, v)
		}
	}
	if len(index) > 0 { // v = 2v − v exactly
		index, value = append(index, index[0]), append(value, -value[0])
		value[0] *= 2
	}
	_, err := s.call("SketchSparse", dst, index, value)
	return err
}

// homogeneity requires z(ax) = aᵖ z(x), or z(ax) = ±z(x) with normalize.
func (c checker) homogeneity() (string, error) {
	a, law := -2.0, "z(ax) = a^p z(x)"
	factor := math.Pow(a, float64(c.Degree))
	switch {
	case c.Normalize:
		a, factor, law = 2, 1, "z(ax) = z(x)"
	case c.Coef0 > 0:
		return "", skip("with coef0, the features are not homogeneous")
	}
	x := c.probes().dense()
	z, err := c.sketcher.batch(slices.Concat(x, floats.ScaleTo(make([]float64, len(x)), a, x)))
	if err != nil {
		return "", err
	}
	// a is a power of two, so both sides round alike, short of underflow.
	want, got := z[:len(z)/2], z[len(z)/2:]
	floats.Scale(1/factor, got)
	limit := Tolerance(c.Spec)*norm(want) + formatOf(c.Precision).smallest*math.Sqrt(float64(len(want)))
	if distance := floats.Distance(got, want, 2); !(distance <= limit) {
		return "", fmt.Errorf("%s is missed by %.2g, above the limit of %.2g", law, distance, limit)
	}
	return law, nil
}
