package asm

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

func (m *writer) Words() int { return m.bytes / 8 }

func (m *writer) LoadWords(p value) value { return m.apply(m.VPMOVZXDQ, address(p)) }

func (m *writer) StoreWords(v, p value) {
	if m.evex {
		m.VPMOVQD(m.register(v), address(p))
		return
	}
	evens := m.datum("lanes", 8, func(i int) operand.Constant { return operand.U32(2 * i % 8) })
	m.storeBytes(16, m.apply(m.VPERMPS, source(v), m.register(m.Keep(evens))), address(p))
}

func (m *writer) Word(constant uint64) value {
	return m.Keep(m.datum("words", m.Words(), func(int) operand.Constant { return operand.U64(constant) }))
}

func (m *writer) KeepWord(p value) value {
	return hoist(m, p, func() vec { return m.apply(m.VPBROADCASTQ, address(p)) })
}

func (m *writer) AddWords(a, b value) value { return m.commute(m.VPADDQ, a, b) }
func (m *writer) AndWords(a, b value) value { return m.commute(m.VANDPD, a, b) }
func (m *writer) MulWords(a, b value) value { return m.commute(m.VPMULUDQ, a, b) }

func (m *writer) ShiftWords(v value, right int) value {
	return m.apply(m.VPSRLQ, imm(right), m.register(v))
}

// StoreSigned moves each word's lowest bit to where the float keeps its sign.
func (m *writer) StoreSigned(v value, size float64, p value) {
	bits := typed(m, uint64(math.Float32bits(float32(size))), math.Float64bits(size))
	signed := m.commute(m.VXORPD, m.apply(m.VPSLLQ, imm(8*m.Float.Size()-1), m.register(v)), m.Word(bits))
	if m.single() {
		m.StoreWords(signed, p)
	} else {
		m.Store(m.Lanes, signed, p)
	}
}
