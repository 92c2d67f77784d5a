package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// Gathering returns the twin of a stage that samples by a gather instruction, or nil if it has none.
// The two give the same bits, and which is the faster depends on the processor.
func Gathering(t machine.Target, whole Stage) Stage {
	switch s := whole.(type) {
	case Product:
		if s.Gather = true; t.Gathers && s.Pairs {
			return s
		}
	case Scored:
		if s.Stage = Gathering(t, s.Stage); s.Stage != nil {
			return s
		}
	case Streamed:
		if s.Stage = Gathering(t, s.Stage); s.Stage != nil {
			return s
		}
	case Added:
		if s.Stage = Gathering(t, s.Stage); s.Stage != nil {
			return s
		}
	}
	return nil
}
