package asm

import (
	"encoding/binary"
	"fmt"

	"github.com/mmcloughlin/avo/operand"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) asBytes(v vec) machine.Bytes { return machine.Bytes(m.define(v)) }

// unmasked adapts an instruction that has no form with a mask.
func unmasked(op func(a, b, result operand.Op)) instruction {
	return func(operands ...operand.Op) { op(operands[0], operands[1], operands[2]) }
}

// bitwise returns the AVX2 or the AVX-512 form of an instruction.
func (m *writer) bitwise(vex func(a, b, result operand.Op), evex instruction) instruction {
	if m.evex {
		return evex
	}
	return unmasked(vex)
}

func (m *writer) LoadBytes(n int, from machine.Place) machine.Bytes {
	return m.asBytes(m.loadPart(n, m.address(from)))
}

func (m *writer) StoreBytes(n int, v machine.Bytes, to machine.Place) {
	m.storePart(n, vecOf(m, v), m.address(to))
}

func (m *writer) LoadAsFloats(from machine.Place) machine.Vector {
	return m.vector(m.apply(m.VCVTDQ2PS, m.address(from)))
}

func (m *writer) StoreAsBytes(v machine.Vector, to machine.Place) {
	whole := m.vec()
	switch {
	case m.single():
		m.VCVTTPS2DQ(m.register(v), whole)
	case m.evex:
		m.VCVTTPD2DQ(m.register(v), whole.AsY())
	default:
		m.VCVTTPD2DQY(m.register(v), whole.AsX())
	}
	if m.evex {
		m.VPMOVDB(typed(m, whole.AsZ(), whole.AsY()), m.address(to))
		return
	}
	// Each half of the vector collects its four bytes. The upper half puts them second, so that the halves can be merged.
	order := m.constants.address(m.datum("lowBytes", 4, func(i int) string {
		return map[bool]string{true: "0x0c080400", false: "0xffffffff"}[i%5 == 0]
	}))
	r := m.apply(m.VPSHUFB, order, whole)
	if m.single() {
		high := m.vec()
		m.VEXTRACTI128(imm(1), r, high.AsX())
		m.VPOR(high.AsX(), r.AsX(), r.AsX())
	}
	m.storeBytes(m.Lanes, r, m.address(to))
}

func (m *writer) ConstantBytes(name string, lane func(i int) uint8) machine.Bytes {
	return machine.Bytes(m.keep(m.datum(name, 4, func(i int) string {
		return fmt.Sprintf("%#08x", binary.LittleEndian.Uint32([]byte{lane(4 * i), lane(4*i + 1), lane(4*i + 2), lane(4*i + 3)}))
	})))
}

// pattern returns a constant whose bytes repeat the given ones.
func (m *writer) pattern(name string, bytes ...uint8) vec {
	return vecOf(m, m.ConstantBytes(name, func(i int) uint8 { return bytes[i%len(bytes)] }))
}

func (m *writer) and(a, b vec) vec { return m.apply(m.bitwise(m.VPAND, m.VPANDD), b, a) }

func (m *writer) AndBytes(a, b machine.Bytes) machine.Bytes {
	return m.asBytes(m.and(vecOf(m, a), vecOf(m, b)))
}

func (m *writer) XorBytes(a, b machine.Bytes) machine.Bytes {
	return m.asBytes(m.apply(m.bitwise(m.VPXOR, m.VPXORD), vecOf(m, b), vecOf(m, a)))
}

func (m *writer) ShiftBytes(v machine.Bytes, bits int) machine.Bytes {
	return m.asBytes(m.apply(m.VPSRLD, imm(bits), vecOf(m, v)))
}

func (m *writer) Distances(a, b machine.Bytes) machine.Bytes {
	x, y := vecOf(m, a), vecOf(m, b)
	return m.asBytes(m.apply(m.VPSUBB, m.apply(m.VPMINUB, y, x), m.apply(m.VPMAXUB, y, x)))
}

// PairUp narrows within each 16 bytes, and then puts those runs in order.
func (m *writer) PairUp(a, b machine.Bytes, bits int) machine.Bytes {
	weights := m.pattern(fmt.Sprint("pairWeights", bits), 1, 1<<bits)
	low, high := m.apply(m.VPMADDUBSW, weights, vecOf(m, a)), m.apply(m.VPMADDUBSW, weights, vecOf(m, b))
	mixed := m.apply(m.VPACKUSWB, high, low)
	if !m.evex {
		return m.asBytes(m.apply(m.VPERMQ, imm(0b11_01_10_00), mixed))
	}
	order := m.keep(m.datum("evenWordsFirst", 8, func(i int) string { return fmt.Sprint(2*i%8 + i/4) }))
	return m.asBytes(m.apply(m.VPERMQ, mixed, m.use(order)))
}
