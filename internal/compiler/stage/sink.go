package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// A sink takes the place of a stage's stores to its result, and does something else
// with the numbers. So any stage can be scored or streamed, and need not know of it.
// The first n lanes of v are the numbers that were to be stored.
type sink func(n int, v machine.Operand, to machine.Place)

// result is the position of the parameter whose stores a sink takes.
const result = 0

// CanRedirect reports whether a stage can be [Scored], [Streamed] or [Quantized]: its first
// parameter is its only result, holds floats, and is only written.
func CanRedirect(s Stage) bool { return whyNotRedirect(s) == "" }

func whyNotRedirect(s Stage) string {
	params := s.Params()
	switch {
	case len(params) == 0:
		return "it has no result"
	case params[result].Access != machine.Write:
		return "it reads " + params[result].Name
	case params[result].Type != 0:
		return "its result is not floats"
	}
	for _, p := range params[result+1:] {
		if p.Access != machine.Read && p.Access != machine.Scratch {
			return "it also writes " + p.Name
		}
	}
	return ""
}

// redirect emits s with its result going to a sink. The emitter's parameters begin
// with those of s, though it may know them by other names.
func (e emitter) redirect(s Stage, to sink) {
	if why := whyNotRedirect(s); why != "" {
		refuse("cannot redirect the result of %s, because %s", s.Name(), why)
	}
	s.emit(emitter{redirector{e.Machine, e.Lanes, to}, e.Target, s.Params(), e.position})
}

// A redirector is a machine that hands the stores to the result to a sink.
type redirector struct {
	machine.Machine
	lanes int
	sink  sink
}

func (r redirector) Store(n int, v machine.Operand, to machine.Place) {
	if to.Param == result {
		r.sink(n, v, to)
	} else {
		r.Machine.Store(n, v, to)
	}
}

func (r redirector) Stream(v machine.Operand, to machine.Place) { r.Store(r.lanes, v, to) }

func (redirector) StoreRuns(int, machine.Operand, func(int) machine.Place) {
	refuse("stores runs of lanes, which no sink takes")
}

func (redirector) StoreSigned(machine.Words, float64, machine.Place) {
	refuse("stores the signs of words, which no sink takes")
}
