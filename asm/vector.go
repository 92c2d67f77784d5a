package asm

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vec is a vector register. An operation returns a new one and leaves its
// operands alone, unless its name ends in To.
type vec = reg.VecVirtual

// A source is a vec or a vector in memory.
type source = operand.Op

func (e *emitter) vec() vec {
	if e.bytes == 64 {
		return e.ZMM()
	}
	return e.YMM()
}

// apply emits an instruction whose last operand is a new vec.
func (e *emitter) apply(instruction func(...operand.Op), operands ...operand.Op) vec {
	v := e.vec()
	instruction(append(operands, v)...)
	return v
}

func (e *emitter) add(a vec, b source) vec { return e.apply(typed(e, e.VADDPS, e.VADDPD), b, a) }
func (e *emitter) sub(a vec, b source) vec { return e.apply(typed(e, e.VSUBPS, e.VSUBPD), b, a) }
func (e *emitter) mul(a vec, b source) vec { return e.apply(typed(e, e.VMULPS, e.VMULPD), b, a) }

// addTo adds a×b to sum, and returns sum.
func (e *emitter) addTo(sum, a vec, b source) vec {
	typed(e, e.VFMADD231PS, e.VFMADD231PD)(b, a, sum)
	return sum
}

// subTo subtracts a×b from sum, and returns sum.
func (e *emitter) subTo(sum, a vec, b source) vec {
	typed(e, e.VFNMADD231PS, e.VFNMADD231PD)(b, a, sum)
	return sum
}

func (e *emitter) butterfly(a, b vec) (sum, difference vec) { return e.add(a, b), e.sub(a, b) }

func (e *emitter) zero() vec {
	v := e.vec()
	e.VXORPS(v, v, v)
	return v
}

// A number is a vector of reals, or one of complex numbers split into parts.
type number struct{ re, im vec }

func (e *emitter) times(a, b number) number {
	if a.im == nil {
		return number{re: e.mul(a.re, b.re)}
	}
	return number{
		re: e.subTo(e.mul(a.re, b.re), a.im, b.im),
		im: e.addTo(e.mul(a.re, b.im), a.im, b.re),
	}
}
