package neon

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) RepeatBytes(from machine.Place) machine.Bytes {
	return machine.Bytes(m.define(m.load(loadSpread, 4, m.addressOf(from))))
}

func (m *writer) AddBytes(a, b machine.Bytes) machine.Bytes { return m.bytes(add, 0, a, b) }

func (m *writer) LookUp(table machine.Factor, index machine.Bytes) machine.Bytes {
	return machine.Bytes(m.define(m.apply(lookUp, m.factor(table), use(m, index).register)))
}

func (m *writer) keptApart(t machine.Tally) machine.Tally {
	m.values[t].apart = true
	return t
}

func (m *writer) ZeroLanes() machine.Tally { return m.keptApart(m.ZeroTally()) }

func (m *writer) LoadLanes(from machine.Place) machine.Tally {
	return m.keptApart(machine.Tally(m.RepeatBytes(from)))
}

func (m *writer) LanesAsFloats(t machine.Tally) machine.Vector {
	return m.vector(m.apply(scvtf, use(m, t).register))
}

// multiplyApart is multiply for a tally that keeps its lanes apart, without the dot product.
// The two halves of a vector then have narrow sums of their own, whose neighbours are added in pairs.
func (m *writer) multiplyApart(t machine.Tally, n, run int, term func(i int) (a, b *register)) {
	sum := use(m, t).register
	var low, high *register
	for i := range n {
		a, b := term(i)
		if run == 0 || i%run == 0 {
			low, high = m.apply(smull, a, b), m.apply(smull2, a, b)
		} else {
			m.update(smlal, low, a, b)
			m.update(smlal2, high, a, b)
		}
		switch {
		case run == 0: // Not even two products fit.
			m.addInto(add, sum, m.apply(addPairs, m.apply(saddlp, low), m.apply(saddlp, high)))
		case i%run == run-1 || i == n-1:
			m.update(sadalp, sum, m.applyWith(addPairs, 2, 0, low, high))
		}
	}
}

// addInto emits an addition whose result is its first operand.
func (m *writer) addInto(op *opcode, sum, v *register) { m.update(op, sum, sum, v) }

// Columns are two values in a row, with eight lanes of 16 bits each.

func (m *writer) ZeroColumns() machine.Columns {
	first := m.ZeroTally()
	m.SetName(machine.Register(m.ZeroTally()), "later columns")
	return machine.Columns(first)
}

func (m *writer) AddToColumns(c machine.Columns, v machine.Bytes) {
	m.addInto(addLowBytes, use(m, c).register, use(m, v).register)
	m.addInto(addHighBytes, use(m, c+1).register, use(m, v).register)
}

func (m *writer) TallyColumns(lanes []machine.Tally, c machine.Columns) {
	for i, t := range lanes {
		m.addInto([]*opcode{addLowWords, addHighWords}[i%2], use(m, t).register, use(m, c+machine.Columns(i/2)).register)
	}
}

func (m *writer) StoreSigns(v []machine.Vector, to machine.Place) {
	var bits *register
	for i, part := range v {
		ownBit := m.integers(fmt.Sprint("bitOfFloat", i*m.Lanes), 4, func(lane int) uint64 { return 1 << (i*m.Lanes + lane) })
		next := m.apply(and, m.apply(fcmgt0, m.register(part)), m.loadConstant(ownBit))
		if bits != nil {
			next = m.apply(or, bits, next)
		}
		bits = next
	}
	m.StoreTallies([]machine.Tally{m.tally(bits)}, to)
}

func (m *writer) LoadHalves(n int, from machine.Place) machine.Vector {
	return m.vector(m.apply(fromHalves, m.loadPart(2*n, m.addressOf(from))))
}
