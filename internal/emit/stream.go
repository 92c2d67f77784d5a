package emit

import "github.com/sketchgen/sketchgen/internal/plan"

func (e emitter) fetch(f plan.Fetch) {
	for line := range f.Lines {
		e.Prefetch(e.at("row", f.Ahead+line*f.Step))
	}
}

// streamer is a machine that streams each store to dst that it can prove aligned.
type streamer struct {
	Machine
	lanes  int
	skewed bool // a loop moves dst by a part of a vector
}

// An aligned is a place in dst at the start of a vector.
type aligned struct{ place Value }

func (s *streamer) Loop(count int, by Strides, body func()) {
	outer := s.skewed
	s.skewed = outer || by["dst"]%s.lanes != 0
	s.Machine.Loop(count, by, body)
	s.skewed = outer
}

func (s *streamer) At(param string, i int) Value {
	place := s.Machine.At(param, i)
	if param == "dst" && i%s.lanes == 0 && !s.skewed {
		return aligned{place}
	}
	return place
}

func (s *streamer) Store(n int, v, place Value) {
	switch a, ok := place.(aligned); {
	case !ok:
		s.Machine.Store(n, v, place)
	case n < s.lanes:
		s.Machine.Store(n, v, a.place)
	default:
		s.Stream(v, a.place)
	}
}
