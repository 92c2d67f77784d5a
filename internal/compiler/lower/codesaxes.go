package lower

import (
	"strconv"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// An axesCoder rounds the coordinates of a vector on some axes, as [sketch.Axes] describes.
type axesCoder struct {
	*coder
	rotators []*rotator // of the segments
	firsts   []int      // the first axis of each

	panels, stretch, sizes plan.Ref
	coordinates, entries   plan.Ref
	squares                plan.Span
	scalings               plan.Ref
}

// panelVectors is how many vectors of sums a panel of axes has.
const panelVectors = 8

func (c *coder) onAxes() *axesCoder {
	a, count, segments := &axesCoder{coder: c}, roundUp(c.code.Len(), c.Lanes), len(c.segments)
	a.panels = c.Table(machine.Uint8, "axes", "their entries as signed bytes, in panels", count*c.inputs)
	a.stretch = c.Table(c.Float, "axisScales", "what scales each axis to unit length", count)
	c.Fill(helper.PutAxes(a.panels, a.stretch, c.inputs, panelVectors*c.Lanes, c.Lanes))
	a.sizes = c.Table(machine.Float64, "segments", "the length, spread, step and unit of each", helper.SegmentLen*segments)
	first := 0
	for i, s := range c.segments {
		c.Fill(helper.PutSegment(a.sizes.Plus(helper.SegmentLen*i), s.Segment))
		c.Part(label("segment/%d", plan.At(s.Bits)), func() { a.rotators = append(a.rotators, c.newRotator(s.Rotation(c.Precision))) })
		a.rotators[i].suffix = strconv.Itoa(s.Bits)
		a.firsts, first = append(a.firsts, first), first+s.Len
	}
	a.coordinates = c.scratch("coordinates", "those of a vector on the axes", count+c.Lanes)
	a.entries = c.scratch("entries", "the same, with each segment rotated", count+c.Lanes)
	a.squares = c.scratch("segmentSquares", "the squared length of each segment of those", segments).First(segments)
	a.scalings = c.scratch("scalings", "a scaling for each segment", 2*segments)
	return a
}

func (c *axesCoder) of(other *coder) rounder {
	same := *c
	same.coder = other
	return &same
}

// eachPanel covers the axes, and gives the first axis and the table of each panel.
func (c *axesCoder) eachPanel(body func(p stage.Panel, first plan.Index, axes plan.Ref)) {
	c.Chunks(c.code.Len(), panelVectors*c.Lanes, func(first plan.Index, n int) {
		body(stage.Panel{Len: c.inputs, Count: n, Lanes: c.Lanes}, first, c.panels.Add(first.Times(c.inputs)))
	})
}

// turn sets the measures of x, and the entries and the squares of its residual at unit length.
func (c *axesCoder) turn(x plan.Ref) {
	c.residual(x.First(c.inputs), 1)
	c.Phase("Turn it to the axes.")
	c.Share("turn", "sets w.entries to the coordinates of w.rotating on the axes, with each segment rotated", func() {
		c.Phase("Multiply by the axes, a panel at a time.")
		c.eachPanel(func(p stage.Panel, first plan.Index, axes plan.Ref) {
			c.Call(stage.OntoAxes{Panel: p}, c.coordinates.Add(first), c.work, axes, c.stretch.Add(first), c.scaling)
		})
		for i, s := range c.segments {
			entries := c.entries.Plus(c.firsts[i])
			c.rotators[i].features(entries, c.coordinates.Plus(c.firsts[i]))
			c.Phase("Measure the segment of %d bits.", plan.At(s.Bits))
			c.Call(stage.SumSquares{Len: s.Len}, c.squares.Plus(i), entries)
		}
	})
	c.Phase("Round the entries to levels.")
}

func (c *axesCoder) roundSegment(i int, g grid) {
	s := c.segments[i]
	c.passOn(s.Len, c.entries.Plus(c.firsts[i]), c.rounding(s, g, c.scalings.Plus(2*i)))
}

func (c *axesCoder) round(x plan.Ref) {
	c.turn(x)
	c.Do(helper.ChooseSteps(c.scalings, c.squares, c.sizes))
	for i, s := range c.segments {
		c.roundSegment(i, s.grid())
	}
	c.Do(helper.JoinSums(c.measures, c.scaling, c.scalings, c.squares, c.sizes))
}

func (c *axesCoder) roundQuery(dst, x plan.Ref) {
	c.turn(x)
	c.Do(helper.ChooseQuerySteps(c.scaling, c.scalings, c.squares, c.sizes))
	for i := range c.segments {
		c.roundSegment(i, queryGrid)
	}
	c.Do(helper.JoinQuerySums(c.measures, c.scaling, c.scalings, c.squares, c.sizes))
	c.Phase("Lay the levels out to meet those of a code, and append the numbers.")
	size := helper.StartsLen * len(c.segments)
	starts := c.Buffer(machine.Uint8, "starts", "those of each segment of a query", size)
	for i, s := range c.segments {
		c.layOut(dst, starts.Plus(helper.StartsLen*i), s)
	}
	c.Do(helper.JoinStarts(dst.Plus(c.fields.StartAt()), starts.First(size)))
}

func (c *axesCoder) restore(code plan.Ref, few int) plan.Ref {
	for i, s := range c.segments {
		c.Phase("Undo the rotation of the segment of %d bits.", plan.At(s.Bits))
		c.unpack(c.rotators[i].work, code, s, s.Unit(), few)
		c.sum(s.Len, c.coordinates.Plus(c.firsts[i]), c.rotators[i].invert())
	}
	c.Phase("Add up the axes, each times its coordinate.")
	c.sum(c.inputs, c.work)
	c.eachPanel(func(p stage.Panel, first plan.Index, axes plan.Ref) {
		c.Call(stage.FromAxes{Panel: p}, c.work, c.coordinates.Add(first), axes, c.stretch.Add(first))
	})
	return c.work
}
