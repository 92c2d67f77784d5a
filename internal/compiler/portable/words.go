package portable

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) letWord(e *expr) machine.Words { return machine.Words(m.let("uint64", e)) }

func (m *writer) LoadWords(from machine.Place) machine.Words {
	return m.letWord(text("uint64(%s)", m.element(from)))
}

func (m *writer) StoreWords(v machine.Words, to machine.Place) {
	m.assign(m.element(to), "=", text("uint32(%s)", read(m, v)))
}

// Word writes a mask in hexadecimal.
func (m *writer) Word(_ string, constant uint64) machine.Words {
	format := "%d"
	if constant > 0xff && constant&(constant+1) == 0 {
		format = "%#x"
	}
	return machine.Words(m.define(text(fmt.Sprintf(format, constant)), nil))
}

func (m *writer) KeepWord(from machine.Place) machine.Words { return machine.Words(m.Keep(from)) }

func (m *writer) AddWords(a, b machine.Words) machine.Words {
	return m.letWord(binary(read(m, a), "+", read(m, b)))
}

func (m *writer) AndWords(a, b machine.Words) machine.Words {
	return m.letWord(binary(read(m, a), "&", read(m, b)))
}

func (m *writer) MulWords(a, b machine.Words) machine.Words {
	return m.letWord(binary(read(m, a), "*", read(m, b)))
}

func (m *writer) ShiftWords(v machine.Words, right int) machine.Words {
	return m.letWord(binary(read(m, v), ">>", text(fmt.Sprint(right))))
}

func (m *writer) StoreSigned(v machine.Words, size float64, to machine.Place) {
	sign := m.narrow(text("1-2*int(%s)", binary(read(m, v), "&", text("1"))))
	m.assign(m.element(to), "=", binary(sign, "*", m.literal(size)))
}
