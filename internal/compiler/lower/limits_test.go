package lower_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

// Plan panics if a stage could leave its arrays, so this also proves that none
// does, at sizes that are too large to build.
func TestPlansStaySmallUpToTheLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(24).Draw(t, "spec")
		float := lower.FloatOf(s.Tree())
		for _, target := range arch.Targets(float) {
			p := lower.Plan(model.Model{Tree: s.Tree()}, target)
			if n := len(p.Stages()); n > 1000 {
				t.Errorf("%s has %d stages on %s", spectest.Label(s), n, target.Name)
			}
			if n := plan.Bytes(p.Tables); n > 2<<30+1<<16 {
				t.Errorf("%s has %d bytes of tables on %s", spectest.Label(s), n, target.Name)
			}
			if n, bound := plan.Bytes(p.Tables), s.Tree().TableBytes(); n > 2*bound+1<<20 {
				t.Errorf("%s has %d bytes of tables on %s, but TableBytes is %d", spectest.Label(s), n, target.Name, bound)
			}
			for _, c := range lower.Comparisons(s.Tree()) {
				if dots, ok := c.Stage.(stage.Dots); ok && dots.Count*dots.Size > 2<<20+64 {
					t.Errorf("%#v reads too many bytes to run without preemption", dots)
				}
			}
			for _, s := range p.Stages() {
				if n := touched(s); n > 1<<16 {
					t.Errorf("%#v touches %d floats, too many to run without preemption", s, n)
				}
			}
		}
	})
}

func TestCallsStayShortForTheMostLandmarks(t *testing.T) {
	for _, inputs := range []int{1, 784, 1024, 2048} {
		rows := slices.Repeat([][]float64{make([]float64, inputs)}, sketch.MaxLandmarks)
		s := sketch.Nystrom{Shape: sketch.Shape{Input: []int{inputs}, Output: len(rows)}, Of: sketch.Gaussian{Gamma: 1}, Landmarks: rows}
		for _, target := range arch.Targets(machine.Float32) {
			for _, s := range lower.Plan(model.Model{Tree: s, Weights: &model.Weights{Targets: 2000}}, target).Stages() {
				if n := touched(s); n > 1<<16 {
					t.Errorf("%#v touches %d floats, too many to run without preemption", s, n)
				}
			}
		}
	}
}

func touched(whole stage.Stage) int {
	switch s := whole.(type) {
	case stage.Butterflies:
		return s.Radix * s.Width
	case stage.Product:
		return 2 * s.Len * (s.Factors + 1)
	case stage.RunProduct:
		return s.Len * (s.Factors + 1) // Sixteen floats take one or two lines.
	case stage.WalshProduct:
		return 6 * s.Len
	case stage.Project:
		inputs := 1
		switch sums := s.Sums.(type) {
		case stage.FloatSums:
			inputs = sums.Len
		case stage.BitSums:
			inputs = sums.Len
		case stage.ByteSums:
			inputs = sums.Len
		case stage.SparseByteSums:
			inputs = sums.Len
		case stage.SparseSums:
			inputs = sums.Len
		}
		return s.Rows * inputs * s.Width() / 16 // multiply-adds, which stay in the cache
	case stage.KernelValues:
		return s.Len * (s.Inputs + s.Targets) / 4 // loads in order, and hardly a store
	case stage.Scored:
		return touched(s.Stage)
	case stage.Added:
		return touched(s.Stage)
	case stage.Streamed:
		return touched(s.Stage)
	case stage.Quantized:
		return touched(s.Stage)
	case stage.Repeated:
		return s.Count * touched(s.Stage)
	case stage.Transpose:
		return 2 * s.Rows * s.Columns
	case stage.Outer:
		return s.Rows * s.Len
	case stage.Function:
		return 5 * s.Len
	case stage.Scatter:
		return 4 * s.Len
	case stage.FFT:
		return 4 * s.Radix * s.Groups * s.Width
	case stage.Multiply:
		return 6 * s.Len
	case stage.Convolve:
		return 10 * s.Len * (1 + s.More)
	case stage.Wrap:
		return 4
	case stage.Hartley:
		return 8 * s.Len
	}
	total := 0
	for _, p := range whole.Params() {
		total += p.Len
	}
	return total
}
