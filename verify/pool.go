package verify

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/reference"
)

// pool requires that Pool is the sum of the features: of no rows, of a few, and of enough for several runs of its sums.
func (c checker) pool() error {
	p, k := c.probes(), c.sketcher
	rows := [][]float64{p.dense(), p.dense()}
	z, err := k.batch(slices.Concat(rows...))
	if err != nil {
		return err
	}
	counts := []int{0, 3}
	if c.tree.Cycles() < 1e6 && k.width <= 1<<13 {
		counts = append(counts, 530)
	}
	apart := Tolerance(c.Spec) + reference.MomentsOf(c.tree, nil, rows[0], rows[1]).Rounding
	var magnified float64 // by whitening, for one row
	if c.hasLandmarks() {
		answers := reference.Expect(c.tree, c.Seed, c.Output, nil, rows...)
		magnified = max(answers[0].Tolerance, answers[1].Tolerance)
	}
	for _, count := range counts {
		x, want, got, size := []float64{}, make([]float64, k.out), k.blank(1), 0.0
		for r := range count {
			which := bits.OnesCount(uint(r)) % 2
			x, size = append(x, rows[which]...), size+reference.Norm(z[which*k.out:][:k.out])
			floats.Add(want, z[which*k.out:][:k.out])
		}
		if _, err := k.call("Pool", output(got), x); err != nil {
			return err
		}
		format := c.format()
		limit := 2*max(apart*size, magnified*float64(count)) + format.Smallest*float64(count*k.out)
		if size < format.Largest/0x1p30 && !(floats.Distance(got, want, 2) <= limit) {
			return fmt.Errorf("the method Pool is %.2g from the sum of %d rows, above the limit of %.2g", floats.Distance(got, want, 2), count, limit)
		}
	}
	dst := k.blank(1)
	if _, err := k.call("Pool", output(dst), rows[0][1:]); k.width > 1 && (err == nil || isCrash(err) || !slices.EqualFunc(dst, k.blank(1), same)) {
		return errors.New("the method Pool does not refuse a part of a row and leave dst alone")
	}
	return nil
}
