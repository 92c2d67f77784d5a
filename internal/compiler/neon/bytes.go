package neon

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// bytes emits an instruction on lanes of one byte.
func (m *writer) bytes(op *opcode, n int, operands ...machine.Bytes) machine.Bytes {
	var registers []*register
	for _, v := range operands {
		registers = append(registers, use(m, v).register)
	}
	return machine.Bytes(m.define(m.applyWith(op, 1, n, registers...)))
}

func (m *writer) LoadBytes(n int, from machine.Place) machine.Bytes {
	return machine.Bytes(m.define(m.loadPart(n, m.addressOf(from))))
}

func (m *writer) StoreBytes(n int, v machine.Bytes, to machine.Place) {
	m.storePart(n, use(m, v).register, m.addressOf(to))
}

func (m *writer) LoadAsFloats(from machine.Place) machine.Vector {
	return m.vector(m.apply(scvtf, m.register(from)))
}

// LoadSignedBytes moves each byte to the top of its lane, and converts that as a number with a fraction.
func (m *writer) LoadSignedBytes(from machine.Place) machine.Vector {
	size := m.Float.Size()
	order := m.integers(fmt.Sprint("topBytes", size), 1, func(i int) uint64 {
		if i%size == size-1 {
			return uint64(i / size)
		}
		return 0xff
	})
	if m.Lanes == 4 {
		return m.vector(m.apply(topByte4, m.apply(lookUp, m.loadPart(4, m.addressOf(from)), m.keep(order))))
	}
	r := m.apply(zero)
	m.emit(instruction{opcode: loadLane, results: []*register{r}, size: 2, at: m.addressOf(from)})
	return m.vector(m.apply(topByte8, m.apply(lookUp, r, m.keep(order))))
}

// StoreLowBytes collects them by TBL, which does the work of two or three narrowings.
func (m *writer) StoreLowBytes(v machine.Vector, to machine.Place) {
	size := m.Float.Size()
	order := m.integers(fmt.Sprint("lowBytes", size), 1, func(i int) uint64 { return uint64(i * size % vectorBytes) })
	r := m.apply(lookUp, m.register(v), m.constant(order))
	if m.Lanes == 2 {
		m.emit(instruction{opcode: storeLane, operands: []*register{r}, size: 2, at: m.addressOf(to)})
		return
	}
	m.store(m.Lanes, r, m.addressOf(to))
}

func (m *writer) ConstantBytes(name string, lane func(i int) uint8) machine.Bytes {
	return machine.Bytes(m.define(m.keep(m.integers(name, 1, func(i int) uint64 { return uint64(lane(i)) }))))
}

func (m *writer) AndBytes(a, b machine.Bytes) machine.Bytes { return m.bytes(and, 0, a, b) }

func (m *writer) XorBytes(a, b machine.Bytes) machine.Bytes { return m.bytes(xor, 0, a, b) }

func (m *writer) ShiftBytes(v machine.Bytes, bits int) machine.Bytes {
	return m.bytes(shiftRight, bits, v)
}

func (m *writer) Distances(a, b machine.Bytes) machine.Bytes { return m.bytes(uabd, 0, a, b) }

func (m *writer) PairUp(a, b machine.Bytes, bits int) machine.Bytes {
	low, high := m.bytes(unzip1, 0, a, b), m.bytes(unzip2, 0, a, b)
	i := m.update(shiftInsert, use(m, low).register, use(m, high).register)
	i.size, i.n = 1, bits
	return low
}

func (m *writer) tally(r *register) machine.Tally { return machine.Tally(m.define(r)) }

func (m *writer) ZeroTally() machine.Tally { return m.tally(m.apply(zero)) }

func (m *writer) LoadTally(from machine.Place) machine.Tally {
	return m.tally(m.loadPart(4, m.addressOf(from)))
}

