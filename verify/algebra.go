package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/spec"
)

// calls tries every method that the other checks leave out, and names them.
func (c checker) calls() (string, error) {
	backend, err := c.backendName()
	if err != nil {
		return "", err
	}
	agreeing, err := c.smallCalls()
	err = errors.Join(err, c.sparseRefusals())
	if err != nil || c.SparseOnly() {
		return agreeing, err
	}
	if c.Kernel == spec.Angular && c.sketcher.has("SketchBits") {
		agreeing, err = agreeing+"; bits", c.signBits()
	}
	if c.sketcher.has("Pool") {
		agreeing, err = agreeing+"; Pool", errors.Join(err, c.pool())
	}
	tried, batchErr := c.batches(backend)
	return strings.TrimSuffix(agreeing+"; "+tried, "; "), errors.Join(err, batchErr)
}

// sparseRefusals requires that a wrong sparse row is an error, and writes nothing.
func (c checker) sparseRefusals() error {
	k := c.sketcher
	if !k.has("SketchSparse") {
		return nil
	}
	for _, index := range [][]int32{{0}, {0, -1}, {0, int32(c.InputDim())}} {
		dst := k.blank(1)
		_, err := k.call("SketchSparse", output(dst), index, []float64{1, 1})
		if err == nil || isCrash(err) || !slices.EqualFunc(dst, k.blank(1), same) {
			return fmt.Errorf("SketchSparse does not refuse two values at %v and leave dst alone", index)
		}
	}
	return nil
}

// smallCalls requires that every way to sketch a row gives the numbers of
// SketchBatch, and that a row of NaN and Inf harms no other.
func (c checker) smallCalls() (string, error) {
	p, k := c.probes(), c.sketcher
	wild := p.dense()
	wild[0], wild[len(wild)-1] = math.Inf(1), math.NaN()
	x := slices.Concat(p.dense(), wild, p.within(p.mask(5), 1), p.zero())
	if c.keepsMatrix() || c.width <= 256 && c.tree.Cycles() < 1e5 { // enough rows for whole tiles and a part of one
		for range 13 {
			x = append(x, p.dense()...)
		}
	}
	want, err := k.batch(x)
	if err != nil {
		return "", err
	}
	if clean := want[2*k.out:]; slices.ContainsFunc(clean, math.IsNaN) {
		return "", errors.New("a NaN in one row reached a later row")
	}
	if c.SparseOnly() {
		return "SketchSparse is the only call", nil
	}

	agreeing := "SketchBatch"
	for _, call := range []struct {
		name string
		run  func() ([]float64, error)
	}{
		{"Sketch", func() ([]float64, error) { return k.eachRow(k.single, x) }},
		{"SketchSparse", func() ([]float64, error) { return k.eachRow(k.sparse, x) }},
		{"SketchParallel", func() ([]float64, error) { return k.parallel(x) }},
	} {
		if !k.has(call.name) || call.name == "SketchSparse" && c.sparseRoundsApart() {
			continue
		}
		got, err := call.run()
		if err != nil {
			return "", err
		}
		for i := range got {
			if !same(got[i], want[i]) {
				return "", fmt.Errorf("%s gives %g at %d of row %d, but SketchBatch gives %g", call.name, got[i], i%k.out, i/k.out, want[i])
			}
		}
		agreeing += " = " + call.name
	}
	if k.has("Score") && c.Field != spec.Complex {
		if err := c.score(x[:k.width], want[:k.out]); err != nil {
			return "", err
		}
		agreeing += "; Score"
	}
	return agreeing, nil
}

// score requires that Score is the inner product of weights with the features z of x.
func (c checker) score(x, z []float64) error {
	w := make([]float64, len(z))
	for i := range w {
		w[i] = float64(i%7-2) / 4
	}
	got, err := c.sketcher.call("Score", w, x)
	if err != nil {
		return err
	}
	return c.weighed("Score", got, w, z, loss.Link{})
}

// weighed requires that what a method returned is w·z, unless that may overflow.
func (c checker) weighed(method string, got float64, w, z []float64, link loss.Link) error {
	var size float64
	for i := range w {
		size += math.Abs(w[i] * z[i])
	}
	format, want := c.format(), reference.Dot(w, z)
	if size < format.Largest && c.missesPrediction(link, got, want, format.Tolerance*size+format.Smallest) {
		return fmt.Errorf("the method %s gives %g, but the features give %g", method, got, link.Predict(want))
	}
	return nil
}

// sparseRoundsApart reports whether SketchSparse adds in the order of its
// arguments. It is then held to the reference, not to the other calls.
func (c checker) sparseRoundsApart() bool { return c.tree.NativeSparse() && !c.SparseOnly() }

// homogeneity requires z(ax) = aᵖ z(x), or z(ax) = ±z(x) with normalize.
func (c checker) homogeneity() (string, error) {
	a, law := -2.0, "z(ax) = a^p z(x)"
	if c.Degree > 64 || c.Degree > 8 && c.hasLandmarks() { // 2^p would overflow, or might with the kernel's values.
		a = -1
	}
	factor := math.Pow(a, float64(c.Degree))
	switch {
	case c.Normalize || c.Kernel == spec.Angular:
		a, factor, law = 2, 1, "z(ax) = z(x)"
	case c.Coef0 > 0 || c.Kernel != spec.Polynomial:
		return "", skip("the kernel is not homogeneous")
	}
	x := c.probes().dense()
	z, err := c.sketcher.batch(slices.Concat(x, floats.ScaleTo(make([]float64, len(x)), a, x)))
	if err != nil {
		return "", err
	}
	// a is a power of two, so both sides round alike, short of underflow.
	want, got := z[:len(z)/2], z[len(z)/2:]
	floats.Scale(1/factor, got)
	limit := Tolerance(c.Spec)*reference.Norm(want) + c.format().Smallest*math.Sqrt(float64(len(want)))
	if distance := floats.Distance(got, want, 2); !(distance <= limit) {
		return "", fmt.Errorf("%s is missed by %.2g, above the limit of %.2g", law, distance, limit)
	}
	return law, nil
}
