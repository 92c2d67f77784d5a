package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// Streamed is a stage whose stores to dst bypass the cache. An ordinary store first
// reads its cache line, which halves the speed of writing a large batch. dst must
// be aligned to a vector.
type Streamed struct{ Stage }

// Name implements [Stage].
func (s Streamed) Name() string { return "Streamed" + s.Stage.Name() }

func (s Streamed) String() string { return s.Stage.String() + ", past the cache" }

// Fence is the stage that orders streamed stores before all later ones.
type Fence struct{}

// Name implements [Stage].
func (Fence) Name() string { return "Fence" }

func (Fence) String() string { return "waits for the stores that bypass the cache" }

// Params implements [Stage].
func (Fence) Params() []machine.Param { return nil }

// Fetch is the stage that asks for Lines cache lines, Step floats apart, from row[Ahead] on.
type Fetch struct{ Ahead, Lines, Step int }

// Name implements [Stage].
func (Fetch) Name() string { return "Fetch" }

func (f Fetch) String() string {
	return "asks for " + plural(f.Lines, "cache line") + " of a later row"
}

// Params implements [Stage].
func (Fetch) Params() []machine.Param { return []machine.Param{{Name: "row", Len: 1}} }

func (e emitter) fetch(f Fetch) {
	for line := range f.Lines {
		e.Prefetch(e.at("row", f.Ahead+line*f.Step))
	}
}

// streamer is a machine that streams each store to dst that it can prove aligned.
type streamer struct {
	machine.Machine
	lanes  int
	skewed bool // a loop moves dst by a part of a vector
}

// An aligned is a place in dst at the start of a vector.
type aligned struct{ place machine.Value }

func (s *streamer) Loop(count int, by machine.Strides, body func()) {
	outer := s.skewed
	s.skewed = outer || by["dst"]%s.lanes != 0
	s.Machine.Loop(count, by, body)
	s.skewed = outer
}

func (s *streamer) At(param string, i int) machine.Value {
	place := s.Machine.At(param, i)
	if param == "dst" && i%s.lanes == 0 && !s.skewed {
		return aligned{place}
	}
	return place
}

func (s *streamer) Store(n int, v, place machine.Value) {
	switch a, ok := place.(aligned); {
	case !ok:
		s.Machine.Store(n, v, place)
	case n < s.lanes:
		s.Machine.Store(n, v, a.place)
	default:
		s.Stream(v, a.place)
	}
}
