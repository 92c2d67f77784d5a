package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Comparison is a stage that works on codes alone, or on the rows of an index. It needs no tables and no
// scratch, so it is part of no plan: a sketcher calls it directly, on the best unit that the processor has.
type Comparison struct {
	stage.Stage
	Wants  machine.Extension // the one that makes it faster
	Suffix string            // tells it from another of its kind
}

// Name returns that of its routines.
func (c Comparison) Name() string { return c.Stage.Name() + c.Suffix }

// Params returns its parameters. Their floats are float32.
func (c Comparison) Params() []machine.Param {
	return stage.Params(machine.Scalar(machine.Float32), c.Stage)
}

// Comparisons returns those that the sketcher of a tree has.
func Comparisons(s sketch.Sketch) []Comparison {
	return sketch.VisitHead(s.Head(), func(sketch.Linear) []Comparison { return ofSigns(s) }, func(sketch.Folded) []Comparison { return nil }, ofCodes)
}

func ofSigns(s sketch.Sketch) []Comparison {
	if _, ok := s.(sketch.Signs); ok {
		bytes := 8 * ceilDiv(s.Dims().Output, 64)
		return []Comparison{{stage.Differences{Fields: stage.FieldsOf(bytes, stage.Segment{Len: bytes, Bits: 1})}, machine.BitCounts, ""}}
	}
	return nil
}

func ofCodes(h sketch.Codes) []Comparison {
	code := h.Code
	f, forDifferences := Fields(code), machine.DotProducts
	if code.Segments[0].Bits == 1 {
		forDifferences = machine.BitCounts
	}
	return append([]Comparison{
		{stage.Dots{Fields: f, Count: 1}, machine.DotProducts, ""},
		{stage.Dots{Fields: f, Count: DotsPerCall(code)}, machine.DotProducts, ""},
		{stage.Dots{Fields: f, Count: 4}, machine.DotProducts, "OfFour"},
		{stage.Estimates{Fields: f, Count: ScanBlock, Form: DistanceForm(code)}, machine.DotProducts, ""},
		{stage.Estimates{Fields: f, Count: 16, Form: DistanceForm(code)}, machine.DotProducts, "OfSixteen"},
		{stage.Differences{Fields: f}, forDifferences, ""},
	}, ofIndex(h)...)
}

// ScanBlock is how many codes a scan takes at a time.
const ScanBlock = 64

// DotsPerCall returns how many codes of a block one call multiplies by the query. That bounds the work for long codes.
func DotsPerCall(c *sketch.Code) int { return max(4, min(ScanBlock, 1<<20/powerOfTwo(c.Size()))) }

// DistanceForm returns that of a code's metric.
func DistanceForm(c *sketch.Code) stage.DistanceForm {
	switch {
	case c.Has(sketch.Along):
		return stage.TiltedCosine
	case c.Has(sketch.Shift):
		return stage.ShiftedProduct
	}
	return map[sketch.Metric]stage.DistanceForm{
		sketch.Euclidean: stage.SquaredDistance, sketch.Dot: stage.NegativeProduct, sketch.Cosine: stage.Apart,
	}[c.Metric]
}
