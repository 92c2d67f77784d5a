package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Fields returns the layout of a code's levels, as the stages that compare codes take it.
func Fields(c *sketch.Code) stage.Fields {
	return stage.Fields{Len: c.LevelBytes(), Bits: c.Bits, Size: c.Size()}
}

// A coder builds the programs that write and read the codes of a rotation.
type coder struct {
	*rotator
	code   *sketch.Code
	fields stage.Fields

	center plan.Ref // it has no array if the code has none
	// A code is of the difference between measured and its center, which are x and center if R keeps
	// lengths. That is known before R is applied, so the last pass can round each entry as it finishes it.
	// A projection changes lengths, so there they are the features of both.
	measuredCenter, halfSquare plan.Ref
	levels, measures, scaling  plan.Ref
}

func (r *rotator) addCodes() {
	c := &coder{rotator: r, code: r.Code, fields: Fields(r.Code)}
	c.putCenter()
	c.levels = c.Buffer(machine.Uint8, "levels", "one in each byte, and then zeros", c.fields.PerByte()*c.fields.PlaneGap())
	c.measures = c.Buffer(machine.Float64, "measures", "the lengths that a code keeps", 3)
	c.scaling = c.scratch("scaling", "the factor from entries to levels, and the sum of their products", 2)

	bytes := func(name string, n int) *plan.Array { return c.Argument(name, machine.Uint8, n) }
	c.Task(plan.Encode, "sets dst to the code of the row x", bytes("dst", c.fields.Size), c.builder.Input, func(dst, x plan.Ref) {
		c.quantize(x, grid{c.code.Step(), c.code.Limit(), c.code.Limit()}, true)
		c.Phase("Pack the levels, and append the numbers.")
		c.pack(dst)
		c.seal(dst.Plus(c.fields.Len))
	})
	query := bytes("dst", c.fields.QuerySize())
	c.Task(plan.Query, "sets dst to the levels and then the numbers of the query x", query, c.builder.Input, func(dst, x plan.Ref) {
		c.quantize(x, grid{sketch.QueryStep, sketch.QueryLimit, 128}, false)
		c.Phase("Lay the levels out to meet those of a code, and append the numbers.")
		c.layOut(dst, c.levels.First(c.code.Len))
		c.seal(dst.Plus(c.fields.NumbersAt()))
	})
	c.Task(plan.Decode, "sets dst to the row that a code stands for", c.Argument("dst", c.Float, c.inputs), bytes("code", c.fields.Size), c.decode)
}

// layOut stores the levels of a query as the back end's comparisons read them, and then the starts of their products.
func (c *coder) layOut(dst plan.Ref, levels plan.Span) {
	starts := dst.Plus(c.fields.StartAt())
	switch {
	case c.ByteLanes > 0:
		c.Do(helper.SpreadQuery(dst, starts, levels, c.code.Bits))
	case c.code.Bits == 1:
		c.Do(helper.SliceQuery(dst, starts, levels))
	default:
		c.Do(helper.WeaveQuery(dst, starts, levels, c.code.Bits))
	}
}

// A grid is levels that are step deviations apart, reach ±limit, and are stored with zero added.
type grid struct{ step, limit, zero float64 }

// quantize sets the levels and the measures of x. To fuse the rounding with the last passes takes copies of those,
// which the few queries of a search are not worth.
func (c *coder) quantize(x plan.Ref, g grid, fuse bool) {
	if c.Normalize {
		x = c.atUnitLength(x.First(c.inputs)).Ref
	}
	round := func(s stage.Stage, at plan.Index, args ...plan.Ref) {
		args = append(append([]plan.Ref{c.levels.Add(at)}, args...), c.scaling)
		c.Call(stage.Quantized{Stage: s, Limit: g.limit, Zero: g.zero, Lanes: c.Lanes}, args...)
	}
	spread := math.Sqrt(float64(c.code.Len)) / g.step
	entries := c.work
	switch {
	case c.Projects():
		c.features(c.projected(), x)
		c.residual(c.projected().First(c.code.Len), spread)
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
	c.passOn(c.code.Len, entries, round)
}

func (c *coder) projected() plan.Ref {
	return c.scratch("projected", "the features of a row", c.code.Len)
}

// pack may write up to 3 bytes after the levels.
func (c *coder) pack(dst plan.Ref) {
	if c.ByteLanes == 0 {
		c.Do(helper.PackLevels(dst.First(c.fields.Len), c.levels, c.fields.Bits))
		return
	}
	c.Chunks(roundUp(c.fields.Len, 4), 4096, func(at plan.Index, n int) {
		c.Call(stage.PackLevels{Len: n, Bits: c.fields.Bits, ByteLanes: c.ByteLanes}, dst.Add(at), c.levels.Add(at.Times(c.fields.PerByte())))
	})
}

func (c *coder) seal(dst plan.Ref) {
	numbers := dst.First(c.fields.Size - c.fields.Len)
	if c.tilted() {
		c.Do(helper.SealTilted(numbers, c.measures, c.scaling, c.tilt()))
	} else {
		c.Do(helper.Seal(numbers, c.measures, c.scaling, c.halfSquare))
	}
}

func (c *coder) decode(dst, code plan.Ref) {
	factors := 2 // the gain and the length
	if c.tilted() {
		factors++
	}
	if c.Projects() {
		z := c.projected().First(c.code.Len)
		c.Do(helper.UnpackLevels(z, code, c.code.Bits, factors))
		c.sum(c.size, c.work)
		c.Do(helper.PutBack(c.work, z, c.rows, c.scaleUp()))
	} else {
		c.Do(helper.UnpackLevels(c.work.First(c.size), code, c.code.Bits, factors))
	}
	terms := []plan.Ref{c.invert()}
	if c.tilted() {
		c.Phase("Add the part along the center.")
		c.Do(helper.TiltFactors(c.weightFactors(), code.Plus(c.fields.Len)))
		c.scale(c.inputs, c.alongCenter(), c.center, c.weightFactors())
		terms = append(terms, c.alongCenter())
	} else if c.code.Center != nil {
		c.Phase("Add the center.")
		terms = append(terms, c.center)
	}
	c.sum(c.inputs, dst, terms...)
}
