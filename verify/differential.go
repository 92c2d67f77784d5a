package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/spec"
)

// referenceWork is about how many matrix entries one set of probes may cost.
const referenceWork = 1 << 23

// reference compares features with their definition. The reference is too slow
// to cover a large spec at once, so dense rows exercise every input on some
// features, and sparse rows every feature on some inputs.
func (c checker) reference() (string, error) {
	p := c.probes()
	ones := slices.Repeat([]float64{1}, c.InputDim())
	dense := [][]float64{p.dense(), p.scaled(p.direction(), 0.75), p.scaled(ones, 1), make([]float64, c.InputDim())}
	if c.Normalize { // Squares of these leave the range of the precision.
		format := formatOf(c.Precision)
		dense = append(dense, p.scaled(p.direction(), format.largest/2), p.scaled(p.direction(), format.smallest*0x1p12))
	}
	sparse := [][]float64{p.sparse(max(2, referenceWork/(c.Degree*c.Products())/8))}

	other := c.Spec
	other.Seed = ^c.Seed
	worst := 0.0
	for _, trial := range []struct {
		spec     spec.Spec
		sketcher subject
		products int
		rows     [][]float64
	}{
		{c.Spec, c.sketcher, max(8, referenceWork/(c.Degree*c.InputDim())), dense},
		{other, c.seeded(other.Seed), c.Products(), sparse},
	} {
		z, err := trial.sketcher.batch(slices.Concat(trial.rows...))
		if err != nil {
			return "", err
		}
		for r, want := range Expect(trial.spec, trial.products, trial.rows...) {
			distance, at := want.distance(z[r*c.sketcher.out:])
			if !(distance <= want.Tolerance) {
				i := want.Index[at]
				return "", fmt.Errorf("with seed %d the features are %.2g from the reference, above the limit of %.2g: at %d is %g, want %g",
					trial.spec.Seed, distance, want.Tolerance, i, z[r*c.sketcher.out+i], want.Value[at])
			}
			if size := norm(want.Value); want.Tolerance <= Tolerance(c.Spec)*size {
				worst = max(worst, distance/size)
			}
		}
	}
	return fmt.Sprintf("relative error %.1e, limit %.1e", worst, Tolerance(c.Spec)), nil
}

// distance returns how far z is from the expected values, and which of them it misses most.
func (e Expectation) distance(z []float64) (distance float64, worst int) {
	misses := make([]float64, len(e.Index))
	for n, i := range e.Index {
		if misses[n] = math.Abs(z[i] - e.Value[n]); math.IsNaN(misses[n]) || math.IsInf(misses[n], 0) {
			return misses[n], n
		}
	}
	if len(misses) == 0 {
		return 0, 0
	}
	return norm(misses), floats.MaxIdx(misses)
}

// kernel checks the sketcher's own idea of the exact kernel.
func (c checker) kernel() (string, error) {
	if !c.sketcher.has("Kernel") {
		return "", skip("the sketcher has no method Kernel")
	}
	p := c.probes()
	x := p.dense()
	near := p.scaled(floats.AddScaledTo(make([]float64, len(x)), x, 0.25, p.dense()), 0.9)
	for _, y := range [][]float64{x, near} {
		got, err := c.sketcher.call("Kernel", x, y)
		if err != nil {
			return "", err
		}
		// A plain sum of n terms errs by about √n roundings, and the power multiplies that.
		want, limit := Kernel(c.Spec, x, y), 16*0x1p-53*math.Sqrt(float64(len(x)))*float64(c.Degree)
		if got != want && !(math.Abs(got-want) <= limit*math.Abs(want)) {
			return "", fmt.Errorf("the method Kernel returns %g, want %g", got, want)
		}
	}
	return "Kernel is exact", nil
}
