package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// A number is a vector of reals, or one of complex numbers split into parts.
type number struct{ re, im machine.Operand }

func (z number) isComplex() bool { return z.im != nil }

// each applies f to the parts that z has.
func (z number) each(f func(machine.Operand) machine.Vector) number {
	if z.isComplex() {
		return number{f(z.re), f(z.im)}
	}
	return number{re: f(z.re)}
}

// numberAt returns the number at element i of a parameter, whose imaginary part lies
// gap after its real part. A gap of 0 means that it is real. Nothing is loaded yet.
func (e emitter) numberAt(h param.Handle, i, gap int) number {
	if gap == 0 {
		return number{re: e.at(h, i)}
	}
	return number{e.at(h, i), e.at(h, i+gap)}
}

// hold returns z in registers, and names it. The names of complex parts end in Re and Im.
func (e emitter) hold(z number, name ...any) number {
	if !z.isComplex() {
		return number{re: named(e, e.Hold(z.re), name...)}
	}
	stem := fmt.Sprint(name...)
	return number{named(e, e.Hold(z.re), stem, "Re"), named(e, e.Hold(z.im), stem, "Im")}
}

// storeNumber stores the first n lanes of z, with its parts gap apart.
func (e emitter) storeNumber(n int, z number, h param.Handle, i, gap int) {
	e.Store(n, z.re, e.at(h, i))
	if z.isComplex() {
		e.Store(n, z.im, e.at(h, i+gap))
	}
}

// storeZipped stores the first n floats of z at dst[i:], with its parts side by side.
func (e emitter) storeZipped(n int, z number, i int) {
	low, high := e.Zip(1, z.re, z.im)
	e.storeFirst(n, low, param.Dst, i)
	e.storeFirst(n-e.Lanes, high, param.Dst, i+e.Lanes)
}

// storeProducts stores n numbers at dst from number at on. Their parts go gap apart, or side by side if that is 0.
func (e emitter) storeProducts(n int, z []number, at, gap int) {
	for v := range z {
		j := v * e.Lanes
		if z[v].isComplex() && gap == 0 {
			e.storeZipped(2*min(n-j, e.Lanes), z[v], 2*(at+j))
		} else {
			e.storeNumber(min(n-j, e.Lanes), z[v], param.Dst, at+j, gap)
		}
	}
}

func (e emitter) times(a, b number) number {
	if !a.isComplex() {
		return number{re: e.Mul(a.re, b.re)}
	}
	return number{
		re: e.MulSubTo(e.Mul(a.re, b.re), a.im, b.im),
		im: e.MulAddTo(e.Mul(a.re, b.im), a.im, b.re),
	}
}

// timesTo adds a×b to sum. All three are complex.
func (e emitter) timesTo(sum, a, b number) number {
	return number{
		re: e.MulSubTo(e.MulAddTo(e.Hold(sum.re), a.re, b.re), a.im, b.im),
		im: e.MulAddTo(e.MulAddTo(e.Hold(sum.im), a.re, b.im), a.im, b.re),
	}
}

func (e emitter) plus(a, b number) number {
	if !a.isComplex() {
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
