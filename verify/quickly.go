package verify

import (
	"slices"

	"github.com/sketchgen/sketchgen/spec"
)

// ExpectQuickly is [Expect] within a few seconds and about half a gigabyte, for a
// spec of any size. It chooses the features that it can afford, and prefers those
// that are not zero. It may answer for the first row alone, or for none. The choice
// is the same on every machine. all reports whether no product was passed over.
func ExpectQuickly(s spec.Spec, most int, index []int32, rows ...[]float64) (e []Expectation, all bool) {
	for _, n := range slices.Compact([]int{len(rows), min(1, len(rows))}) {
		b := batch{index: index, rows: rows[:n]}
		pick := b.affordable(s, most, quickTime)
		if n > 0 && len(pick) > 0 {
			return b.expect(s, pick), len(pick) == s.Products()
		}
	}
	return nil, false
}

// affordable returns about most products of s that take no more than so many
// nanoseconds, or nil.
func (b batch) affordable(s spec.Spec, most int, time float64) []int {
	m := s.Products()
	fits := func(count, reach int) bool {
		e := b.effort(s, count, reach)
		return e.time <= time && e.memory <= quickMemory
	}
	if most >= m && fits(m, m) {
		return spread(m, m)
	}
	most = min(most, 1024)
	switch {
	case s.Modulation != nil:
		return b.affordableModulated(s, most, time)
	case s.Method == spec.SeriesMethod:
		return b.affordableSeries(s, most, time)
	}
	// Tables are drawn in order, so earlier products cost less.
	for reach := m; reach > 0; reach /= 2 {
		if fits(min(most, reach), reach) {
			return ascending(b.spiked(s, most), spread(reach, most))
		}
	}
	return nil
}

// affordableFeatures is affordable for a part, whose features count and not its products.
func (b batch) affordableFeatures(s spec.Spec, most int, time float64) []int {
	b.part = true
	pick := b.affordable(s, most, time)
	for n := 1; n < len(pick) && s.Products() < s.Output; n += 2 {
		pick[n] += s.Products()
	}
	return pick
}

func (b batch) affordableModulated(s spec.Spec, most int, time float64) (pick []int) {
	radial, polynomial := s.Modulated()
	width := s.Output / s.Draws
	outer := b.affordableFeatures(radial, most, time/2)
	inner := b.affordableFeatures(reseed(polynomial, "modulation"), most, time/2)
	if s.Modulation.Split { // the last input, and the constant
		inner = append(inner, width-2, width-1)
	}
	for n := 0; n < max(len(outer), len(inner)) && len(outer) > 0 && len(inner) > 0; n++ {
		pick = append(pick, outer[n%len(outer)]*width+inner[n%len(inner)])
	}
	return ascending(pick)
}

// affordableSeries takes some features of each term that it can afford.
func (b batch) affordableSeries(s spec.Spec, most int, time float64) (pick []int) {
	terms, start := s.Series().Terms, 0
	each := max(2, most/len(terms))
	for i, term := range terms {
		own := []int{0}
		switch t := term.Sketch; {
		case t.Method != spec.Exact:
			own = b.affordableFeatures(reseed(t, "term/%d", i), each, time/float64(len(terms)))
		case t.Degree == 1:
			columns := b.plain(s).columns
			for _, k := range spread(len(columns), each) {
				own = append(own, columns[k])
			}
		}
		for _, j := range own {
			pick = append(pick, start+j)
		}
		start += term.Sketch.Output
	}
	return ascending(pick)
}

// ascending returns the distinct numbers of some lists, in order.
func ascending(lists ...[]int) []int {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}
