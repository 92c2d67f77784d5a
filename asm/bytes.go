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

func (m *writer) LoadSignedBytes(from machine.Place) machine.Vector {
	v := m.vec()
	integers := v.AsX() // They take half of a vector of float64.
	if m.single() {
		integers = v
	} else if m.evex {
		integers = v.AsY()
	}
	m.VPMOVSXBD(m.address(from), integers)
	typed(m, m.VCVTDQ2PS, m.VCVTDQ2PD)(integers, v)
	return m.vector(v)
}

func (m *writer) StoreLowBytes(v machine.Vector, to machine.Place) {
	if m.evex {
		typed(m, m.VPMOVDB, m.VPMOVQB)(m.register(v), m.address(to))
		return
	}
	// Each half of the vector collects its bytes where they belong, and zeroes the rest. So the halves can be merged.
	order := m.bytesDatum("lowBytes", func(i int) uint8 {
		if lane := i % 16; lane < m.Lanes && 2*lane/m.Lanes == i/16 {
			return uint8(lane * m.Float.Size() % 16)
		}
		return 0xff
	})
	r, high := m.apply(m.VPSHUFB, m.constants.address(order), m.register(v)), m.vec()
	m.VEXTRACTI128(imm(1), r, high.AsX())
	m.VPOR(high.AsX(), r.AsX(), r.AsX())
	m.storeBytes(m.Lanes, r, m.address(to))
}

func (m *writer) bytesDatum(name string, lane func(i int) uint8) datum {
	return m.datum(name, 4, func(i int) string {
		return fmt.Sprintf("%#08x", binary.LittleEndian.Uint32([]byte{lane(4 * i), lane(4*i + 1), lane(4*i + 2), lane(4*i + 3)}))
	})
}

func (m *writer) ConstantBytes(name string, lane func(i int) uint8) machine.Bytes {
	return machine.Bytes(m.keep(m.bytesDatum(name, lane)))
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
