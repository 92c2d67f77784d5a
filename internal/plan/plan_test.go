package plan_test

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/plan"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

func TestNetworkIsTheHadamardMatrix(t *testing.T) {
	for radix := 1; radix <= 16; radix *= 2 {
		for live := 1; live <= radix; live++ {
			x := make([]int, live)
			for i := range x {
				x[i] = 1 << (2 * i)
			}
			for row, got := range plan.Network(x, radix, func(a, b int) (int, int) { return a + b, a - b }) {
				want := 0
				for i, v := range x {
					want += v * (1 - bits.OnesCount(uint(row&i))%2*2)
				}
				if got != want {
					t.Errorf("row %d of radix %d with %d values is %d, want %d", row, radix, live, got, want)
				}
			}
		}
	}
}

// Lower panics if a stage could leave its arrays, so this also proves that none
// does, at sizes that are too large to build.
func TestPlansStaySmallUpToTheLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(24).Draw(t, "spec")
		float := plan.FloatOf(s.Precision)
		for _, target := range append(asm.Targets(float), plan.Scalar(float)) {
			p := plan.Lower(s, target)
			if n := len(p.Stages()); n > 40 {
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
	}
	if plan.InGo(stage) {
		return 0
	}
	total := 0
	for _, p := range stage.Params() {
		total += p.Len
	}
	return total
}
