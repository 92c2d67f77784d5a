package asm

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) RepeatBytes(from machine.Place) machine.Bytes {
	return machine.Bytes(m.Broadcast(from))
}

func (m *writer) AddBytes(a, b machine.Bytes) machine.Bytes {
	return m.asBytes(m.apply(m.VPADDB, vecOf(m, b), vecOf(m, a)))
}

func (m *writer) LookUp(table machine.Factor, index machine.Bytes) machine.Bytes {
	return m.asBytes(m.apply(m.VPSHUFB, vecOf(m, index), m.loaded(m.factor(table))))
}

// Every tally keeps its lanes apart.

func (m *writer) ZeroLanes() machine.Tally { return m.ZeroTally() }

func (m *writer) LoadLanes(from machine.Place) machine.Tally { return machine.Tally(m.Broadcast(from)) }

func (m *writer) LanesAsFloats(t machine.Tally) machine.Vector {
	return m.vector(m.apply(m.VCVTDQ2PS, vecOf(m, t)))
}

// Columns are two values in a row, with lanes of 16 bits. The first adds up whole pairs of bytes, and the
// second the upper byte of each pair. The sums of the lower bytes follow from those, which spares a mask.

func (m *writer) ZeroColumns() machine.Columns {
	pairs := m.Zero()
	m.SetName(machine.Register(m.Zero()), "odd columns")
	return machine.Columns(pairs)
}

func (m *writer) AddToColumns(c machine.Columns, v machine.Bytes) {
	pairs, odd := vecOf(m, c), vecOf(m, c+1)
	m.VPADDW(vecOf(m, v), pairs, pairs)
	m.VPADDW(m.apply(m.VPSRLW, imm(8), vecOf(m, v)), odd, odd)
}

func (m *writer) TallyColumns(lanes []machine.Tally, c machine.Columns) {
	odd := vecOf(m, c+1)
	even := m.apply(m.VPSUBW, m.apply(m.VPSLLW, imm(8), odd), vecOf(m, c))
	first, last := m.apply(m.VPUNPCKLWD, odd, even), m.apply(m.VPUNPCKHWD, odd, even)
	// Each 16 bytes of first have a part of the first eight columns, and those of last a part of the others.
	if !m.evex {
		for i, parts := range []vec{first, last} {
			sum := m.vec()
			m.VEXTRACTI128(imm(1), parts, sum.AsX())
			m.VPADDW(parts.AsX(), sum.AsX(), sum.AsX())
			m.VPADDD(m.apply(m.VPMOVZXWD, sum.AsX()), vecOf(m, lanes[i]), vecOf(m, lanes[i]))
		}
		return
	}
	pick := func(order imm, a, b vec) vec { return m.apply(m.VSHUFI64X2, order, b, a) }
	halves := m.apply(m.VPADDW, pick(0b01_00_01_00, first, last), pick(0b11_10_11_10, first, last))
	sum := m.apply(m.VPADDW, pick(0b10_00, halves, halves), pick(0b11_01, halves, halves))
	m.VPADDD(m.apply(m.VPMOVZXWD, sum.AsY()), vecOf(m, lanes[0]), vecOf(m, lanes[0]))
}

func (m *writer) StoreSigns(v []machine.Vector, to machine.Place) {
	word := m.signs(len(v), func(i int) machine.Operand { return v[i] })
	m.MOVL(word.As32(), m.address(to))
}

func (m *writer) LoadHalves(n int, from machine.Place) machine.Vector {
	var halves operand.Op = m.address(from)
	if n < m.Lanes {
		part := m.loadPart(2*n, m.address(from))
		halves = part.AsX()
		if m.evex {
			halves = part.AsY()
		}
	}
	return m.vector(m.apply(m.VCVTPH2PS, halves))
}
