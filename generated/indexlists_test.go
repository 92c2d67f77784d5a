package generated

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Build counts on each list whose promise is within the bound, but a search has only floors for their
// distances. Above a reach of 1 a lower distance is no better a promise, and data with long tails need such a reach.
func TestIndexPassesOverNoPromisingList(t *testing.T) {
	random, x := rand.New(rand.NewPCG(1, 2)), NewNotes().NewIndex()
	draw := func() []float32 {
		v := make([]float32, NotesInputDim)
		v[0], v[1], v[2] = 10, float32(random.NormFloat64()), float32(random.NormFloat64())
		return v
	}
	for id := range uint64(notesFewRows) {
		if err := x.Add(id, draw()); err != nil {
			t.Fatal(err)
		}
	}
	if err := x.Build(t.Context(), 1); err != nil {
		t.Fatal(err)
	}
	s, l := notesNewSearch(&x.sketcher.engine), x.layout
	for _, reach := range []float32{0.5, 0.9, 3} {
		due, missed := 0, 0
		for range 100 {
			if err := s.take(draw()); err != nil {
				t.Fatal(err)
			}
			s.start(&x.notesContents, l, 1)
			notesRoute(s.alone[:], l, 1)
			s.sieves[notesOfRows].best.Bound = l.lists[0].spread / 2
			pending := s.promising(l, reach)
			for j := range l.strays() {
				if l.promise(j, s.toCenter(l, j), reach) < s.bound() {
					due++
					if !slices.ContainsFunc(pending, func(p notesPair) bool { return p.Item() == j }) {
						missed++
					}
				}
			}
		}
		if due == 0 || missed > due/100 {
			t.Errorf("at a reach of %g, it passes over %d of %d lists", reach, missed, due)
		}
	}
}
