package asm

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) words(op instruction, operands ...operand.Op) machine.Words {
	return machine.Words(m.define(m.apply(op, operands...)))
}

func (m *writer) LoadWords(from machine.Place) machine.Words {
	return m.words(m.VPMOVZXDQ, m.address(from))
}

func (m *writer) StoreWords(v machine.Words, to machine.Place) {
	if m.evex {
		m.VPMOVQD(vecOf(m, v), m.address(to))
		return
	}
	evens := m.datum("evenLanes", 4, func(i int) string { return fmt.Sprint(2 * i % 8) })
	m.storeBytes(16, m.apply(m.VPERMPS, vecOf(m, v), m.use(m.keep(evens))), m.address(to))
}

func (m *writer) Word(name string, constant uint64) machine.Words {
	return machine.Words(m.keep(m.datum(name, 8, func(int) string { return integer(constant) })))
}

func (m *writer) KeepWord(from machine.Place) machine.Words {
	return machine.Words(m.keepPlace(m.VPBROADCASTQ, from))
}

func (m *writer) AddWords(a, b machine.Words) machine.Words {
	return m.words(m.VPADDQ, vecOf(m, b), vecOf(m, a))
}

func (m *writer) AndWords(a, b machine.Words) machine.Words {
	return m.words(m.VANDPD, vecOf(m, b), vecOf(m, a))
}

func (m *writer) MulWords(a, b machine.Words) machine.Words {
	return m.words(m.VPMULUDQ, vecOf(m, b), vecOf(m, a))
}

func (m *writer) ShiftWords(v machine.Words, right int) machine.Words {
	return m.words(m.VPSRLQ, imm(right), vecOf(m, v))
}

// StoreSigned moves each word's lowest bit to where the float keeps its sign.
func (m *writer) StoreSigned(v machine.Words, size float64, to machine.Place) {
	sign := m.apply(m.VPSLLQ, imm(8*m.Float.Size()-1), vecOf(m, v))
	magnitude := m.Word("magnitude", typed(m, uint64(math.Float32bits(float32(size))), math.Float64bits(size)))
	signed := m.words(m.VXORPD, vecOf(m, magnitude), sign)
	if m.single() {
		m.StoreWords(signed, to)
	} else {
		m.Store(m.Lanes, machine.Vector(signed), to)
	}
}
