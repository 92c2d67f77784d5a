package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type craft struct{ sketch.Craft }

func (methods) Craft(s sketch.Craft) method { return craft{s} }

// products projects the wide sketch of each row. That may have 2^24 features, so it
// takes a row at a time, and keeps plain floats.
func (s craft) products(b batch, pick []int) result {
	z := make(result, len(b.rows))
	for r := range z {
		one := b
		one.rows, one.part = b.rows[r:r+1], true
		x, inherited := s.wideFeatures(one)
		feature, slack := b.reseed("craft").projectInPlace(s.Projection, x, inherited)
		for _, j := range pick {
			z[r] = append(z[r], rounded{re: feature(j), slack: slack})
		}
	}
	return z
}

// wideFeatures returns those of the first row, padded to a power of two, and their slack together.
func (s craft) wideFeatures(b batch) (x []float64, slack float64) {
	z, width := b.allProducts(s.Wide)[0], s.Wide.Dims().Output
	x, slack = make([]float64, nextPowerOfTwo(width)), FormatOf(s.Precision).Smallest
	for j := range width {
		v := z[j%len(z)]
		x[j], slack = v.part(j/len(z)), math.Hypot(slack, v.slack)
	}
	return x, slack
}

// moments has the variance only nearly. Given the wide features a and b, the projection adds (‖a‖²‖b‖² + (a·b)²)/D,
// less what sampling without replacement saves, and less a term in Σ aᵢ²bᵢ², which is small unless a few features are most of a row.
func (s craft) moments(b batch) Moments {
	wide := methodOf(s.Wide).moments(b)
	m := wide.withoutVariance(s)
	if d, n := float64(s.Output), float64(nextPowerOfTwo(s.Wide.Dims().Output)); !math.IsNaN(wide.Variance) {
		m.nearly, m.isNear = wide.Variance+(1+wide.Mean*wide.Mean+2*wide.Variance)/d*(n-d)/(n-1), true
	}
	return m
}

func (s craft) worstError() float64 { return chainError(s.Parts()) }

func (s craft) effort(q request) effort {
	one, n := q.of(s.Wide.Dims()), float64(nextPowerOfTwo(s.Wide.Dims().Output))
	one.rows = 1
	wide := methodOf(s.Wide).effort(one)
	wide.memory += 32 * float64(one.count)
	projection := effort{n * (2*log2(n) + 40), 24*float64(one.count) + 8*n + 8*float64(s.Output)}
	return effort{}.then(q.rows, wide.then(1, projection))
}

func (s craft) tableEntries(inputs int) float64 { return entriesOfParts(s.Craft, inputs) }
