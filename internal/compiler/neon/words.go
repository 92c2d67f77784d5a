package neon

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// words emits an instruction on 64-bit lanes.
func (m *writer) words(op *opcode, n int, operands ...machine.Words) machine.Words {
	var registers []*register
	for _, v := range operands {
		registers = append(registers, use(m, v).register)
	}
	return machine.Words(m.define(m.applyWith(op, 8, n, registers...)))
}

// lowHalves returns the low 32 bits of each word, side by side.
func (m *writer) lowHalves(v machine.Words) *register {
	r := use(m, v).register
	if m.narrowed[r] == nil {
		m.narrowed[r] = m.apply(narrow, r)
	}
	return m.narrowed[r]
}

func (m *writer) LoadWords(from machine.Place) machine.Words {
	return machine.Words(m.define(m.apply(extend, m.load(load, 8, m.addressOf(from)))))
}

func (m *writer) StoreWords(v machine.Words, to machine.Place) {
	m.store(8, m.lowHalves(v), m.addressOf(to))
}

func (m *writer) Word(name string, constant uint64) machine.Words {
	return machine.Words(m.define(m.keep(m.integers(name, 8, func(int) uint64 { return constant }))))
}

func (m *writer) KeepWord(from machine.Place) machine.Words {
	return machine.Words(m.define(m.keepPlace(loadSpread, 8, from)))
}

func (m *writer) AddWords(a, b machine.Words) machine.Words { return m.words(add, 0, a, b) }

func (m *writer) AndWords(a, b machine.Words) machine.Words { return m.words(and, 0, a, b) }

func (m *writer) MulWords(a, b machine.Words) machine.Words {
	return machine.Words(m.define(m.apply(mulLong, m.lowHalves(a), m.lowHalves(b))))
}

func (m *writer) ShiftWords(v machine.Words, right int) machine.Words {
	return m.words(shiftRight, right, v)
}

// StoreSigned moves each word's lowest bit to where the float keeps its sign.
func (m *writer) StoreSigned(v machine.Words, size float64, to machine.Place) {
	sign := m.words(shiftLeft, 8*m.Float.Size()-1, v)
	if m.Float == machine.Float32 {
		m.StoreWords(m.words(xor, 0, sign, m.Word("magnitude", uint64(math.Float32bits(float32(size))))), to)
		return
	}
	m.Store(m.Lanes, machine.Vector(m.words(xor, 0, sign, m.Word("magnitude", math.Float64bits(size)))), to)
}
