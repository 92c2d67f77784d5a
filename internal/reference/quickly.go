package reference

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// ExpectQuickly is [Expect] within a few seconds and about half a gigabyte, for a
// sketch of any size. It chooses the features that it can afford, and prefers those
// that are not zero. It may answer for the first row alone, or for none. The choice
// is the same on every machine. all reports whether no product was passed over.
func ExpectQuickly(s sketch.Sketch, seed uint64, most int, index []int32, rows ...[]float64) (e []Expectation, all bool) {
	for _, n := range slices.Compact([]int{len(rows), min(1, len(rows))}) {
		b := batch{seed: seed, index: index, rows: rows[:n]}
		pick := b.affordable(s, most, quickTime)
		if n > 0 && len(pick) > 0 {
			return b.expect(s, pick), len(pick) == s.Dims().Products()
		}
	}
	return nil, false
}

// A chooser is a method that can choose its products by what its parts can afford.
type chooser interface {
	affordable(b batch, most int, time float64) []int
}

// A spiky method may have features that are nearly all zero.
type spiky interface {
	// largest returns up to most products that are not, or nil if there are many.
	largest(b batch, most int) []int
}

// affordable returns about most products of s that take no more than so many
// nanoseconds, or nil.
func (b batch) affordable(s sketch.Sketch, most int, time float64) []int {
	m := s.Dims().Products()
	fits := func(count, reach int) bool {
		e := b.effort(s, count, reach)
		return e.time <= time && e.memory <= quickMemory
	}
	if most >= m && fits(m, m) {
		return Spread(m, m)
	}
	most = min(most, 1024)
	byParts, ok := methodOf(s).(chooser)
	if ok {
		return byParts.affordable(b, most, time)
	}
	// Tables are drawn in order, so earlier products cost less.
	for reach := m; reach > 0; reach /= 2 {
		if !fits(min(most, reach), reach) {
			continue
		}
		sparse, ok := methodOf(s).(spiky)
		if ok {
			return ascending(sparse.largest(b, most), Spread(reach, most))
		}
		return Spread(reach, most)
	}
	return nil
}

// affordableFeatures is affordable for a part, whose features count and not its products.
func (b batch) affordableFeatures(s sketch.Sketch, most int, time float64) []int {
	b.part = true
	pick, shape := b.affordable(s, most, time), s.Dims()
	for n := 1; n < len(pick) && shape.Field == sketch.ComplexToReal; n += 2 {
		pick[n] += shape.Products()
	}
	return pick
}
