package stage

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// dft computes y[k] = Σ x[j] exp(−2πi jk/radix), and passes on each output as
// soon as it has it, which frees registers. x returns numbers in memory.
func (e emitter) dft(radix int, x func(j int) number, y func(k int, z number)) {
	load := func(j int) number { return e.hold(x(j), "x", j) }
	switch radix {
	case 2:
		sum, difference := e.plusMinus(load(0), load(1))
		y(0, sum)
		y(1, difference)
	case 3:
		e.dft3(load, y)
	case 4:
		e.dft4(load, y)
	case 5:
		e.dft5(load, y)
	case 8:
		e.dft8(x, y)
	default:
		refuse("has no transform of radix %d", radix)
	}
}

// sumAndDifference is plusMinus, with results that are named s and d and the number i.
func (e emitter) sumAndDifference(i int, a, b number) (s, d number) {
	s, d = e.plusMinus(a, b)
	return e.hold(s, "s", i), e.hold(d, "d", i)
}

func (e emitter) dft4(x func(int) number, y func(int, number)) {
	s0, d0 := e.sumAndDifference(0, x(0), x(2))
	s1, d1 := e.sumAndDifference(1, x(1), x(3))
	e.finish4(s0, d0, s1, d1, y)
}

// finish4 is the second level of a 4-point transform.
func (e emitter) finish4(s0, d0, s1, d1 number, y func(int, number)) {
	y0, y2 := e.plusMinus(s0, s1)
	y(0, y0)
	y(2, y2)
	y1, y3 := e.turned(d0, d1)
	y(1, y1)
	y(3, y3)
}

// dft8 is two 4-point transforms, of x[j] + x[j+4] and of (x[j] − x[j+4]) ω^j.
// With few registers, the second reads the inputs again.
func (e emitter) dft8(x func(int) number, y func(int, number)) {
	sum := func(j int) number { return e.hold(e.plus(x(j), x(j+4)), "x", j) }
	difference := func(j int) number { return e.hold(e.minus(x(j), x(j+4)), "x", j) }
	if e.Registers >= 32 {
		var kept [4]number
		sum = func(j int) (s number) {
			s, kept[j] = e.plusMinus(e.hold(x(j), "x", j), e.hold(x(j+4), "x", j+4))
			return s
		}
		difference = func(j int) number { return kept[j] }
	}
	e.Comment("The even outputs, from the sums of inputs j and j+4.")
	e.dft4(sum, func(k int, z number) { y(2*k, z) })

	e.Comment("The odd outputs, from their differences.")
	eighthTurn := func(z number, name string) number { // z × (1 − i)/√2
		re, im := e.Butterfly(z.im, z.re)
		return e.hold(e.hold(number{re, im}, name).each(func(v machine.Operand) machine.Vector {
			return e.Mul(v, e.Keep(e.splat("sqrtHalf", 1/math.Sqrt2)))
		}), name)
	}
	s0, d0 := e.turned(difference(0), difference(2))
	s1, d1 := e.turned(difference(1), difference(3))
	s0, d0, s1, d1 = e.hold(s0, "s0"), e.hold(d0, "d0"), e.hold(s1, "s1"), e.hold(d1, "d1")
	e.finish4(s0, d0, eighthTurn(s1, "s1"), eighthTurn(d1, "d1"), func(k int, z number) { y(2*k+1, z) })
}

func (e emitter) dft3(x func(int) number, y func(int, number)) {
	half, sin := e.splat("half", 0.5), e.splat("sin120", 0.8660254037844386)
	s, d := e.sumAndDifference(1, x(1), x(2))
	x0 := x(0)
	y(0, e.plus(x0, s))
	middle := number{e.MulSubTo(e.Hold(x0.re), s.re, half), e.MulSubTo(e.Hold(x0.im), s.im, half)}
	y1, y2 := e.turned(middle, d.each(func(v machine.Operand) machine.Vector { return e.Mul(v, sin) }))
	y(1, y1)
	y(2, y2)
}

// dft5 pairs x[j] with x[5−j]: their sums meet cosines, and their differences sines.
func (e emitter) dft5(x func(int) number, y func(int, number)) {
	cos1, sin1 := e.splat("cos72", 0.30901699437494745), e.splat("sin72", 0.9510565162951535)
	cos2, sin2 := e.splat("cos144", -0.8090169943749475), e.splat("sin144", 0.5877852522924731)
	sin4 := e.splat("sin288", -0.9510565162951535)
	mix := func(a, p, b, q machine.Operand) machine.Vector { return e.MulAddTo(e.Mul(a, p), b, q) }
	cosines := func(x0, s1, s2 machine.Operand) (total, first, second machine.Vector) {
		return e.Add(e.Add(s1, s2), x0), e.Add(mix(s1, cos1, s2, cos2), x0), e.Add(mix(s1, cos2, s2, cos1), x0)
	}
	sines := func(d1, d2 machine.Operand) (first, second machine.Vector) {
		return mix(d1, sin1, d2, sin2), mix(d1, sin2, d2, sin4)
	}

	s1, d1 := e.sumAndDifference(1, x(1), x(4))
	s2, d2 := e.sumAndDifference(2, x(2), x(3))
	x0 := x(0)
	var y0, a1, a2, b1, b2 number
	y0.re, a1.re, a2.re = cosines(x0.re, s1.re, s2.re)
	y0.im, a1.im, a2.im = cosines(x0.im, s1.im, s2.im)
	y(0, y0)
	b1.re, b2.re = sines(d1.re, d2.re)
	b1.im, b2.im = sines(d1.im, d2.im)
	y1, y4 := e.turned(e.hold(a1, "cos1"), e.hold(b1, "sin1"))
	y(1, y1)
	y(4, y4)
	y2, y3 := e.turned(e.hold(a2, "cos2"), e.hold(b2, "sin2"))
	y(2, y2)
	y(3, y3)
}
