package emit

import "github.com/sketchgen/sketchgen/internal/plan"

func (e emitter) hadamard(h plan.Hadamard) {
	passes := h.Passes()
	e.loop(h.Count, Strides{"dst": h.DstGap(), "signs": h.SignGap(), "x": h.XGap()}, func() {
		e.signedPass(h, passes[0])
		for _, p := range passes[1:] {
			stride := p.Stride * e.Lanes
			e.commentf("Radix-%d butterflies, %d apart.", p.Radix, stride)
			e.sweep(p.Full*p.Radix+p.Live, p.Radix, Strides{"dst": p.Radix * stride}, func(live int) {
				e.butterflies(plan.Butterflies{Radix: p.Radix, Live: live, Stride: stride, Width: stride})
			})
		}
	})
}

// signedPass loads x, applies the signs, and transforms each run of p.Radix vectors.
func (e emitter) signedPass(h plan.Hadamard, p plan.Pass) {
	copies := 1 // of each input: one for each part of a sign
	if h.Pairs {
		copies = 2
	}
	// span transforms live vectors of signs, with left inputs still in x.
	span := func(live, left int) {
		r := make([]Value, live)
		var in Value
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
	by := Strides{"dst": floats, "signs": floats, "x": floats / copies}
	e.commentf("Signs, then butterflies within each run of %d.", floats)
	e.loop(p.Full, by, func() { span(p.Radix, floats) })
	if p.Live > 0 {
		e.Comment("The end of the input. The zeros after it are never loaded or added.")
		e.past(p.Full, by, func() { span(p.Live, h.Len-p.Full*by["x"]) })
	}
}

// input returns the vector at x[at:], where left values remain. After them
// comes a 1, if one is set, and then zeros.
func (e emitter) input(at, left int, one bool) Value {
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
func (e emitter) withinVector(v Value, h int) Value {
	for ; h < e.Lanes; h *= 2 {
		sign := e.Constant(func(lane int) float64 { return float64(1 - lane/h%2*2) })
		v = e.AddTo(e.Swap(v, h), v, e.Keep(sign))
	}
	return v
}

// acrossVectors returns the Hadamard transform of values followed by zeros, up
// to a length of radix. A butterfly with a zero is only a second name.
func (e emitter) acrossVectors(values []Value, radix int) []Value {
	r := make([]Value, radix)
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

func (e emitter) butterflies(s plan.Butterflies) {
	e.loop(s.Width/e.Lanes, Strides{"dst": e.Lanes}, func() {
		r := make([]Value, s.Live)
		for i := range r {
			r[i] = e.load("dst", i*s.Stride)
		}
		for i, v := range e.acrossVectors(r, s.Radix) {
			e.store(v, "dst", i*s.Stride)
		}
	})
}
