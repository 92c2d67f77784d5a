package lower

import (
	"strconv"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Fields returns the layout of a code's levels, as the stages that compare codes take it.
func Fields(c *sketch.Code) stage.Fields {
	var segments []stage.Segment
	for _, s := range c.Segments {
		segments = append(segments, stage.Segment{Len: s.Bytes(), Bits: s.Bits})
	}
	return stage.FieldsOf(c.Size(), segments...)
}

// A coder builds the programs that write and read the codes of a rotation.
type coder struct {
	*rotator
	code     *sketch.Code
	fields   stage.Fields
	segments []segment

	center plan.Ref // it has no array if the code has none
	// A code is of the difference between measured and its center, which are x and center if R keeps
	// lengths. That is known before R is applied, so the last pass can round each entry as it finishes it.
	// A projection changes lengths, so there they are the features of both.
	measuredCenter, halfSquare plan.Ref
	measures, scaling          plan.Ref
}

// A segment is one of a code, with its place there, and room for its levels: one in each byte, and then zeros.
type segment struct {
	sketch.Segment
	span   stage.Span
	levels plan.Ref
}

// A rounder takes a vector to the levels of a code, and back. It is [plainCoder] or [axesCoder].
type rounder interface {
	// round sets the levels of a code of x, and leaves its measures and its scaling for seal.
	round(x plan.Ref)
	// roundQuery does the same for a query, and lays its levels out.
	roundQuery(dst, x plan.Ref)
	// restore returns the difference from the center that the levels of a code stand for, times a few of its numbers.
	restore(code plan.Ref, few int) plan.Ref
	// of returns the same rounder for another coder, which has the same segments.
	of(c *coder) rounder
}

func (r *rotator) addCodes() {
	c := &coder{rotator: r, code: r.Code, fields: Fields(r.Code)}
	c.putCenter()
	for i, span := range c.fields.Spans() {
		name := "levels"
		if c.code.Axes != nil {
			name += strconv.Itoa(span.Bits)
		}
		levels := c.Buffer(machine.Uint8, name, "one in each byte, and then zeros", span.PerByte()*span.PlaneGap())
		c.segments = append(c.segments, segment{c.code.Segments[i], span, levels})
	}
	c.measures = c.Buffer(machine.Float64, "measures", "the lengths that a code keeps", 3)
	c.scaling = c.scratch("scaling", "the factor from entries to levels, and the sum of their products", 2)
	var to rounder = plainCoder{c, c.segments[0]}
	if c.code.Axes != nil {
		to = c.onAxes()
	}

	c.Task(plan.Encode, "sets dst to the code of the row x", c.bytes("dst", c.fields.Size), c.builder.Input, func(dst, x plan.Ref) {
		c.encode(dst, c.normalized(x), to)
	})
	query := c.bytes("dst", c.fields.QuerySize())
	c.Task(plan.Query, "sets dst to the levels and then the numbers of the query x", query, c.builder.Input, func(dst, x plan.Ref) {
		to.roundQuery(dst, c.normalized(x))
		c.seal(dst.Plus(c.fields.NumbersAt()))
	})
	row := c.Argument("dst", c.Float, c.inputs)
	c.Task(plan.Decode, "sets dst to the row that a code stands for", row, c.bytes("code", c.fields.Size), func(dst, code plan.Ref) {
		c.decode(dst, code, to)
	})
	if c.code.Index != "" {
		c.addIndexTasks(to)
	}
}

func (c *coder) bytes(name string, n int) *plan.Array { return c.Argument(name, machine.Uint8, n) }

func (c *coder) encode(dst, x plan.Ref, to rounder) {
	to.round(x)
	c.Phase("Pack the levels, and append the numbers.")
	for _, s := range c.segments {
		c.pack(dst.Plus(s.span.At), s)
	}
	c.seal(dst.Plus(c.fields.Len()))
}

func (c *coder) normalized(x plan.Ref) plan.Ref {
	if c.Normalize {
		return c.atUnitLength(x.First(c.inputs)).Ref
	}
	return x
}

// A grid is levels that reach ±limit, and are stored with zero added.
type grid struct{ limit, zero float64 }

var queryGrid = grid{sketch.QueryLimit, 128}

func (s segment) grid() grid { return grid{s.Limit(), s.Limit()} }

// rounding returns the finish that sets the levels of a segment, by a scaling as [stage.Quantized] takes it.
func (c *coder) rounding(to segment, g grid, scaling plan.Ref) finish {
	return func(s stage.Stage, at plan.Index, args ...plan.Ref) {
		args = append(append([]plan.Ref{to.levels.Add(at)}, args...), scaling)
		c.Call(stage.Quantized{Stage: s, Limit: g.limit, Zero: g.zero, Lanes: c.Lanes}, args...)
	}
}

// layOut stores a segment of a query as the back end's comparisons read it, and the starts of its products.
func (c *coder) layOut(query, starts plan.Ref, s segment) {
	dst, levels := query.Plus(s.span.PlanesAt), s.levels.First(s.Len)
	switch {
	case c.ByteLanes > 0:
		c.Do(helper.SpreadQuery(dst, starts, levels, s.Bits))
	case s.Bits == 1:
		c.Do(helper.SliceQuery(dst, starts, levels))
	default:
		c.Do(helper.WeaveQuery(dst, starts, levels, s.Bits))
	}
}

// pack may write up to 3 bytes after the segment.
func (c *coder) pack(dst plan.Ref, s segment) {
	if c.ByteLanes == 0 {
		c.Do(helper.PackLevels(dst.First(s.Bytes()), s.levels, s.Bits))
		return
	}
	c.Chunks(roundUp(s.Bytes(), 4), 4096, func(at plan.Index, n int) {
		c.Call(stage.PackLevels{Len: n, Bits: s.Bits, ByteLanes: c.ByteLanes}, dst.Add(at), s.levels.Add(at.Times(s.span.PerByte())))
	})
}

func (c *coder) seal(dst plan.Ref) {
	numbers := dst.First(4 * len(c.code.Numbers()))
	if c.tilted() {
		c.Do(helper.SealTilted(numbers, c.measures, c.scaling, c.tilt()))
	} else {
		c.Do(helper.Seal(numbers, c.measures, c.scaling, c.halfSquare))
	}
}

// unpack sets dst to the levels of a segment, times a unit and the first few numbers of the code.
func (c *coder) unpack(dst, code plan.Ref, s segment, unit float64, few int) {
	c.Do(helper.UnpackLevels(dst.First(s.Len), code.Plus(s.span.At), code.Plus(c.fields.Len()), s.Bits, few, unit))
}

func (c *coder) decode(dst, code plan.Ref, from rounder) {
	factors := 2 // the gain and the length
	if c.tilted() {
		factors++
	}
	terms := []plan.Ref{from.restore(code, factors)}
	if c.tilted() {
		c.Phase("Add the part along the center.")
		c.Do(helper.TiltFactors(c.weightFactors(), code.Plus(c.fields.Len())))
		c.scale(c.inputs, c.alongCenter(), c.center, c.weightFactors())
		terms = append(terms, c.alongCenter())
	} else if c.code.Center != nil {
		c.Phase("Add the center.")
		terms = append(terms, c.center)
	}
	c.sum(c.inputs, dst, terms...)
}
