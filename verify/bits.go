package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/reference"
)

// signBits requires that SketchBits packs the signs of the features, and that
// EstimateBits is their inner product.
func (c checker) signBits() error {
	k, p := c.sketcher, c.probes()
	var features [2][]float64
	var packed [2][]uint64
	for r := range packed {
		x := p.dense()
		z, err := k.batch(x)
		if err != nil {
			return err
		}
		words := slices.Repeat([]uint64{math.MaxUint64}, (c.Output+63)/64)
		_, err = k.call("SketchBits", words, x)
		if err != nil {
			return err
		}
		for j := range 64 * len(words) {
			set := words[j/64]>>(j%64)&1 == 1
			if set != (j < len(z) && z[j] > 0) {
				return fmt.Errorf("bit %d of SketchBits is not the sign of its feature", j)
			}
		}
		features[r], packed[r] = z, words
	}
	for r := range packed {
		got, err := k.call("EstimateBits", packed[0], packed[r])
		if err != nil {
			return err
		}
		want := reference.Dot(features[0], features[r])
		if !(math.Abs(got-want) <= Tolerance(c.Spec)) {
			return fmt.Errorf("the method EstimateBits gives %g, but the features give %g", got, want)
		}
	}
	return nil
}
