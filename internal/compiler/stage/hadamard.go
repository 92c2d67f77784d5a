package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Hadamard is the stage that multiplies x by each of Count vectors of signs,
// and writes the fast Walsh–Hadamard transform of each product.
type Hadamard struct {
	Len   int  // values in x
	One   bool // a 1 follows them; then come zeros, which cost nothing
	Size  int  // of a transform: a power of two, and at least one vector
	Apart bool // each transform has an x of its own, Len after the last
	Count int  // 1 for a scalar target
	Pairs bool // signs and results are complex, as support.PutPairs lays them out

	Lanes int
	Radix int // the most vectors that one pass holds
}

// Name implements [Stage].
func (Hadamard) Name() string { return "Hadamard" }

func (h Hadamard) String() string {
	kind := "real"
	if h.Pairs {
		kind = "complex"
	}
	return fmt.Sprintf("computes %s of length %d from %s%s", plural(h.Count, kind+" signed Hadamard transform"),
		h.Size, plural(h.Len, "input"), when(h.One, " and a constant"))
}

// Formula implements [Stage].
func (h Hadamard) Formula() string {
	t := when(h.Count > 1, "[t]")
	return lines(
		fmt.Sprintf("dst%s[k] = Σⱼ (−1)^popcount(j&k) × signs%[1]s[j] × x%s[j], for %sk < %d, j < %d%s",
			t, when(h.Apart, t), when(h.Count > 1, fmt.Sprintf("t < %d, ", h.Count)),
			h.Size, withOne(h.Len, h.One), when(h.One, fmt.Sprintf(", with x[%d] = 1", h.Len))),
		when(h.Pairs, fmt.Sprintf(
			"dst and signs are complex, with parts side by side. Of each %d numbers, the even ones come first.", h.Lanes)))
}

// Params implements [Stage].
func (h Hadamard) Params() []machine.Param {
	access := machine.Write
	if len(h.passes()) > 1 {
		access = machine.Rework
	}
	return []machine.Param{
		param.Dst.Declare(access, h.Count*h.DstGap()),
		param.X.Read(h.Len + (h.Count-1)*h.XGap()),
		param.Signs.Read(h.Count * h.SignGap()),
	}
}

// XGap returns the floats from one x to the next.
func (h Hadamard) XGap() int {
	if h.Apart {
		return h.Len
	}
	return 0
}

// DstGap returns the floats from one result to the next.
func (h Hadamard) DstGap() int { return twice(h.Size, h.Pairs) }

// SignGap returns the floats from one vector of signs to the next.
func (h Hadamard) SignGap() int {
	return twice(roundUp(withOne(h.Len, h.One), h.Lanes), h.Pairs)
}

// A hadamardPass runs log₂ radix levels of butterflies over spans of radix × stride
// vectors. After the full spans comes one in which only the first live of the radix
// blocks are not zero. Later spans are all zero, and are neither read nor written.
type hadamardPass struct{ radix, stride, full, live int }

// passes returns the schedule of one transform. The first pass also applies the
// signs and the butterflies inside a vector. Its full spans lie wholly within x.
func (h Hadamard) passes() []hadamardPass {
	levels := log2(h.DstGap() / h.Lanes)
	count := max(1, ceilDiv(levels, log2(h.Radix)))
	live := h.SignGap() / h.Lanes
	passes := make([]hadamardPass, count)
	for i, stride := 0, 1; i < count; i++ {
		radix := 1 << ceilDiv(levels-log2(stride), count-i)
		blocks := ceilDiv(live, stride)
		full := blocks / radix
		if i == 0 {
			full = twice(h.Len/h.Lanes, h.Pairs) / radix
		}
		passes[i] = hadamardPass{radix, stride, full, blocks - full*radix}
		stride *= radix
	}
	return passes
}

func (h Hadamard) emit(e emitter) {
	passes := h.passes()
	by := strides{param.Dst: h.DstGap(), param.Signs: h.SignGap(), param.X: h.XGap()}
	e.loop("transform", h.Count, by, func() {
		h.signedPass(e, passes[0])
		e.laterPasses(passes[1:])
	})
}

// laterPasses finishes a transform in dst.
func (e emitter) laterPasses(passes []hadamardPass) {
	for _, p := range passes {
		stride := p.stride * e.Lanes
		e.commentf("Radix-%d butterflies, %d apart.", p.radix, stride)
		e.sweep("span", p.full*p.radix+p.live, p.radix, strides{param.Dst: p.radix * stride}, func(live int) {
			Butterflies{Radix: p.radix, Live: live, Stride: stride, Width: stride}.apply(e, param.Dst, param.Dst)
		})
	}
}

// signedPass loads x, applies the signs, and transforms each run of p.radix vectors.
func (h Hadamard) signedPass(e emitter, p hadamardPass) {
	copies := twice(1, h.Pairs) // of each input: one for each part of a sign
	// span transforms live vectors of signs, with left inputs still in x.
	span := func(live, left int) {
		r := make([]machine.Vector, live)
		var in machine.Operand
		for i := range r {
			if i%copies == 0 {
				at := i / copies * e.Lanes
				in = h.input(e, at, left-at)
			}
			x := in
			if h.Pairs {
				x = e.Duplicate(in, i%2)
			}
			r[i] = e.Mul(e.at(param.Signs, i*e.Lanes), x)
		}
		e.withinVectors(r, copies)
		for i, v := range e.acrossVectors(r, p.radix) {
			e.store(v, param.Dst, i*e.Lanes)
		}
	}
	floats := p.radix * e.Lanes
	by := strides{param.Dst: floats, param.Signs: floats, param.X: floats / copies}
	e.commentf("Signs, then butterflies within each run of %d.", floats)
	e.loop("run", p.full, by, func() { span(p.radix, floats) })
	if p.live > 0 {
		e.Comment("The end of the input. The zeros after it are never loaded or added.")
		e.past(p.full, by, func() { span(p.live, h.Len-p.full*by[param.X]) })
	}
}

// input returns the vector at x[at:], where left values remain. After them
// comes a 1, if there is one, and then zeros.
func (h Hadamard) input(e emitter, at, left int) machine.Operand {
	if left >= e.Lanes {
		return e.at(param.X, at)
	}
	if !h.One {
		return e.Load(left, e.at(param.X, at))
	}
	one := e.constant(fmt.Sprint("oneInLane", left), func(lane int) float64 {
		if lane == left {
			return 1
		}
		return 0
	})
	if left == 0 {
		return one
	}
	return e.Add(e.Load(left, e.at(param.X, at)), one)
}

// withinVectors runs the butterflies between lanes h, 2h, … apart. Each level is one shuffle and one
// multiply-add: v[i^h] ± v[i]. It goes level by level, so that neighbouring instructions do not wait for each other.
func (e emitter) withinVectors(r []machine.Vector, h int) {
	for ; h < e.Lanes; h *= 2 {
		sign := e.constant(fmt.Sprint("flipEvery", h), func(lane int) float64 { return float64(1 - lane/h%2*2) })
		for i, v := range r {
			r[i] = e.MulAddTo(e.Swap(v, h), v, e.Keep(sign))
		}
	}
}