func (m *writer) AddTallies(a, b machine.Tally) machine.Tally {
	sum := m.tally(m.applyWith(add, 4, 0, use(m, a).register, use(m, b).register))
	m.values[sum].apart = m.values[a].apart
	return sum
}

func (m *writer) ShiftTally(t machine.Tally, bits int) machine.Tally {
	return m.tally(m.applyWith(sshr, 4, bits, use(m, t).register))
}

func (m *writer) StoreTallies(tallies []machine.Tally, to machine.Place) {
	pairs := func(a, b *register) *register { return m.applyWith(addPairs, 4, 0, a, b) }
	at := func(i int) *register { return use(m, tallies[i]).register }
	if len(tallies) == 4 {
		m.store(vectorBytes, pairs(pairs(at(0), at(1)), pairs(at(2), at(3))), m.addressOf(to))
		return
	}
	halves := pairs(at(0), at(0))
	m.store(4, pairs(halves, halves), m.addressOf(to))
}

// A multiplier is the instructions for the products of bytes, signed or unsigned.
type multiplier struct{ dot, first, addLow, addHigh, widen *opcode }

var (
	signedProducts   = multiplier{sdot, smull, smlal, smlal2, sadalp}
	unsignedProducts = multiplier{udot, umull, umlal, umlal2, uadalp}
)

// multiply adds the products of n pairs of vectors to a tally. Without the dot product, each
// vector adds two products to a 16-bit lane, and run vectors fit before that has to be widened.
func (m *writer) multiply(ops multiplier, t machine.Tally, n, run int, term func(i int) (a, b *register)) {
	sum := use(m, t).register
	var narrow *register
	for i := range n {
		a, b := term(i)
		switch {
		case m.Extension == machine.DotProducts:
			m.update(ops.dot, sum, a, b)
			continue
		case run == 0: // Not even two products fit.
			m.update(ops.widen, sum, m.apply(ops.first, a, b))
			narrow = m.apply(zero)
		case i%run == 0:
			narrow = m.apply(ops.first, a, b)
		default:
			m.update(ops.addLow, narrow, a, b)
		}
		m.update(ops.addHigh, narrow, a, b)
		if run == 0 || i%run == run-1 || i == n-1 {
			m.update(ops.widen, sum, narrow)
		}
	}
}

// TallyProducts takes the unsigned bytes for signed ones, which they equal.
func (m *writer) TallyProducts(t machine.Tally, n, largest int, term func(int) (machine.Bytes, machine.Factor)) {
	run := (1<<15 - 1) / (2 * 127 * largest)
	registers := func(i int) (a, b *register) {
		v, factor := term(i)
		return use(m, v).register, m.factor(factor)
	}
	if m.values[t].apart && m.Extension != machine.DotProducts {
		m.multiplyApart(t, n, run, registers)
		return
	}
	m.multiply(signedProducts, t, n, run, registers)
}

func (m *writer) factor(f machine.Factor) *register {
	if place, ok := f.(machine.Place); ok {
		return m.register(place)
	}
	return use(m, f.(machine.Bytes)).register
}

func (m *writer) TallySignedProducts(t machine.Tally, n int, term func(int) (machine.Bytes, machine.Factor)) {
	m.TallyProducts(t, n, 128, term)
}

func (m *writer) TallySquares(t machine.Tally, n, largest int, term func(int) machine.Bytes) {
	m.multiply(unsignedProducts, t, n, (1<<16-1)/(2*largest*largest), func(i int) (a, b *register) {
		r := use(m, term(i)).register
		return r, r
	})
}

func (m *writer) TallyBits(t machine.Tally, n int, term func(int) machine.Bytes) {
	counts := m.bytes(countBits, 0, term(0))
	for i := 1; i < n; i++ {
		counts = m.bytes(add, 0, counts, m.bytes(countBits, 0, term(i)))
	}
	m.update(uadalp, use(m, t).register, m.apply(uaddlp, use(m, counts).register))
}
