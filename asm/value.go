package asm

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A vec is a vector register.
type vec = reg.VecVirtual

type (
	instruction = func(...operand.Op)
	imm         = operand.U8
)

// A value is a register that a stage has been given.
type value struct {
	reg.Register
	holds   string // what it is, if anyone has said
	depth   int    // of the loops that it was made in
	lasting bool   // it stays in its register while a loop runs
}

func (m *writer) define(r reg.Register) machine.Register {
	m.values = append(m.values, &value{Register: r, depth: m.depth})
	return machine.Register(len(m.values) - 1)
}

func (m *writer) use(id machine.Register) reg.Register {
	v := m.values[id]
	v.lasting = v.lasting || m.depth > v.depth
	return v.Register
}

// SetName keeps the first name, without its number: the header lists sum0 to sum7 as one range.
func (m *writer) SetName(id machine.Register, name string) {
	v := m.values[id]
	v.holds = cmp.Or(v.holds, strings.TrimRight(name, "0123456789"))
}

// vector hands a register to the stage, and vecOf takes one back.
func (m *writer) vector(v vec) machine.Vector { return machine.Vector(m.define(v)) }

func vecOf[V ~int](m *writer, v V) vec { return m.use(machine.Register(v)).(vec) }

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

// source returns v as the one operand of an instruction that may be in memory.
func (m *writer) source(v machine.Operand) operand.Op {
	switch v := v.(type) {
	case machine.Vector:
		return vecOf(m, v)
	case machine.Place:
		return m.address(v)
	case machine.Constant:
		return m.constants.address(m.floats(v))
	}
	panic(fmt.Sprintf("asm: %T is no operand", v))
}

// register returns v in a register, and loads it if it is in memory.
func (m *writer) register(v machine.Operand) vec { return m.loaded(m.source(v)) }

func (m *writer) loaded(v operand.Op) vec {
	if operand.IsMem(v) {
		return m.apply(m.VMOVUPS, v)
	}
	return v.(vec)
}

func (m *writer) registers(vectors []machine.Vector) []vec {
	all := make([]vec, len(vectors))
	for i, v := range vectors {
		all[i] = m.register(v)
	}
	return all
}
