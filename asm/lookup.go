package asm

import (
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) Pick(table []machine.Vector, index machine.Integers) machine.Vector {
	if m.Halves {
		return m.vector(m.apply(m.VPERMPS, m.register(table[0]), vecOf(m, index)))
	}
	return m.vector(m.permute(m.registers(table), vecOf(m, index)))
}

func (m *writer) PickOfPair(pairs machine.Vector, index machine.Integers) machine.Vector {
	return m.vector(m.apply(m.VPERMILPD, vecOf(m, index), m.register(pairs)))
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

func (m *writer) Lookup(indices machine.Place) func(table []machine.Vector) machine.Vector {
	if m.Masks {
		return m.lookupByMasks(indices)
	}
	index := m.apply(m.VPMOVZXWD, m.address(indices))
	var inSecond vec // in the sign, for all tables
	return func(vectors []machine.Vector) machine.Vector {
		table := m.registers(vectors)
		v := m.permute(table[:1], index)
		if len(table) == 1 {
			return m.vector(v)
		}
		if inSecond == nil {
			inSecond = m.apply(m.VPSLLD, imm(31-bits.TrailingZeros(uint(m.Lanes))), index)
		}
		return m.vector(m.chooseTo(v, inSecond, m.permute(table[1:], index)))
	}
}

// lookupByMasks lets each pair of vectors replace the indices that are its own. All else is
// loads, which leaves Intel's one port for wide shuffles to the permutes.
func (m *writer) lookupByMasks(indices machine.Place) func(table []machine.Vector) machine.Vector {
	var masks []reg.Register // shared by all tables
	return func(vectors []machine.Vector) machine.Vector {
		table, v := m.registers(vectors), m.apply(typed(m, m.VMOVUPS, m.VPMOVZXDQ), m.address(indices))
		switch len(table) {
		case 1:
			return m.vector(m.permute(table, v))
		case 2:
			return m.vector(m.permuteTo(v, table[0], table[1]))
		}
		for i := range len(table) / 2 {
			if i == len(masks) {
				masks = append(masks, m.K())
				m.KMOVW(m.address(indices.Plus(i)).Offset(2), masks[i])
			}
			typed(m, m.VPERMI2PS, m.VPERMI2PD)(table[2*i+1], table[2*i], masks[i], v)
		}
		return m.vector(v)
	}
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
