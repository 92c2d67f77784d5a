package asm

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vec is a vector register.
type vec = reg.VecVirtual

type (
	instruction = func(...operand.Op)
	imm         = operand.U8
)

func (m *writer) vec() vec {
	if m.bytes == 64 {
		return m.ZMM()
	}
	return m.YMM()
}

// apply emits an instruction whose last operand is a new vec.
func (m *writer) apply(op instruction, operands ...operand.Op) vec {
	v := m.vec()
	op(append(operands, v)...)
	return v
}

// register returns v in a register, and loads it if it is a place.
func (m *writer) register(v value) vec {
	if p, ok := v.(place); ok {
		return m.apply(m.VMOVUPS, p.Mem)
	}
	return v.(vec)
}

func (m *writer) registers(values []value) []vec {
	all := make([]vec, len(values))
	for i, v := range values {
		all[i] = m.register(v)
	}
	return all
}

// source returns v as the one operand of an instruction that may be in memory.
func source(v value) operand.Op {
	if p, ok := v.(place); ok {
		return p.Mem
	}
	return v.(vec)
}

// commuted returns the operands of a commutative instruction, with as few loads as can be.
func (m *writer) commuted(a, b value) (operand.Op, vec) {
	if _, ok := a.(place); ok {
		a, b = b, a
	}
	return source(b), m.register(a)
}

func (m *writer) commute(op instruction, a, b value) vec {
	x, y := m.commuted(a, b)
	return m.apply(op, x, y)
}

func (m *writer) Add(a, b value) value { return m.commute(typed(m, m.VADDPS, m.VADDPD), a, b) }
func (m *writer) Mul(a, b value) value { return m.commute(typed(m, m.VMULPS, m.VMULPD), a, b) }

func (m *writer) Sub(a, b value) value {
	return m.apply(typed(m, m.VSUBPS, m.VSUBPD), source(b), m.register(a))
}

func (m *writer) Butterfly(a, b value) (sum, difference value) {
	a, b = m.register(a), m.register(b)
	return m.Add(a, b), m.Sub(a, b)
}

func (m *writer) AddTo(sum, a, b value) value {
	x, y := m.commuted(a, b)
	typed(m, m.VFMADD231PS, m.VFMADD231PD)(x, y, sum.(vec))
	return sum
}

func (m *writer) SubTo(sum, a, b value) value {
	x, y := m.commuted(a, b)
	typed(m, m.VFNMADD231PS, m.VFNMADD231PD)(x, y, sum.(vec))
	return sum
}

func (m *writer) HornerTo(sum, x, c value) value {
	typed(m, m.VFMADD213PS, m.VFMADD213PD)(source(c), m.register(x), sum.(vec))
	return sum
}

func (m *writer) Increase(sum, v value) {
	typed(m, m.VADDPS, m.VADDPD)(source(v), sum.(vec), sum.(vec))
}

func (m *writer) Zero() value {
	v := m.vec()
	m.VXORPS(v, v, v)
	return v
}
