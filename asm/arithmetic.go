package asm

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// commuted returns the operands of a commutative instruction, with as few loads as can be.
func (m *writer) commuted(a, b machine.Operand) (operand.Op, vec) {
	if _, held := a.(machine.Vector); !held {
		a, b = b, a
	}
	return m.source(b), m.register(a)
}

func (m *writer) commute(op instruction, a, b machine.Operand) machine.Vector {
	x, y := m.commuted(a, b)
	return m.vector(m.apply(op, x, y))
}

func (m *writer) Zero() machine.Vector {
	v := m.vec()
	m.VXORPS(v, v, v)
	return m.vector(v)
}

func (m *writer) Add(a, b machine.Operand) machine.Vector {
	return m.commute(typed(m, m.VADDPS, m.VADDPD), a, b)
}

func (m *writer) Mul(a, b machine.Operand) machine.Vector {
	return m.commute(typed(m, m.VMULPS, m.VMULPD), a, b)
}

func (m *writer) Sub(a, b machine.Operand) machine.Vector {
	return m.vector(m.apply(typed(m, m.VSUBPS, m.VSUBPD), m.source(b), m.register(a)))
}

func (m *writer) Div(a, b machine.Operand) machine.Vector {
	return m.vector(m.apply(typed(m, m.VDIVPS, m.VDIVPD), m.source(b), m.register(a)))
}

func (m *writer) Butterfly(a, b machine.Operand) (sum, difference machine.Vector) {
	a, b = m.Hold(a), m.Hold(b)
	return m.Add(a, b), m.Sub(a, b)
}

func (m *writer) AddTo(sum machine.Vector, v machine.Operand) {
	typed(m, m.VADDPS, m.VADDPD)(m.source(v), m.register(sum), m.register(sum))
}

func (m *writer) MulAddTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	x, y := m.commuted(a, b)
	typed(m, m.VFMADD231PS, m.VFMADD231PD)(x, y, m.register(sum))
	return sum
}

func (m *writer) MulSubTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	x, y := m.commuted(a, b)
	typed(m, m.VFNMADD231PS, m.VFNMADD231PD)(x, y, m.register(sum))
	return sum
}

func (m *writer) HornerTo(sum machine.Vector, x, c machine.Operand) {
	typed(m, m.VFMADD213PS, m.VFMADD213PD)(m.source(c), m.register(x), m.register(sum))
}
