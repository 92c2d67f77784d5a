package interpret

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// combine applies f to the first n lanes of two vectors of integers.
func combine[V ~int](m *Machine, n int, a, b V, f func(x, y uint64) uint64) V {
	x, y := m.register(machine.Register(a)), m.register(machine.Register(b))
	return V(m.compute(n, func(i int) uint64 { return f(x.lanes[i], y.lanes[i]) }))
}

// LoadIntegers implements [machine.Lookups].
func (m *Machine) LoadIntegers(from machine.Place) machine.Integers {
	return machine.Integers(m.load(m.target.Lanes, 1, from, m.target.Unsigned()))
}

// BroadcastInteger implements [machine.Lookups].
func (m *Machine) BroadcastInteger(from machine.Place) machine.Integers {
	return machine.Integers(m.load(m.target.Lanes, 0, from, m.target.Unsigned()))
}

// ShiftRight implements [machine.Lookups].
func (m *Machine) ShiftRight(v machine.Integers, bits int) machine.Integers {
	return combine(m, m.target.Lanes, v, v, func(x, _ uint64) uint64 { return x >> bits })
}

// ShiftRightBy implements [machine.Lookups].
func (m *Machine) ShiftRightBy(v, bits machine.Integers) machine.Integers {
	return combine(m, m.target.Lanes, v, bits, func(x, y uint64) uint64 { return x >> y })
}

// LoadWords implements [machine.Hashing].
func (m *Machine) LoadWords(from machine.Place) machine.Words {
	return machine.Words(m.load(m.target.WordLanes(), 1, from, machine.Uint32))
}

// StoreWords implements [machine.Hashing].
func (m *Machine) StoreWords(v machine.Words, to machine.Place) {
	r := m.register(machine.Register(v))
	m.store(m.target.WordLanes(), to, machine.Uint32, func(i int) uint64 { return r.lanes[i] })
}

// Word implements [machine.Hashing].
func (m *Machine) Word(_ string, constant uint64) machine.Words {
	return machine.Words(m.hoist(func() machine.Register {
		return m.compute(m.target.WordLanes(), func(int) uint64 { return constant })
	}))
}

// KeepWord implements [machine.Hashing].
func (m *Machine) KeepWord(from machine.Place) machine.Words {
	return machine.Words(m.hoist(func() machine.Register {
		return m.load(m.target.WordLanes(), 0, m.fixed(from), machine.Uint64)
	}))
}

// AddWords implements [machine.Hashing].
func (m *Machine) AddWords(a, b machine.Words) machine.Words {
	return combine(m, m.target.WordLanes(), a, b, func(x, y uint64) uint64 { return x + y })
}

// AndWords implements [machine.Hashing].
func (m *Machine) AndWords(a, b machine.Words) machine.Words {
	return combine(m, m.target.WordLanes(), a, b, func(x, y uint64) uint64 { return x & y })
}

// MulWords implements [machine.Hashing]. As on a vector unit, only the low half of each word counts.
func (m *Machine) MulWords(a, b machine.Words) machine.Words {
	return combine(m, m.target.WordLanes(), a, b, func(x, y uint64) uint64 { return uint64(uint32(x)) * uint64(uint32(y)) })
}

// ShiftWords implements [machine.Hashing].
func (m *Machine) ShiftWords(v machine.Words, right int) machine.Words {
	return combine(m, m.target.WordLanes(), v, v, func(x, _ uint64) uint64 { return x >> right })
}

// StoreSigned implements [machine.Hashing].
func (m *Machine) StoreSigned(v machine.Words, size float64, to machine.Place) {
	r := m.register(machine.Register(v))
	m.store(m.target.WordLanes(), to, m.target.Float, func(i int) uint64 { return m.round(size) ^ r.lanes[i]<<63 })
}
