package runner

import (
	"bytes"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/internal/runner/driver"
	"github.com/sketchgen/sketchgen/spec"
)

// stageTimer makes a dense row time each of its calls alone, on the sketcher's own tables.
var stageTimer = output.Timer{Import: "scratch/driver", Func: "driver.Alone"}

// StageTime is what one kind of stage costs a row, when each call runs alone.
type StageTime struct {
	Stage       string  `json:"stage"`
	Calls       int     `json:"calls"`
	Nanoseconds float64 `json:"ns_alone"`
}

// Stages times the stages of a sketcher that was built with [Options.Stages].
// The row is NaN, so that a
// stage that works in place meets no subnormal numbers when it is repeated. Zeros
// would do that too, but take the slow way to their norm.
func (p *Process) Stages(sketcher int, backend string) ([]StageTime, error) {
	s, size := p.Specs[sketcher], 4
	if s.Precision == spec.Float64 {
		size = 8
	}
	request := driver.Request{Sketcher: sketcher, Backend: backend, Seed: s.Seed, Method: "SketchBatch"}
	request.Args = [][]byte{make([]byte, size*FeatureFloats(s)), bytes.Repeat([]byte{0xff}, size*s.InputDim())}
	if _, err := p.ask(request); err != nil {
		return nil, err
	}
	response, err := p.ask(driver.Request{Method: "Stages"})
	var times []StageTime
	for call, name := range response.Texts {
		i := slices.IndexFunc(times, func(t StageTime) bool { return t.Stage == name })
		if i < 0 {
			i, times = len(times), append(times, StageTime{Stage: name})
		}
		times[i].Calls++
		times[i].Nanoseconds += response.Numbers[call]
	}
	return times, err
}
