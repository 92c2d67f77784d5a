package reference

import (
	"maps"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A row with few non-zeros leaves most buckets of a hashing sketch empty. The
// reference then holds only the others, the spikes.

// mostSpikes bounds the terms of a product that is expanded in full.
const mostSpikes = 1 << 16

// spikes are the buckets that are not empty.
type spikes map[int]rounded

// fewSpikes reports whether a product of so many terms is to be expanded.
func fewSpikes(s sketch.Shape, terms float64) bool {
	return terms <= mostSpikes && 4*terms < float64(s.Products())
}

func termsOf(factors []lifted) float64 {
	terms := 1.0
	for _, x := range factors {
		terms *= float64(max(1, len(x.columns)))
	}
	return terms
}

func (z spikes) add(bucket int, v rounded) {
	z[bucket] = rounded{re: z[bucket].re + v.re, im: z[bucket].im + v.im}
}

// buckets returns them in order, which keeps sums the same from run to run.
func (z spikes) buckets() []int { return slices.Sorted(maps.Keys(z)) }

func (z spikes) norm() float64 {
	var parts []float64
	for _, j := range z.buckets() {
		parts = append(parts, z[j].re, z[j].im)
	}
	return Norm(parts)
}

// entries is [signal.entries].
func (z spikes) entries(s sketch.Shape, domain sketch.Domain, pick []int, slack float64) []rounded {
	entries, buckets, m := make([]rounded, len(pick)), z.buckets(), int64(s.Products())
	re, im := make([]float64, len(buckets)), make([]float64, len(buckets))
	ones := slices.Repeat([]float64{1 / math.Sqrt(float64(m))}, len(buckets))
	for n, k := range pick {
		if domain != sketch.Frequency {
			entries[n] = rounded{z[k].re, z[k].im, slack}
			continue
		}
		for i, j := range buckets {
			term := z[j].by(cis(-float64(int64(j)*int64(k)%m) / float64(m)))
			re[i], im[i] = term.re, term.im
		}
		entries[n] = frequency(s, Dot(re, ones), Dot(im, ones), slack)
	}
	return entries
}
