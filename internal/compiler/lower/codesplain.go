package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A plainCoder rounds each feature of the rotation alike.
type plainCoder struct {
	*coder
	only segment
}

func (c plainCoder) of(other *coder) rounder { return plainCoder{other, c.only} }

func (c plainCoder) round(x plan.Ref) { c.quantize(x, c.only.Step(), c.only.grid(), true) }

func (c plainCoder) roundQuery(dst, x plan.Ref) {
	c.quantize(x, sketch.QueryStep, queryGrid, false)
	c.Phase("Lay the levels out to meet those of a code, and append the numbers.")
	c.layOut(dst, dst.Plus(c.fields.StartAt()), c.only)
}

// quantize sets the measures of x, and levels that are step deviations apart. To fuse the rounding
// with the last passes takes copies of those, which the few queries of a search are not worth.
func (c plainCoder) quantize(x plan.Ref, step float64, g grid, fuse bool) {
	round, spread := c.rounding(c.only, g, c.scaling), math.Sqrt(float64(c.outputs))/step
	entries := c.work
	switch {
	case c.Projects():
		c.features(c.projected(), x)
		c.residual(c.projected().First(c.outputs), spread)
	case fuse:
		c.residual(x.First(c.inputs), spread)
		c.rotate(c.padded(), round)
		return
	default:
		entries = c.whole()
		c.residual(x.First(c.inputs), spread)
		c.rotate(c.padded(), c.store(entries))
	}
	c.Phase("Round the entries to levels.")
	c.passOn(c.outputs, entries, round)
}

func (c plainCoder) projected() plan.Ref {
	return c.scratch("projected", "the features of a row", c.outputs)
}

func (c plainCoder) restore(code plan.Ref, few int) plan.Ref {
	if !c.Projects() {
		c.unpack(c.work, code, c.only, 1, few)
		return c.invert()
	}
	c.unpack(c.projected(), code, c.only, 1, few)
	c.sum(c.size, c.work)
	c.Do(helper.PutBack(c.work, c.projected().First(c.outputs), c.rows, c.scaleUp()))
	return c.invert()
}
