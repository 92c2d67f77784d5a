package emit

import "github.com/sketchgen/sketchgen/internal/plan"

func (e emitter) sum(s plan.Sum) {
	var zero Value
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

func (e emitter) zip(z plan.Zip) {
	e.sweep(z.Len, 2*e.Lanes, Strides{"dst": 2 * e.Lanes, "re": e.Lanes, "im": e.Lanes}, func(n int) {
		e.storeZipped(n, number{e.at("re", 0), e.at("im", 0)}, 0)
	})
}

// storeZipped stores the first n floats of z at dst[i:], with its parts side by side.
func (e emitter) storeZipped(n int, z number, i int) {
	low, high := e.Zip(1, z.re, z.im)
	e.storeFirst(n, low, "dst", i)
	e.storeFirst(n-e.Lanes, high, "dst", i+e.Lanes)
}

func (e emitter) multiply(m plan.Multiply) {
	e.sweep(m.Len, e.Lanes, each(e.Lanes, "dst", "a", "b"), func(n int) {
		load := func(place Value) Value { return e.Load(n, place) }
		a, b := e.numberAt("a", 0, m.AGap).each(load), e.numberAt("b", 0, m.BGap).each(load)
		e.storeNumber(n, e.times(a, b), e.numberAt("dst", 0, m.DstGap))
	})
}

func (e emitter) outer(o plan.Outer) {
	e.loop(o.Rows, Strides{"dst": o.Gap, "a": 1}, func() {
		a, run := e.Broadcast(e.at("a", 0)), 4*e.Lanes
		e.sweep(o.Len, run, each(run, "dst", "b"), func(n int) {
			for at := 0; at < n; at += e.Lanes {
				e.storeFirst(n-at, e.Mul(a, e.at("b", at)), "dst", at)
			}
		})
	})
}
