package verify

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// inverse requires that Invert is the reference's, and undoes Sketch.
func (c checker) inverse() (string, error) {
	z := c.probes().dense()
	z = slices.Repeat(z, c.Output/len(z)+1)[:c.Output] // With padding, no input has these features.
	got := slices.Repeat([]float64{math.NaN()}, c.InputDim())
	if _, err := c.sketcher.call("Invert", output(got), z); err != nil {
		return "", err
	}
	miss, limit := floats.Distance(got, reference.Transpose(c.tree, c.Seed, z), 2)/reference.Norm(z), Tolerance(c.Spec)
	if !(miss <= limit) {
		return "", fmt.Errorf("the method Invert is %.2g from the reference, above the limit of %.2g", miss, limit)
	}
	return fmt.Sprintf("Invert is within %.2g of the reference", miss), nil
}

// A codeChecker holds the methods for codes to the reference.
type codeChecker struct {
	checker
	coder  reference.Coder
	size   int // of a code
	center []float64
}

func (c checker) codes(h sketch.Codes) (string, error) {
	k := codeChecker{c, reference.NewCoder(h, c.Seed), h.Size(), h.Center}
	rows := k.rows()
	codes, err := k.encode(rows)
	if err != nil {
		return "", err
	}
	err = errors.Join(k.decode(codes[:4]), k.compareCodes(codes), k.refusals(rows[0]))
	for _, y := range rows[:5] {
		err = cmp.Or(err, k.search(y, codes))
	}
	return fmt.Sprintf("%d codes of %d bytes, their distances and their order agree with the reference", len(codes), k.size), err
}

// rows returns two usual vectors, a sparse one, a zero and the center; then two that are not finite, and two
// whose squares leave the range.
func (c codeChecker) rows() [][]float64 {
	p := c.probes()
	center, notANumber, infinite := p.zero(), p.dense(), p.dense()
	copy(center, c.center)
	notANumber[0], infinite[len(infinite)-1] = math.NaN(), math.Inf(-1)
	rows := [][]float64{p.dense(), p.dense(), p.within(p.mask(2), 1), p.zero(), p.rounded(center), notANumber, infinite, p.dense(), p.dense()}
	floats.Scale(0x1p-80, rows[7])
	floats.Scale(0x1p70, rows[8])
	return rows
}

func (c codeChecker) encode(rows [][]float64) (codes [][]byte, err error) {
	for r, x := range rows {
		code := bytes.Repeat([]byte{0xff}, c.size)
		if _, err := c.sketcher.call("Encode", code, x); err != nil {
			return nil, err
		}
		if err := c.coder.Check(code, x); err != nil {
			return nil, fmt.Errorf("in what Encode gives for probe %d, %w", r, err)
		}
		codes = append(codes, code)
	}
	batch := make([]byte, len(rows)*c.size)
	if _, err := c.sketcher.call("EncodeBatch", batch, slices.Concat(rows...)); err != nil {
		return nil, err
	}
	if !bytes.Equal(batch, slices.Concat(codes...)) {
		return nil, errors.New("EncodeBatch differs from Encode")
	}
	return codes[:7], nil // The distances of the others need not be in range.
}

func (c codeChecker) decode(codes [][]byte) error {
	for _, code := range codes {
		got, want := slices.Repeat([]float64{math.NaN()}, c.InputDim()), c.coder.Decode(code)
		if _, err := c.sketcher.call("Decode", output(got), code); err != nil {
			return err
		}
		limit := 2 * Tolerance(c.Spec) * (c.coder.DecodedLength(code) + reference.Norm(want))
		if miss := floats.Distance(got, want, 2); !(miss <= limit) {
			return fmt.Errorf("the method Decode is %.2g from the reference, above the limit of %.2g", miss, limit)
		}
	}
	return nil
}

// agrees requires that a distance is the reference's, or NaN where that is.
func agrees(method string, got float64, want reference.Estimate) error {
	if want.Agrees(got) || math.IsNaN(got) && math.IsNaN(want.Value) {
		return nil
	}
	return fmt.Errorf("the method %s gives %g, but the reference has %g ± %.2g", method, got, want.Value, want.Tolerance)
}

func (c codeChecker) compareCodes(codes [][]byte) error {
	for i, a := range codes {
		for _, b := range codes[i:] {
			got, err := c.sketcher.call("CodeDistance", a, b)
			if err := cmp.Or(err, agrees("CodeDistance", got, c.coder.CodeDistance(a, b))); err != nil {
				return err
			}
		}
	}
	return nil
}

// search requires the reference's Distance for each code, and the same from a scan of several blocks and a part of one.
func (c codeChecker) search(y []float64, codes [][]byte) error {
	q, err := c.sketcher.query(y)
	if err != nil {
		return err
	}
	single, want := make([]float32, len(codes)), c.coder.Query(y)
	for i, code := range codes {
		got, err := q.call("Distance", code)
		if err := cmp.Or(err, agrees("Distance", got, want.Distance(code))); err != nil {
			return err
		}
		single[i] = float32(got)
	}

	repeats := max(3, min(50, 1<<20/c.size))
	all, distances := bytes.Repeat(slices.Concat(codes...), repeats), slices.Repeat(single, repeats)
	for _, n := range []int{3, 9, 18, len(distances)} { // Each takes steps of another size.
		got := make([]float32, n)
		if _, err := q.call("Distances", got, all[:n*c.size]); err != nil {
			return err
		}
		if !slices.EqualFunc(got, distances[:n], func(a, b float32) bool { return same(float64(a), float64(b)) }) {
			return fmt.Errorf("for %d codes, the method Distances differs from Distance", n)
		}
	}
	return cmp.Or(nearest(q, all, distances, repeats+2), nearest(q, all, distances, len(distances)+1))
}

// nearest requires that Nearest finds the first k of all distances, in a stable order and without NaN.
func nearest(q subject, codes []byte, distances []float32, k int) error {
	var order []int
	for row, d := range distances {
		if !math.IsNaN(float64(d)) {
			order = append(order, row)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	order = order[:min(k, len(order))]
	rows, found := make([]int, k), make([]float32, k)
	n, err := q.invoke("Nearest", rows, found, codes)
	if err != nil {
		return err
	}
	if n != len(order) || !slices.Equal(rows[:len(order)], order) ||
		!slices.EqualFunc(found[:len(order)], order, func(d float32, row int) bool { return d == distances[row] }) {
		return fmt.Errorf("the method Nearest does not find the least %d of the Distances", k)
	}
	return nil
}

// refusals requires that a slice of the wrong length is an error.
func (c codeChecker) refusals(x []float64) error {
	q, err := c.sketcher.query(x)
	if err != nil {
		return err
	}
	code := make([]byte, c.size)
	for _, call := range []struct {
		on     subject
		method string
		args   []any
	}{
		{c.sketcher, "EncodeBatch", []any{code[1:], x}},
		{q, "Distances", []any{make([]float32, 2), code}},
		{q, "Distances", []any{[]float32{}, code[1:]}},
		{q, "Nearest", []any{make([]int, 1), make([]float32, 2), code}},
		{q, "Nearest", []any{make([]int, 1), make([]float32, 1), code[1:]}},
	} {
		if _, err := call.on.invoke(call.method, call.args...); err == nil || isCrash(err) {
			return fmt.Errorf("the method %s does not refuse a slice of the wrong length", call.method)
		}
	}
	return nil
}
