package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Comparison is a stage that works on codes alone. It needs no tables and no scratch, so it is part of no plan:
// a sketcher calls it directly, on the best unit that the processor has.
type Comparison struct {
	stage.Stage
	Wants machine.Extension // the one that makes it faster
}

// Comparisons returns those that a sketcher has.
func Comparisons(s sketch.Sketch) []Comparison {
	if _, ok := s.(sketch.Signs); ok {
		bytes := 8 * ceilDiv(s.Dims().Output, 64)
		return []Comparison{{stage.Differences{Fields: stage.Fields{Len: bytes, Bits: 1, Size: bytes}}, machine.BitCounts}}
	}
	code := sketch.CodeOf(s)
	if code == nil {
		return nil
	}
	f, forDifferences := Fields(code), machine.DotProducts
	if f.Bits == 1 {
		forDifferences = machine.BitCounts
	}
	return []Comparison{
		{stage.Dots{Fields: f, Count: 1}, machine.DotProducts},
		{stage.Dots{Fields: f, Count: ScanBlock(code)}, machine.DotProducts},
		{stage.Differences{Fields: f}, forDifferences},
	}
}

// ScanBlock returns how many codes a scan takes in one call. They are still in the first-level cache when it reads their numbers.
func ScanBlock(c *sketch.Code) int { return max(4, min(64, machine.CommonCaches.Level1/2/c.Size()&^3)) }
