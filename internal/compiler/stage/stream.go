package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Streamed is a stage whose results bypass the cache. An ordinary store first reads its
// cache line, which halves the speed of writing a large batch. The result must be
// aligned to a vector.
type Streamed struct{ Stage }

// Name implements [Stage].
func (s Streamed) Name() string { return "Streamed" + s.Stage.Name() }

func (s Streamed) String() string { return s.Stage.String() + ", past the cache" }

// Formula implements [Stage].
func (s Streamed) Formula() string {
	return lines(s.Stage.Formula(), "The result must be aligned to a vector, and is stored past the cache.")
}

func (s Streamed) emit(e emitter) {
	e.redirect(s.Stage, func(n int, v machine.Operand, to machine.Place) {
		if n == e.Lanes && to.Aligned(e.Lanes) {
			e.Stream(v, to)
		} else {
			e.Store(n, v, to)
		}
	})
}

// Fence is the stage that orders streamed stores before all later ones.
type Fence struct{}

// Name implements [Stage].
func (Fence) Name() string { return "Fence" }

func (Fence) String() string { return "waits for the stores that bypass the cache" }

// Formula implements [Stage].
func (Fence) Formula() string { return "Other processors see the earlier stores before any later one." }

// Params implements [Stage].
func (Fence) Params() []machine.Param { return nil }

func (Fence) emit(e emitter) { e.Fence() }

// Fetch is the stage that asks for Lines cache lines, Step floats apart, from row[Ahead] on.
type Fetch struct{ Ahead, Lines, Step int }

// Name implements [Stage].
func (Fetch) Name() string { return "Prefetch" }

func (f Fetch) String() string {
	return "asks for " + plural(f.Lines, "cache line") + " of a later row"
}

// Formula implements [Stage].
func (f Fetch) Formula() string {
	return fmt.Sprintf("prefetch row[%s], for k < %d", plus(times(f.Step, "k"), f.Ahead), f.Lines)
}

// Params implements [Stage].
func (Fetch) Params() []machine.Param { return []machine.Param{param.Row.Read(1)} }

func (f Fetch) emit(e emitter) {
	for line := range f.Lines {
		e.Prefetch(e.at(param.Row, f.Ahead+line*f.Step))
	}
}
