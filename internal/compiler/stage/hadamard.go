package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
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
	kind, tail := "real", ""
	if h.Pairs {
		kind = "complex"
	}
	if h.One {
		tail = " and a constant"
	}
	return fmt.Sprintf("computes %s of length %d from %s%s",
		plural(h.Count, kind+" signed Hadamard transform"), h.Size, plural(h.Len, "input"), tail)
}

// Params implements [Stage].
func (h Hadamard) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Len: h.Count * h.DstGap(), Access: machine.Write}, {Name: "x", Len: h.Len + (h.Count-1)*h.XGap()}, {Name: "signs", Len: h.Count * h.SignGap()}}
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

// A Pass runs log₂ Radix levels of butterflies over spans of Radix × Stride
// vectors. After Full spans comes one in which only the first Live of the Radix
// blocks are not zero. Later spans are all zero, and are neither read nor written.
type Pass struct{ Radix, Stride, Full, Live int }

// Passes returns the schedule of one transform. The first pass also applies the
// signs and the butterflies inside a vector. Its full spans lie wholly within x.
func (h Hadamard) Passes() []Pass {
	levels := log2(h.DstGap() / h.Lanes)
	count := max(1, ceilDiv(levels, log2(h.Radix)))
	live := h.SignGap() / h.Lanes
	passes := make([]Pass, count)
	for i, stride := 0, 1; i < count; i++ {
		radix := 1 << ceilDiv(levels-log2(stride), count-i)
		blocks := ceilDiv(live, stride)
		full := blocks / radix
		if i == 0 {
			full = twice(h.Len/h.Lanes, h.Pairs) / radix
		}
		passes[i] = Pass{radix, stride, full, blocks - full*radix}
		stride *= radix
	}
	return passes
}

// Butterflies is the stage that joins Radix finished transforms, Stride floats
// apart, into one. It covers Width floats of each. Only the first Live are read.
type Butterflies struct{ Radix, Live, Stride, Width int }

// Name implements [Stage].
func (Butterflies) Name() string { return "Butterflies" }

func (s Butterflies) String() string {
	return fmt.Sprintf("runs a radix-%d Hadamard pass over %d columns at stride %d", s.Radix, s.Width, s.Stride)
}

// Params implements [Stage].
func (s Butterflies) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Len: (s.Radix-1)*s.Stride + s.Width, Access: machine.Update}}
}

func (e emitter) hadamard(h Hadamard) {
	passes := h.Passes()
	e.loop(h.Count, machine.Strides{"dst": h.DstGap(), "signs": h.SignGap(), "x": h.XGap()}, func() {
		e.signedPass(h, passes[0])
		for _, p := range passes[1:] {
			stride := p.Stride * e.Lanes
			e.commentf("Radix-%d butterflies, %d apart.", p.Radix, stride)
			e.sweep(p.Full*p.Radix+p.Live, p.Radix, machine.Strides{"dst": p.Radix * stride}, func(live int) {
				e.butterflies(Butterflies{Radix: p.Radix, Live: live, Stride: stride, Width: stride})
			})
		}
	})
}

// signedPass loads x, applies the signs, and transforms each run of p.Radix vectors.
func (e emitter) signedPass(h Hadamard, p Pass) {
	copies := 1 // of each input: one for each part of a sign
	if h.Pairs {
		copies = 2
	}
	// span transforms live vectors of signs, with left inputs still in x.
	span := func(live, left int) {
		r := make([]machine.Value, live)
		var in machine.Value
		for i := range r {
			if at := i / copies * e.Lanes; i%copies == 0 {
				in = e.input(at, left-at, h.One)
			}
			x := in
			if h.Pairs {
				x = e.Duplicate(in, i%2)
			}
			r[i] = e.withinVector(e.Mul(e.at("signs", i*e.Lanes), x), copies)
		}
		for i, v := range e.acrossVectors(r, p.Radix) {
			e.store(v, "dst", i*e.Lanes)
		}
	}
	floats := p.Radix * e.Lanes
	by := machine.Strides{"dst": floats, "signs": floats, "x": floats / copies}
	e.commentf("Signs, then butterflies within each run of %d.", floats)
	e.loop(p.Full, by, func() { span(p.Radix, floats) })
	if p.Live > 0 {
		e.Comment("The end of the input. The zeros after it are never loaded or added.")
		e.past(p.Full, by, func() { span(p.Live, h.Len-p.Full*by["x"]) })
	}
}

// input returns the vector at x[at:], where left values remain. After them
// comes a 1, if one is set, and then zeros.
func (e emitter) input(at, left int, one bool) machine.Value {
	if left >= e.Lanes {
		return e.at("x", at)
	}
	if !one {
		return e.Load(left, e.at("x", at))
	}
	constant := e.Constant(func(lane int) float64 {
		if lane == left {
			return 1
		}
		return 0
	})
	if left == 0 {
		return constant
	}
	return e.Add(e.Load(left, e.at("x", at)), constant)
}

// withinVector runs the butterflies between lanes h, 2h, … apart. Each level is
// one shuffle and one multiply-add: v[i^h] ± v[i].
func (e emitter) withinVector(v machine.Value, h int) machine.Value {
	for ; h < e.Lanes; h *= 2 {
		sign := e.Constant(func(lane int) float64 { return float64(1 - lane/h%2*2) })
		v = e.AddTo(e.Swap(v, h), v, e.Keep(sign))
	}
	return v
}

// acrossVectors returns the Hadamard transform of values followed by zeros, up
// to a length of radix. A butterfly with a zero is only a second name.
func (e emitter) acrossVectors(values []machine.Value, radix int) []machine.Value {
	r := make([]machine.Value, radix)
	copy(r, values)
	for h := 1; h < radix; h *= 2 {
		for i := range r {
			switch {
			case i&h != 0:
			case r[i+h] == nil:
				r[i+h] = r[i]
			default:
				r[i], r[i+h] = e.Butterfly(r[i], r[i+h])
			}
		}
	}
	return r
}

func (e emitter) butterflies(s Butterflies) {
	e.loop(s.Width/e.Lanes, machine.Strides{"dst": e.Lanes}, func() {
		r := make([]machine.Value, s.Live)
		for i := range r {
			r[i] = e.load("dst", i*s.Stride)
		}
		for i, v := range e.acrossVectors(r, s.Radix) {
			e.store(v, "dst", i*s.Stride)
		}
	})
}
