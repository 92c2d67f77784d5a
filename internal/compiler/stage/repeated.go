package stage

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Repeated runs a stage Count times in one call. For a stage of a few dozen
// instructions, the call would otherwise cost as much as the work.
type Repeated struct {
	Stage
	Count int
	Gaps  [8]int // how far each parameter moves from one time to the next
}

func (r Repeated) String() string { return fmt.Sprintf("%s, %d times", r.Stage, r.Count) }

// Formula implements [Stage].
func (r Repeated) Formula() string {
	var moves []string
	for i, p := range r.Stage.Params() {
		if r.Gaps[i] != 0 {
			moves = append(moves, fmt.Sprint(p.Name, " by ", r.Gaps[i]))
		}
	}
	return lines(r.Stage.Formula(), fmt.Sprintf("That is done %d times, moving %s.", r.Count, strings.Join(moves, ", ")))
}

// Params implements [Stage].
func (r Repeated) Params() []machine.Param {
	params := r.Stage.Params()
	for i := range params {
		params[i].Len += (r.Count - 1) * r.Gaps[i]
	}
	return params
}

func (r Repeated) emit(e emitter) {
	e.repeat("turn", r.Count, r.Gaps[:len(e.params)], func() { r.Stage.emit(e) })
}
