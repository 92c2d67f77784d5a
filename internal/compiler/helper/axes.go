package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// The functions of this file do the scalar work of a code on axes.

var (
	putAxes          = plan.FuncOf(support.PutAxes[float32], support.PutAxes[float64])
	putSegment       = plan.FuncOf(support.PutSegment)
	chooseSteps      = plan.FuncOf(support.ChooseSteps[float32], support.ChooseSteps[float64])
	joinSums         = plan.FuncOf(support.JoinSums[float32], support.JoinSums[float64])
	chooseQuerySteps = plan.FuncOf(support.ChooseQuerySteps[float32], support.ChooseQuerySteps[float64])
	joinQuerySums    = plan.FuncOf(support.JoinQuerySums[float32], support.JoinQuerySums[float64])
	joinStarts       = plan.FuncOf(support.JoinStarts)
)

// PutAxes lays out those of the spec in panels, and stores what scales each to unit length.
func PutAxes(panels, stretch plan.Ref, inputs, perPanel, lanes int) plan.Helper {
	return call(putAxes, panels, stretch, plan.Axes{}, is(inputs), is(perPanel), is(lanes))
}

// SegmentLen is how many numbers PutSegment stores.
const SegmentLen = 4

// PutSegment stores what the next functions need to know of a segment.
func PutSegment(dst plan.Ref, s sketch.Segment) plan.Helper {
	return call(putSegment, dst, is(s.Len), named("spread", s.Spread), named("step", s.Step()), named("unit", s.Unit()))
}

// ChooseSteps stores the factor from entries to levels for each segment of a code, given their squared lengths.
func ChooseSteps(scalings plan.Ref, squares plan.Span, segments plan.Ref) plan.Helper {
	return call(chooseSteps, scalings, squares, segments, named("headroom", sketch.Headroom))
}

// JoinSums leaves the gain of a code for [Seal], once its levels are known.
func JoinSums(measures, scaling, scalings plan.Ref, squares plan.Span, segments plan.Ref) plan.Helper {
	return call(joinSums, measures, scaling, scalings, squares, segments)
}

// ChooseQuerySteps is ChooseSteps for a query.
func ChooseQuerySteps(scaling, scalings plan.Ref, squares plan.Span, segments plan.Ref) plan.Helper {
	return call(chooseQuerySteps, scaling, scalings, squares, segments, named("step", sketch.QueryStep))
}

// JoinQuerySums is JoinSums for a query.
func JoinQuerySums(measures, scaling, scalings plan.Ref, squares plan.Span, segments plan.Ref) plan.Helper {
	return call(joinQuerySums, measures, scaling, scalings, squares, segments, named("leeway", sketch.QueryLeeway))
}

// StartsLen is the bytes of the starts that the layout of one segment of a query stores.
const StartsLen = 12

// JoinStarts adds up those of all segments.
func JoinStarts(dst plan.Ref, starts plan.Span) plan.Helper { return call(joinStarts, dst, starts) }
