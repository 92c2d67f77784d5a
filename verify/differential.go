package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/spec"
)

// reference compares features with their definition. The reference is too slow
// to cover a large spec at once, so one set of rows exercises many inputs, and
// another, with another seed, many features.
func (c checker) reference() (string, error) {
	p, trials := c.probes(), reference.Trials(c.tree)
	mask := p.mask(trials[0].Nonzeros)
	rows := [][]float64{p.within(mask, 1), p.within(mask, 0.75), p.scaled(mask, 1), p.zero()}
	if c.Normalize { // Squares of these leave the range of the precision.
		format := c.format()
		rows = append(rows, p.within(mask, format.Largest/2), p.within(mask, format.Smallest*0x1p12))
	}
	first, err := c.compare(c.Seed, trials[0].Products, rows)
	if err != nil {
		return "", err
	}
	second, err := c.compare(c.Seed^0x9e3779b9, trials[1].Products, [][]float64{p.within(p.mask(trials[1].Nonzeros), 1)})
	if c.hasLandmarks() {
		return fmt.Sprintf("relative error %.1e, within the rounding that whitening magnifies", max(first, second)), err
	}
	return fmt.Sprintf("relative error %.1e, limit %.1e", max(first, second), Tolerance(c.Spec)), err
}

// compare returns the worst relative error of the rows in which nothing cancels.
func (c checker) compare(seed uint64, products int, rows [][]float64) (worst float64, err error) {
	s, k, x := c.Reseeded(seed), c.seeded(seed), slices.Concat(rows...)
	if seed != c.Seed && k.Fingerprint() != s.Fingerprint() {
		return 0, fmt.Errorf("with seed %d the fingerprint is %s, want %s", seed, k.Fingerprint(), s.Fingerprint())
	}
	results := make([][]float64, 1)
	results[0], err = k.batch(x)
	if err == nil && c.tree.NativeSparse() && k.has("SketchSparse") {
		backwards, backwardsErr := k.eachRow(k.sparse, x)
		// Hashing changes its way after about √(inputs × buckets) entries.
		zeros := min(1<<22, 2*math.Sqrt(float64(c.InputDim())*float64(c.Output))+64*float64(c.Output))
		inOrder, inOrderErr := k.ascending(rows[0], int(zeros))
		results, err = append(results, backwards, inOrder), errors.Join(backwardsErr, inOrderErr)
	}
	if err != nil {
		return 0, err
	}
	for r, want := range Expect(s, products, c.index, rows...) {
		for call, z := range results {
			z = z[min(r*k.out, len(z)):]
			if len(z) == 0 {
				continue
			}
			distance, at := want.distance(z)
			if !(distance <= want.Tolerance) {
				return 0, fmt.Errorf("with seed %d the %sfeatures of row %d are %.2g from the reference, "+
					"above the limit of %.2g: at %d is %g, want %g",
					seed, [...]string{"", "sparse ", "sorted sparse "}[call], r,
					distance, want.Tolerance, want.Index[at], z[want.Index[at]], want.Value[at])
			}
			if size := reference.Norm(want.Value); want.Tolerance <= Tolerance(s)*size || c.hasLandmarks() && want.Tolerance < size {
				worst = max(worst, distance/size)
			}
		}
	}
	return worst, nil
}

// distance returns how far z is from the expected values, and which of them it misses most.
func (e Expectation) distance(z []float64) (distance float64, worst int) {
	misses := make([]float64, len(e.Index))
	for n, i := range e.Index {
		misses[n] = math.Abs(z[i] - e.Value[n])
		if math.IsNaN(misses[n]) || math.IsInf(misses[n], 0) {
			return misses[n], n
		}
	}
	if len(misses) == 0 {
		return 0, 0
	}
	return reference.Norm(misses), floats.MaxIdx(misses)
}

// kernel checks the sketcher's own idea of the exact kernel.
func (c checker) kernel() (string, error) {
	if c.SparseOnly() || !c.sketcher.has("Kernel") {
		return "", skip("the sketcher has no method Kernel")
	}
	p := c.probes()
	x := p.dense()
	near := p.scaled(floats.AddScaledTo(make([]float64, len(x)), x, 0.25, p.dense()), 0.9)
	for _, y := range [][]float64{x, near, p.zero()} {
		got, err := c.sketcher.call("Kernel", x, y)
		if err != nil {
			return "", err
		}
		// A plain sum of n terms errs by about √n roundings, and a power or an exponential multiplies that.
		want := Kernel(c.Spec, x, y)
		size := math.Abs(want)
		growth := max(1, float64(reference.HighestDegree(c.tree)), math.Abs(math.Log(size)))
		limit := 16 * 0x1p-53 * math.Sqrt(float64(len(x))) * growth
		if c.Kernel == spec.Angular && reference.Norm(y) == 0 { // This 0 is the difference of two ones.
			size, limit = 1, 4*0x1p-53
		}
		if got != want && !(math.Abs(got-want) <= limit*size) {
			return "", fmt.Errorf("the method Kernel returns %g, want %g", got, want)
		}
	}
	return "Kernel is exact", nil
}
