package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// A number is a vector of reals, or one of complex numbers split into parts.
type number struct{ re, im machine.Value }

// numberAt returns the place of a number whose imaginary part lies gap after
// its real part. A gap of 0 means that it is real.
func (e emitter) numberAt(param string, i, gap int) number {
	if gap == 0 {
		return number{re: e.at(param, i)}
	}
	return number{e.at(param, i), e.at(param, i+gap)}
}

// each applies f to the parts that z has.
func (z number) each(f func(machine.Value) machine.Value) number {
	if z.im == nil {
		return number{re: f(z.re)}
	}
	return number{f(z.re), f(z.im)}
}

func (e emitter) loadNumber(z number) number {
	return z.each(func(place machine.Value) machine.Value { return e.Load(e.Lanes, place) })
}

// storeNumber stores the first n lanes of z.
func (e emitter) storeNumber(n int, z, place number) {
	e.Store(n, z.re, place.re)
	if z.im != nil {
		e.Store(n, z.im, place.im)
	}
}

func (e emitter) times(a, b number) number {
	if a.im == nil {
		return number{re: e.Mul(a.re, b.re)}
	}
	return number{
		re: e.SubTo(e.Mul(a.re, b.re), a.im, b.im),
		im: e.AddTo(e.Mul(a.re, b.im), a.im, b.re),
	}
}

// timesTo adds a×b to sum.
func (e emitter) timesTo(sum, a, b number) number {
	return number{
		re: e.SubTo(e.AddTo(sum.re, a.re, b.re), a.im, b.im),
		im: e.AddTo(e.AddTo(sum.im, a.re, b.im), a.im, b.re),
	}
}

func (e emitter) plus(a, b number) number {
	if a.im == nil {
		return number{re: e.Add(a.re, b.re)}
	}
	return number{e.Add(a.re, b.re), e.Add(a.im, b.im)}
}

func (e emitter) minus(a, b number) number { return number{e.Sub(a.re, b.re), e.Sub(a.im, b.im)} }

// plusMinus returns a + b and a − b.
func (e emitter) plusMinus(a, b number) (sum, difference number) {
	sum.re, difference.re = e.Butterfly(a.re, b.re)
	sum.im, difference.im = e.Butterfly(a.im, b.im)
	return sum, difference
}

// turned returns a − ib and a + ib.
func (e emitter) turned(a, b number) (clockwise, counter number) {
	clockwise.re, counter.re = e.Butterfly(a.re, b.im)
	counter.im, clockwise.im = e.Butterfly(a.im, b.re)
	return clockwise, counter
}
