package asm

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) Pick(table []machine.Vector, index machine.Integers) machine.Vector {
	return m.vector(m.permute(m.registers(table), vecOf(m, index)))
}

func (m *writer) LoadIntegers(from machine.Place) machine.Integers {
	return machine.Integers(m.Hold(from))
}

func (m *writer) BroadcastInteger(from machine.Place) machine.Integers {
	return machine.Integers(m.Broadcast(from))
}

func (m *writer) ShiftRight(v machine.Integers, bits int) machine.Integers {
	return machine.Integers(m.define(m.apply(typed(m, m.VPSRLD, m.VPSRLQ), imm(bits), vecOf(m, v))))
}

func (m *writer) ShiftRightBy(v, bits machine.Integers) machine.Integers {
	return machine.Integers(m.define(m.apply(typed(m, m.VPSRLVD, m.VPSRLVQ), vecOf(m, bits), vecOf(m, v))))
}

// Lookup looks in both halves of a long table, and chooses by a bit of the index.
func (m *writer) Lookup(indices machine.Place) func(table []machine.Vector) machine.Vector {
	index := m.apply(typed(m, m.VPMOVZXWD, m.VPMOVZXWQ), m.address(indices))
	conditions := map[int]reg.Register{} // shared by all tables
	var look func(table []vec) vec
	look = func(table []vec) vec {
		half := len(table) / 2
		if half == 0 || half == 1 && m.evex {
			return m.permute(table, index)
		}
		if conditions[half] == nil {
			conditions[half] = m.hasBit(index, half*m.Lanes)
		}
		return m.chooseTo(look(table[:half]), conditions[half], look(table[half:]))
	}
	return func(table []machine.Vector) machine.Vector { return m.vector(look(m.registers(table))) }
}

// hasBit returns the condition v&bit != 0, for chooseTo.
func (m *writer) hasBit(v vec, bit int) reg.Register {
	position := bits.TrailingZeros(uint(bit))
	if !m.evex {
		return m.apply(typed(m, m.VPSLLD, m.VPSLLQ), imm(8*m.Float.Size()-1-position), v)
	}
	k, mask := m.K(), m.integers(fmt.Sprint("bit", position), func(int) uint64 { return uint64(bit) })
	typed(m, m.VPTESTMD, m.VPTESTMQ)(m.use(m.keep(mask)), v, k)
	return k
}

// chooseTo overwrites the lanes of v that meet a condition with those of other,
// and returns v.
func (m *writer) chooseTo(v vec, condition operand.Op, other vec) vec {
	if m.evex {
		typed(m, m.VBLENDMPS, m.VBLENDMPD)(other, v, condition, v)
	} else {
		typed(m, m.VBLENDVPS, m.VBLENDVPD)(condition, other, v, v)
	}
	return v
}
