package asm

import "github.com/sketchgen/sketchgen/internal/plan"

func (e *emitter) hadamard(h plan.Hadamard) {
	dst, x, signs := e.param("dst"), e.param("x"), e.param("signs")
	passes := h.Passes()
	e.loop(h.Count, strides{dst: h.DstGap(), signs: h.SignGap()}, func() {
		e.signedPass(h, passes[0], dst, x, signs)
		for _, p := range passes[1:] {
			e.Commentf("Radix-%d butterflies, %d vectors apart.", p.Radix, p.Stride)
			stride := p.Stride * e.Lanes
			e.sweep(p.Full*p.Radix+p.Live, p.Radix, strides{dst: p.Radix * stride}, func(live int) {
				e.pass(dst, plan.Butterflies{Radix: p.Radix, Live: live, Stride: stride, Width: stride})
			})
		}
	})
}

// signedPass loads x, applies the signs, and transforms each run of p.Radix vectors.
func (e *emitter) signedPass(h plan.Hadamard, p plan.Pass, dst, x, signs *pointer) {
	copies := 1 // of each input: one for each part of a sign
	if h.Pairs {
		copies = 2
	}
	// span transforms live vectors of signs, with left inputs still in x.
	span := func(live, left int) {
		r := make([]vec, live)
		var in source
		for i := range r {
			if at := i / copies * e.Lanes; i%copies == 0 {
				in = e.input(x, at, left-at, h.One)
			}
			var signed vec
			if h.Pairs {
				signed = e.mul(e.duplicate(in, i%2), signs.at(i*e.Lanes))
			} else {
				signed = e.mul(e.load(signs.at(i*e.Lanes)), in)
			}
			r[i] = e.withinVector(signed, copies)
		}
		for i, v := range plan.Network(r, p.Radix, e.butterfly) {
			e.store(v, dst.at(i*e.Lanes))
		}
	}
	floats := p.Radix * e.Lanes
	by := strides{dst: floats, signs: floats, x: floats / copies}
	e.Commentf("Signs, then butterflies within each vector and across %d of them.", p.Radix)
	e.loop(p.Full, by, func() { span(p.Radix, floats) })
	if p.Live > 0 {
		e.Comment("The end of the input. The zeros after it are never loaded or added.")
		e.past(p.Full, by, func() { span(p.Live, h.Len-p.Full*by[x]) })
	}
}

// input returns the vector at x[at:], where left values remain. After them
// comes a 1, if one is set, and then zeros.
func (e *emitter) input(x *pointer, at, left int, one bool) source {
	if left >= e.Lanes {
		return x.at(at)
	}
	if !one {
		return e.loadFirst(left, x.at(at))
	}
	constant := e.floats("one", func(lane int) float64 {
		if lane == left {
			return 1
		}
		return 0
	})
	if left == 0 {
		return constant
	}
	return e.add(e.loadFirst(left, x.at(at)), constant)
}

// withinVector runs the butterflies between lanes h, 2h, … apart. Each level is
// one shuffle and one multiply-add: v[i^h] ± v[i].
func (e *emitter) withinVector(v vec, h int) vec {
	for ; h < e.Lanes; h *= 2 {
		sign := e.floats("sign", func(lane int) float64 { return float64(1 - lane/h%2*2) })
		v = e.addTo(e.swap(v, h), v, e.keep(sign))
	}
	return v
}

func (e *emitter) butterflies(s plan.Butterflies) { e.pass(e.param("dst"), s) }

// pass runs the butterflies of s in place.
func (e *emitter) pass(dst *pointer, s plan.Butterflies) {
	e.loop(s.Width/e.Lanes, strides{dst: e.Lanes}, func() {
		r := make([]vec, s.Live)
		for i := range r {
			r[i] = e.load(dst.at(i * s.Stride))
		}
		for i, v := range plan.Network(r, s.Radix, e.butterfly) {
			e.store(v, dst.at(i*s.Stride))
		}
	})
}
