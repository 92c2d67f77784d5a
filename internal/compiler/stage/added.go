package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// Added is a stage whose results are added to the numbers that they would have replaced.
type Added struct{ Stage }

// Name implements [Stage].
func (s Added) Name() string { return "Added" + s.Stage.Name() }

func (s Added) String() string { return s.Stage.String() + ", and adds them to a sum" }

// Formula implements [Stage].
func (s Added) Formula() string {
	return lines(s.Stage.Formula(), "Each result is added to the number that it would have replaced.")
}

// Params implements [Stage].
func (s Added) Params() []machine.Param {
	params := s.Stage.Params()
	if len(params) > 0 {
		params[result].Access = machine.Update
	}
	return params
}

func (s Added) emit(e emitter) {
	e.redirect(s.Stage, func(n int, v machine.Operand, to machine.Place) { e.Store(n, e.Add(v, e.firstAt(n, to)), to) })
}
