package neon

import (
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) addressOf(p machine.Place) *address {
	size := m.Params[p.Param].Type.Size()
	a := &address{param: p.Param, offset: p.Offset * size}
	if p.Index != 0 {
		a.index, a.scale = use(m, p.Index).register, size
	}
	return a
}

func (m *writer) load(op *opcode, size int, from *address) *register {
	return m.emit(instruction{opcode: op, results: []*register{{general: op == loadInteger}}, size: size, at: from}).results[0]
}

func (m *writer) store(size int, r *register, to *address) {
	m.emit(instruction{opcode: store, operands: []*register{r}, size: size, at: to})
}

func (m *writer) Hold(v machine.Operand) machine.Vector {
	if held, ok := v.(machine.Vector); ok {
		return held
	}
	return m.vector(m.fresh(v))
}

func (m *writer) Keep(v machine.Operand) machine.Vector {
	if c, ok := v.(machine.Constant); ok {
		return m.vector(m.keep(m.floats(c)))
	}
	if p, ok := v.(machine.Place); ok {
		return m.vector(m.keepPlace(load, vectorBytes, p))
	}
	return m.Hold(v)
}

func (m *writer) keepPlace(op *opcode, size int, from machine.Place) *register {
	from.Loop = nil
	return m.hoist(from, m.Params[from.Param].Name, func() *register { return m.load(op, size, m.addressOf(from)) })
}

// Broadcast is a plain load. LD1R would take a turn of the vector unit, and a multiplication can do without it.
func (m *writer) Broadcast(from machine.Place) machine.Vector {
	v := m.vector(m.load(loadElement, m.Float.Size(), m.addressOf(from)))
	m.values[v].element = true
	return v
}

// threeFloats is the one part of a vector that takes two accesses.
const threeFloats = 12

func (m *writer) Load(n int, from machine.Place) machine.Vector {
	return m.vector(m.loadPart(n*m.Float.Size(), m.addressOf(from)))
}

// loadPart loads 4, 8, 12 or 16 bytes.
func (m *writer) loadPart(bytes int, from *address) *register {
	if bytes != threeFloats {
		return m.load(load, bytes, from)
	}
	r := m.load(load, 8, from)
	m.emit(instruction{opcode: loadLane, results: []*register{r}, size: 4, n: 2, at: from.plus(8)})
	return r
}

func (m *writer) Store(n int, v machine.Operand, to machine.Place) {
	m.storePart(n*m.Float.Size(), m.register(v), m.addressOf(to))
}

// storePart stores 4, 8, 12 or 16 bytes.
func (m *writer) storePart(bytes int, r *register, to *address) {
	if bytes != threeFloats {
		m.store(bytes, r, to)
		return
	}
	m.store(8, r, to)
	m.emit(instruction{opcode: storeLane, operands: []*register{r}, size: 4, n: 2, at: to.plus(8)})
}

// StoreRuns has one run, as that is at least a vector.
func (m *writer) StoreRuns(run int, v machine.Operand, to func(i int) machine.Place) {
	m.Store(run, v, to(0))
}

// Stream is an ordinary store, and so Fence has nothing to wait for.
func (m *writer) Stream(v machine.Operand, to machine.Place) { m.Store(m.Lanes, v, to) }

func (*writer) Fence() {}

func (m *writer) Prefetch(p machine.Place) { m.emit(instruction{opcode: prefetch, at: m.addressOf(p)}) }

func (m *writer) LoadIndex(from machine.Place) machine.Index {
	return machine.Index(m.define(m.load(loadInteger, m.Params[from.Param].Type.Size(), m.addressOf(from))))
}

func (m *writer) SplitIndex(i machine.Index) (start, row machine.Index) {
	apply := func(op *opcode, n, bits int) machine.Index {
		r := &register{general: true}
		m.emit(instruction{opcode: op, results: []*register{r}, operands: []*register{use(m, i).register}, n: n, bits: bits})
		return machine.Index(m.define(r))
	}
	laneBits := bits.TrailingZeros(uint(m.Lanes))
	return apply(andConstant, -m.Lanes, 0), apply(deposit, laneBits, laneBits)
}

// Gather loads each float by itself, and zips them. A load into a lane would take as many turns of
// the vector unit, but wait for the lane before, and it cannot add an index to its address.
func (m *writer) Gather(from func(lane int) machine.Place) machine.Vector {
	parts := make([]*register, m.Lanes)
	for i := range parts {
		parts[i] = m.load(load, m.Float.Size(), m.addressOf(from(i)))
	}
	if m.Lanes == 4 {
		parts = []*register{m.apply(zip1, parts[0], parts[1]), m.apply(zip1, parts[2], parts[3])}
	}
	return m.vector(m.applyWith(zip1, 8, 0, parts[0], parts[1]))
}

// GatherPairs loads whole pairs, and transposes them. That takes half the turns of LD2 into lanes.
func (m *writer) GatherPairs(from func(lane int) machine.Place) (re, im machine.Vector) {
	pairs := make([]*register, m.Lanes)
	for i := range pairs {
		at := m.addressOf(from(i))
		if at.index != nil && m.Lanes == 4 { // An address can scale its index only by the size of the load.
			half := &register{general: true}
			m.emit(instruction{opcode: extract, results: []*register{half}, operands: []*register{at.index}, n: 1, bits: 31})
			at.index, at.scale = half, 8
		}
		pairs[i] = m.load(load, 2*m.Float.Size(), at)
	}
	if m.Lanes == 4 {
		pairs = []*register{m.apply(zip1, pairs[0], pairs[1]), m.apply(zip1, pairs[2], pairs[3])}
	}
	return m.vector(m.applyWith(zip1, 8, 0, pairs...)), m.vector(m.applyWith(zip2, 8, 0, pairs...))
}

func (m *writer) Accumulate(sum machine.Place, factors ...machine.Place) {
	var operands []*register
	for _, p := range append(factors[:len(factors):len(factors)], sum) {
		operands = append(operands, m.load(load, m.Float.Size(), m.addressOf(p)))
	}
	op := scalarAdd
	if len(factors) == 2 {
		op = scalarMulAdd
	}
	m.store(m.Float.Size(), m.apply(op, operands...), m.addressOf(sum))
}
