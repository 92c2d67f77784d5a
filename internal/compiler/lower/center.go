package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// This file takes the center of a code out of a vector.

// tilted reports whether only the direction of the center counts, and a code keeps a vector's angle with it.
func (c *coder) tilted() bool { return c.code.Has(sketch.Along) }

func (c *coder) putCenter() {
	if c.code.Center == nil {
		return
	}
	c.center = c.Table(c.Float, "center", "what codes describe the difference from", roundUp(c.inputs, c.Lanes))
	c.Fill(helper.PutReals(c.center, helper.Center))
	c.measuredCenter = c.center
	if c.Projects() {
		c.measuredCenter = c.Table(c.Float, "centerFeatures", "the features of that", c.outputs)
		c.InSetup(func() { c.features(c.measuredCenter, c.center) })
	}
	n := min(c.inputs, c.outputs)
	if c.tilted() {
		c.InSetup(func() {
			by := c.measure(input{vector: vector{Ref: c.measuredCenter, len: n}})
			c.scale(n, c.measuredCenter, c.measuredCenter, by)
			if c.Projects() {
				c.scale(c.inputs, c.center, c.center, by)
			}
		})
	}
	if c.code.Metric != sketch.Euclidean {
		c.halfSquare = c.Table(machine.Float64, "halfSquare", "half the squared length of the center", 1)
		c.Fill(helper.PutHalfSquare(c.halfSquare, c.measuredCenter.First(n)))
	}
}

func (c *coder) tilt() plan.Ref {
	return c.Buffer(machine.Float64, "tilt", "the length of a vector, and its cosine with the center", 2)
}

func (c *coder) alongCenter() plan.Ref {
	return c.scratch("along", "a multiple of the center", roundUp(c.inputs, c.Lanes))
}

// residual sets the working vector to x less its center, and measures that.
func (c *coder) residual(x plan.Span, spread float64) {
	center, kinds := c.measuredCenter, 1
	if c.code.Has(sketch.Shift) {
		kinds = 2
	}
	if c.tilted() {
		x, center = c.untilt(x), c.alongCenter()
	}
	if center.Array != nil {
		c.Phase("Subtract the center, and measure what is left.")
	} else {
		c.Phase("Measure the vector.")
	}
	c.Do(helper.Measure(c.measures, c.scaling, c.work, x, center, c.subtract(c.work, x, center, kinds), kinds, spread))
}

// untilt returns x at unit length less the unit center, and leaves in alongCenter the part of that along the
// center. To subtract in two steps keeps the digits of a vector that nearly has the center's direction.
func (c *coder) untilt(x plan.Span) plan.Span {
	unit := c.atUnitLength(x)
	c.Phase("Find how much of it lies along the center.")
	sums := c.subtract(unit.Ref, unit, c.measuredCenter, 2)
	c.Do(helper.Tilt(c.tilt(), c.weightFactors(), c.inverseFactors(), sums, c.halfSquare))
	c.scale(x.Len, c.alongCenter(), c.measuredCenter, c.weightFactors())
	return unit
}

// subtract sets dst to x less a center, which may have no array. It returns partial sums of so many kinds, as [stage.Residual] takes them.
func (c *coder) subtract(dst plan.Ref, x plan.Span, center plan.Ref, kinds int) plan.Span {
	return c.partialSums("runs", "the sums over each run of entries", x.Len, kinds, func(sums plan.Ref, at plan.Index, n int) {
		args := []plan.Ref{dst.Add(at), sums, x.Add(at)}
		if center.Array != nil {
			args = append(args, center.Add(at))
		}
		c.Call(stage.Residual{Len: n, Centered: center.Array != nil, Kinds: kinds}, args...)
	})
}
