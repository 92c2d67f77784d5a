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
	c.measures = c.Buffer(machine.Float64, "measures", "the lengths that a code keeps", 4)
	c.scaling = c.scratch("scaling", "the factor from entries to levels, and the sum of their products", 2)

	bytes := func(name string, n int) *plan.Array { return c.Argument(name, machine.Uint8, n) }
	numbers := c.fields.Size - c.fields.Len
	c.Task(plan.Encode, "sets dst to the code of the row x", bytes("dst", c.fields.Size), c.builder.Input, func(dst, x plan.Ref) {
		c.quantize(x, grid{c.code.Step(), c.code.Limit(), c.code.Limit()}, true)
		c.Phase("Pack the levels, and append the numbers.")
		c.pack(dst)
		c.Do(helper.Seal(dst.Plus(c.fields.Len).First(numbers), c.measures, c.scaling, c.halfSquare))
	})
	query := bytes("dst", c.fields.QuerySize())
	c.Task(plan.Query, "sets dst to the levels and then the numbers of the query x", query, c.builder.Input, func(dst, x plan.Ref) {
		c.quantize(x, grid{sketch.QueryStep, sketch.QueryLimit, 128}, false)
		c.Phase("Lay the levels out to meet those of a code, and append the numbers.")
		c.layOut(dst, c.levels.First(c.code.Len))
		c.Do(helper.Seal(dst.Plus(c.fields.NumbersAt()).First(numbers), c.measures, c.scaling, c.halfSquare))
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

func (c *coder) putCenter() {
	if c.code.Center == nil {
		return
	}
	c.center = c.Table(c.Float, "center", "what codes describe the difference from", roundUp(c.inputs, c.Lanes))
	c.Fill(helper.PutReals(c.center, helper.Center))
	c.measuredCenter = c.center
	if c.Projects() {
		c.measuredCenter = c.Table(c.Float, "centerFeatures", "the features of that", c.code.Len)
		c.InSetup(func() { c.features(c.measuredCenter, c.center) })
	}
	if c.code.Has(sketch.Shift) {
		c.halfSquare = c.Table(machine.Float64, "halfSquare", "half the squared length of the center", 1)
		c.Fill(helper.PutHalfSquare(c.halfSquare, c.measuredCenter.First(min(c.inputs, c.code.Len))))
	}
}

// A grid is levels that are step deviations apart, reach ±limit, and are stored with zero added.
type grid struct{ step, limit, zero float64 }

// quantize sets the levels and the measures of x. To fuse the rounding with the last passes takes copies of those,
// which the few queries of a search are not worth.
func (c *coder) quantize(x plan.Ref, g grid, fuse bool) {
	if c.Normalize {
		xs := []input{{vector: vector{Ref: x, len: c.inputs}}}
		c.normalize(xs, c.scratch("unit", "the input at unit length", c.inputs))
		x = xs[0].Ref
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

// residual sets the working vector to x less its center, and measures both.
func (c *coder) residual(x plan.Span, spread float64) {
	s := stage.Residual{Centered: c.code.Center != nil, Kinds: len(c.code.Numbers()) - 1}
	if s.Centered {
		c.Phase("Subtract the center, and measure what is left.")
	} else {
		c.Phase("Measure the vector.")
	}
	chunk := 128 * c.Lanes // Short sums have small rounding errors.
	count := ceilDiv(x.Len, chunk)
	sums := c.scratch("runs", "the sums over each run of entries", count*s.Kinds)
	run := func(i plan.Index, n int) {
		at := i.Times(chunk)
		args := []plan.Ref{c.work.Add(at), sums.Add(i.Times(s.Kinds)), x.Add(at)}
		if s.Centered {
			args = append(args, c.measuredCenter.Add(at))
		}
		s.Len = n
		c.Call(s, args...)
	}
	c.Loop(x.Len/chunk, func(i plan.Index) { run(i, chunk) })
	if rest := x.Len % chunk; rest > 0 {
		run(plan.At(count-1), rest)
	}
	c.Do(helper.Measure(c.measures, c.scaling, c.work, x, c.measuredCenter, sums.First(count*s.Kinds), s.Kinds, spread))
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

func (c *coder) decode(dst, code plan.Ref) {
	if c.Projects() {
		z := c.projected().First(c.code.Len)
		c.Do(helper.UnpackLevels(z, code, c.code.Bits))
		c.sum(c.size, c.work)
		c.Do(helper.PutBack(c.work, z, c.rows, c.scaleUp()))
	} else {
		c.Do(helper.UnpackLevels(c.work.First(c.size), code, c.code.Bits))
	}
	terms := []plan.Ref{c.invert()}
	if c.code.Center != nil {
		c.Phase("Add the center.")
		terms = append(terms, c.center)
	}
	c.sum(c.inputs, dst, terms...)
}
