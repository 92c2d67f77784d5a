package evaluate

import (
	"testing"

	"github.com/sketchgen/sketchgen/spec"
)

// A simulated error need not fall smoothly. If the jumps end on a size that misses
// the goal, the search must go back to the last one that met it.
func TestSmallestKeepsTheLastSizeThatMetTheGoal(t *testing.T) {
	const goal, cliff = 0.1, 1000
	r := rival{spec: spec.Spec{Name: "Case", Input: []int{8}}}
	c := Candidate{rival: r, sizes: r.sizes(1 << 16)}
	var tried []int
	c.smallest(goal, func(c *Candidate) {
		tried = append(tried, c.Output)
		c.Simulated, c.Predicted = true, goal/5
		if c.Output < cliff {
			c.Predicted = goal
		}
	})
	if tried[len(tried)-1] >= cliff {
		t.Fatalf("the search tried %v, and so did not end on a size that misses the goal", tried)
	}
	if !c.Meets || c.Output != 1024 || c.Spec.Output != 1024 || c.Predicted != goal/5 {
		t.Errorf("after %v the search has %d features with the error %g, and meets the goal: %v", tried, c.Output, c.Predicted, c.Meets)
	}
}
