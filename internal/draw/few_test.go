package draw

import (
	"slices"
	"testing"
)

func TestFewEntriesAreThoseOfTheTable(t *testing.T) {
	for _, size := range [][2]int{{1000, 16}, {400, 1024}, {77, 1}, {20, 8}} {
		m, n := size[0], size[1]
		got, want := NewStream(1, "a").ShuffledStart(m, n, 9), NewStream(1, "a").Shuffled(m, n)[:9]
		if !slices.Equal(got, want) {
			t.Errorf("a shuffle of %d from %d starts with %v, want %v", m, n, got, want)
		}
	}
	places := []int{0, 3, 4, 10}
	slots, fewSlots := SklearnSlots(5, 11, 6), SklearnSlotsAt(5, 11, 6, places)
	next, fewRows := SklearnRows(5, 3, 11), SklearnRowsAt(5, 3, 11, places)
	for j := range 11 {
		row, k := next(), slices.Index(places, j)
		if k >= 0 && (fewSlots[k] != slots[j] || !slices.Equal(fewRows[k], row)) {
			t.Errorf("at %d: got %d and %v, want %d and %v", j, fewSlots[k], fewRows[k], slots[j], row)
		}
	}
}
