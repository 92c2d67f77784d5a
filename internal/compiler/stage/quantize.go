package stage

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Quantized is a stage whose results never reach memory as floats. Each is scaled and rounded
// to the nearest of the levels −Limit, 1 − Limit, …, Limit, and stored as a byte with Zero added.
// It also adds up the products of the results with their levels. It fills whole vectors, with 0 after the last level.
type Quantized struct {
	Stage
	Limit, Zero float64
	Lanes       int
}

// Name implements [Stage].
func (q Quantized) Name() string { return "Quantized" + q.Stage.Name() }

func (q Quantized) String() string {
	return fmt.Sprintf("%s, and rounds the results to %g levels", q.Stage, 2*q.Limit+1)
}

// Formula implements [Stage].
func (q Quantized) Formula() string {
	return lines(q.Stage.Formula(), "dst is never stored. Instead:",
		fmt.Sprintf("levels[j] = round(clamp(scaling[0] × dst[j], ±%g) + %g)", q.Limit, q.Zero),
		fmt.Sprintf("scaling[1] += Σⱼ (levels[j] − %g) × dst[j]", q.Zero))
}

// Params implements [Stage].
func (q Quantized) Params() []machine.Param {
	params := q.Stage.Params()
	if len(params) > 0 {
		params[result] = param.Levels.Write(roundUp(params[result].Len, q.Lanes)).Of(machine.Uint8)
	}
	return append(params, param.Scaling.Update(2))
}

// emit rounds by adding a number so large that no fraction is left. The level is then in the lowest bits.
// Taking the large number away again gives the level, but for the half that Zero may have, which is added by itself.
func (q Quantized) emit(e emitter) {
	large := map[machine.Type]float64{machine.Float32: 0x1p23, machine.Float64: 0x1p52}[e.Float]
	whole, half := math.Ceil(q.Zero), math.Ceil(q.Zero)-q.Zero
	factor := named(e, e.Broadcast(e.at(param.Scaling, 0)), "factor")
	constant := func(name string, x float64) machine.Operand {
		if e.Registers < 32 {
			return e.splat(name, x)
		}
		return e.Keep(e.splat(name, x))
	}
	// Several sums take turns, which hides the latency of a multiply-add.
	sums, turn := make([]machine.Vector, e.Registers/8), 0
	for i := range sums {
		sums[i] = named(e, e.Zero(), "sum", i)
	}
	add := func(a, b machine.Operand) {
		e.MulAddTo(sums[turn%len(sums)], a, b)
		turn++
	}
	e.redirect(q.Stage, func(n int, result machine.Operand, to machine.Place) {
		v := named(e, e.Hold(e.firstOnly(n, result)), "entry")
		scaled := named(e, e.MulAddTo(e.Hold(e.splat("levelZero", q.Zero)), v, factor), "level")
		rounded := named(e, e.Add(e.Clamp(scaled, q.Zero-q.Limit, q.Zero+q.Limit), constant("large", large)), "level")
		e.StoreLowBytes(e.Hold(e.firstOnly(n, rounded)), to)
		add(e.Sub(rounded, constant("largeZero", large+whole)), v)
		if half != 0 {
			add(v, constant("half", half))
		}
	})
	sum := e.sumOfLanes(e.sumOf(sums))
	e.storeFirst(1, e.Add(sum, e.Load(1, e.at(param.Scaling, 1))), param.Scaling, 1)
}

// PackLevels is the stage that packs levels of a few Bits into Len bytes, from the
// lowest bit up. Len is a multiple of 4, and the levels are padded to whole vectors of the result.
type PackLevels struct{ Len, Bits, ByteLanes int }

// Name implements [Stage].
func (PackLevels) Name() string { return "PackLevels" }

func (p PackLevels) String() string {
	return fmt.Sprintf("packs levels of %s into %d bytes", plural(p.Bits, "bit"), p.Len)
}

// Formula implements [Stage].
func (p PackLevels) Formula() string {
	return fmt.Sprintf("dst[j] = Σₖ levels[%s + k] << %s, for j < %d and k < %d", times(8/p.Bits, "j"), times(p.Bits, "k"), p.Len, 8/p.Bits)
}

// Params implements [Stage].
func (p PackLevels) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Write(p.Len).Of(machine.Uint8), param.Levels.Read(roundUp(p.Len, p.ByteLanes) * 8 / p.Bits).Of(machine.Uint8),
	}
}

func (p PackLevels) emit(e emitter) {
	// packed returns a vector with so many bits of each byte filled, from the levels that start at first.
	var packed func(first, bits int) machine.Bytes
	packed = func(first, bits int) machine.Bytes {
		if bits == p.Bits {
			return e.LoadBytes(e.ByteLanes, e.at(param.Levels, first))
		}
		return e.PairUp(packed(first, bits/2), packed(first+e.ByteLanes*bits/2/p.Bits, bits/2), bits/2)
	}
	e.sweep("vector", p.Len, e.ByteLanes, strides{param.Dst: e.ByteLanes, param.Levels: e.ByteLanes * 8 / p.Bits}, func(n int) {
		e.StoreBytes(n, packed(0, 8), e.at(param.Dst, 0))
	})
}
