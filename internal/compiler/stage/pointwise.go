package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Sum is the stage that sets dst to 0, to a, or to a ± b: the sum of so many
// Terms. Two terms are padded to whole vectors. dst may be a.
type Sum struct {
	Len, Terms int
	Minus      bool
	Lanes      int
}

// Name implements [Stage].
func (s Sum) Name() string { return [...]string{"Clear", "Copy", "Sum"}[s.Terms] }

func (s Sum) String() string {
	verb := [...]string{"clears ", "copies ", "adds "}[s.Terms]
	if s.Minus {
		verb = "subtracts "
	}
	return verb + plural(s.Len, "float")
}

// Params implements [Stage].
func (s Sum) Params() []machine.Param {
	n := s.Len
	if s.Terms == 2 {
		n = roundUp(n, s.Lanes)
	}
	return []machine.Param{{Name: "dst", Len: s.Len, Access: machine.Write}, {Name: "a", Len: n}, {Name: "b", Len: n}}[:1+s.Terms]
}

// Zip is the stage that fills dst with re[0], im[0], re[1], …, Len floats in all.
type Zip struct{ Len, Lanes int }

// Name implements [Stage].
func (Zip) Name() string { return "Zip" }

func (z Zip) String() string { return "interleaves two halves into " + plural(z.Len, "float") }

// Params implements [Stage].
func (z Zip) Params() []machine.Param {
	half := roundUp(ceilDiv(z.Len, 2), z.Lanes)
	return []machine.Param{{Name: "dst", Len: z.Len, Access: machine.Write}, {Name: "re", Len: half}, {Name: "im", Len: half}}
}

// Multiply is the stage that sets dst[j] = a[j] × b[j], for complex numbers whose
// parts lie the gaps apart, or for reals if those are 0. dst may be a.
type Multiply struct{ Len, DstGap, AGap, BGap int }

// Name implements [Stage].
func (Multiply) Name() string { return "Multiply" }

func (m Multiply) String() string { return "computes " + plural(m.Len, "product") }

// Params implements [Stage].
func (m Multiply) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Len: m.DstGap + m.Len, Access: machine.Write}, {Name: "a", Len: m.AGap + m.Len}, {Name: "b", Len: m.BGap + m.Len}}
}

// Outer is the stage that sets dst[j×Gap + k] to a[j] × b[k], for j below Rows and
// k below Len. b is padded to whole vectors.
type Outer struct{ Rows, Len, Gap, Lanes int }

// Name implements [Stage].
func (Outer) Name() string { return "Outer" }

func (o Outer) String() string {
	return fmt.Sprintf("multiplies each of %s by each of %d", plural(o.Rows, "number"), o.Len)
}

// Params implements [Stage].
func (o Outer) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Len: (o.Rows-1)*o.Gap + o.Len, Access: machine.Write}, {Name: "a", Len: o.Rows}, {Name: "b", Len: roundUp(o.Len, o.Lanes)}}
}

func (e emitter) sum(s Sum) {
	var zero machine.Value
	if s.Terms == 0 {
		zero = e.Zero()
	}
	run := 4 * e.Lanes
	e.sweep(s.Len, run, each(run, "dst", "a", "b"), func(n int) {
		for at := 0; at < n; at += e.Lanes {
			v := zero
			switch {
			case s.Terms == 1:
				v = e.Load(min(n-at, e.Lanes), e.at("a", at))
			case s.Terms == 2 && s.Minus:
				v = e.Sub(e.at("a", at), e.at("b", at))
			case s.Terms == 2:
				v = e.Add(e.at("a", at), e.at("b", at))
			}
			e.storeFirst(n-at, v, "dst", at)
		}
	})
}

func (e emitter) zip(z Zip) {
	e.sweep(z.Len, 2*e.Lanes, machine.Strides{"dst": 2 * e.Lanes, "re": e.Lanes, "im": e.Lanes}, func(n int) {
		e.storeZipped(n, number{e.at("re", 0), e.at("im", 0)}, 0)
	})
}

// storeZipped stores the first n floats of z at dst[i:], with its parts side by side.
func (e emitter) storeZipped(n int, z number, i int) {
	low, high := e.Zip(1, z.re, z.im)
	e.storeFirst(n, low, "dst", i)
	e.storeFirst(n-e.Lanes, high, "dst", i+e.Lanes)
}

func (e emitter) multiply(m Multiply) {
	e.sweep(m.Len, e.Lanes, each(e.Lanes, "dst", "a", "b"), func(n int) {
		load := func(place machine.Value) machine.Value { return e.Load(n, place) }
		a, b := e.numberAt("a", 0, m.AGap).each(load), e.numberAt("b", 0, m.BGap).each(load)
		e.storeNumber(n, e.times(a, b), e.numberAt("dst", 0, m.DstGap))
	})
}

func (e emitter) outer(o Outer) {
	e.loop(o.Rows, machine.Strides{"dst": o.Gap, "a": 1}, func() {
		a, run := e.Broadcast(e.at("a", 0)), 4*e.Lanes
		e.sweep(o.Len, run, each(run, "dst", "b"), func(n int) {
			for at := 0; at < n; at += e.Lanes {
				e.storeFirst(n-at, e.Mul(a, e.at("b", at)), "dst", at)
			}
		})
	})
}
