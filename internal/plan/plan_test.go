package plan_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/plan"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

// Lower panics if a stage could leave its arrays, so this also proves that none
// does, at sizes that are too large to build.
func TestPlansStaySmallUpToTheLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(24).Draw(t, "spec")
		float := plan.FloatOf(s.Precision)
		for _, target := range append(asm.Targets(float), plan.Scalar(float)) {
			p := plan.Lower(s, target)
			if n := len(p.Stages()); n > 1000 {
				t.Errorf("%s has %d stages on %s", spectest.Label(s), n, target.Name)
			}
			if n := plan.Bytes(p.Tables); n > 2<<30+1<<16 {
				t.Errorf("%s has %d bytes of tables on %s", spectest.Label(s), n, target.Name)
			}
			for _, stage := range p.Stages() {
				if n := touched(stage); n > 1<<16 {
					t.Errorf("%#v touches %d floats, too many to run without preemption", stage, n)
				}
			}
		}
	})
}

func touched(stage plan.Stage) int {
	switch s := stage.(type) {
	case plan.Butterflies:
		return s.Radix * s.Width
	case plan.Product:
		return 2 * s.Len * (s.Factors + 1)
	case plan.Project:
		return s.Rows * s.Len * s.Width() / 16 // multiply-adds, which stay in the cache
	case plan.Scored:
		return touched(s.Stage)
	case plan.Streamed:
		return touched(s.Stage)
	case plan.Outer:
		return s.Rows * s.Len
	case plan.Function:
		return 5 * s.Len
	case plan.Scatter:
		return 4 * s.Len
	case plan.FFT:
		return 4 * s.Radix * s.Groups * s.Width
	case plan.Multiply:
		return 6 * s.Len
	case plan.Convolve:
		return 10 * s.Len
	case plan.Wrap:
		return 4
	case plan.Hartley:
		return 8 * s.Len
	}
	total := 0
	for _, p := range stage.Params() {
		total += p.Len
	}
	return total
}
