package verify

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/spec"
)

// A row with few non-zeros leaves most buckets of a hashing sketch empty. The
// reference then holds only the others, the spikes.

// mostSpikes bounds the terms of a product that is expanded in full.
const mostSpikes = 1 << 16

// spikes are the buckets that are not empty.
type spikes map[int]rounded

// fewSpikes reports whether a product of so many terms is to be expanded.
func fewSpikes(s spec.Spec, terms float64) bool {
	return terms <= mostSpikes && 4*terms < float64(s.Products())
}

func termsOf(factors []lifted) float64 {
	terms := 1.0
	for _, x := range factors {
		terms *= float64(max(1, len(x.columns)))
	}
	return terms
}

// spikesOf returns C₀x ⊛ C₁x ⊛ … for row r, and the slack of the whole signal.
func spikesOf(s spec.Spec, slots [][]int32, factors []lifted, r int) (z spikes, slack float64) {
	z = spikes{0: {re: 1}}
	for f, x := range factors {
		a, next := spikes{}, spikes{}
		for k, slot := range slots[f] {
			bucket, sign := place(s, slot)
			a.add(bucket, sign.by(rounded{re: x.rows[r][k]}))
		}
		buckets := a.buckets()
		for _, i := range z.buckets() {
			for _, j := range buckets {
				next.add((i+j)%s.Products(), z[i].by(a[j]))
			}
		}
		slack = convolvedSlack(s, slack, norm(x.rows[r]), a.norm(), z.norm(), next.norm())
		z = next
	}
	return z, slack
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
	return norm(parts)
}

// entries is [signal.entries].
func (z spikes) entries(s spec.Spec, pick []int, slack float64) []rounded {
	entries, buckets, m := make([]rounded, len(pick)), z.buckets(), int64(s.Products())
	re, im := make([]float64, len(buckets)), make([]float64, len(buckets))
	ones := slices.Repeat([]float64{1 / math.Sqrt(float64(m))}, len(buckets))
	for n, k := range pick {
		if s.Domain != spec.Frequency {
			entries[n] = rounded{z[k].re, z[k].im, slack}
			continue
		}
		for i, j := range buckets {
			term := z[j].by(cis(-float64(int64(j)*int64(k)%m) / float64(m)))
			re[i], im[i] = term.re, term.im
		}
		entries[n] = frequency(s, dot(re, ones), dot(im, ones), slack)
	}
	return entries
}

// spiked returns up to most products of a sketch whose features are nearly all zero:
// the largest of each row. It returns nil for any other sketch.
func (b batch) spiked(s spec.Spec, most int) (pick []int) {
	parts, _ := s.Parts()
	if parts != nil || s.Hash == "" || s.Domain == spec.Frequency {
		return nil
	}
	factors := lift(s, b.index, b.rows...)
	if !fewSpikes(s, termsOf(factors)) {
		return nil
	}
	slots := drawSlots(s, factors)
	for r := range b.rows {
		z, _ := spikesOf(s, slots, factors, r)
		size := func(j int) float64 { return math.Abs(z[j].re) + math.Abs(z[j].im) }
		buckets := z.buckets()
		slices.SortStableFunc(buckets, func(i, j int) int { return cmp.Compare(size(j), size(i)) })
		pick = append(pick, buckets[:min(len(buckets), max(1, most/len(b.rows)))]...)
	}
	return pick
}
