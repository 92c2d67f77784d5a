package interpret

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// Hold implements [machine.Memory].
func (m *Machine) Hold(v machine.Operand) machine.Vector {
	switch v := v.(type) {
	case machine.Vector:
		return v
	case machine.Place:
		return m.Load(m.target.Lanes, v)
	case machine.Constant:
		return m.vector(func(i int) float64 { return v.Lanes[i] })
	}
	m.fault("an operand is missing")
	return m.Zero()
}

// Keep implements [machine.Memory].
func (m *Machine) Keep(v machine.Operand) machine.Vector {
	if held, ok := v.(machine.Vector); ok {
		return held
	}
	if p, ok := v.(machine.Place); ok {
		v = m.fixed(p)
	}
	return machine.Vector(m.hoist(func() machine.Register { return machine.Register(m.Hold(v)) }))
}

// load fills n lanes from elements that are step apart.
func (m *Machine) load(n, step int, from machine.Place, types ...machine.Type) machine.Register {
	a, at := m.locate(from, types...)
	return m.compute(m.lanes(n), func(i int) uint64 { return a.load(at() + i*step) })
}

// store stores n elements, each with the bits that lane gives.
func (m *Machine) store(n int, to machine.Place, t machine.Type, lane func(i int) uint64) {
	a, at := m.locate(to, t)
	n = m.lanes(n)
	m.do(func() {
		for i := range n {
			a.store(at()+i, lane(i))
		}
	})
}

// lanes checks a count of lanes, and returns it.
func (m *Machine) lanes(n int) int {
	if n < 1 || n > m.target.Lanes {
		m.fault("an operation takes %d of %d lanes", n, m.target.Lanes)
	}
	return n
}

// Load implements [machine.Memory].
func (m *Machine) Load(n int, from machine.Place) machine.Vector {
	return machine.Vector(m.load(n, 1, from, m.target.Float))
}

// Broadcast implements [machine.Memory].
func (m *Machine) Broadcast(from machine.Place) machine.Vector {
	if m.inBytes(from) {
		return m.broadcastBytes(from)
	}
	return machine.Vector(m.load(m.target.Lanes, 0, from, m.target.Float))
}

// Store implements [machine.Memory].
func (m *Machine) Store(n int, v machine.Operand, to machine.Place) {
	r := m.operand(v)
	m.store(n, to, m.target.Float, func(i int) uint64 { return r.lanes[i] })
}

// StoreRuns implements [machine.Memory].
func (m *Machine) StoreRuns(run int, v machine.Operand, to func(i int) machine.Place) {
	if run*m.target.Float.Size()%16 != 0 {
		m.fault("a run of %d lanes is not a multiple of 16 bytes", run)
	}
	r := m.operand(v)
	for k := range m.target.Lanes / run {
		m.store(run, to(k), m.target.Float, func(i int) uint64 { return r.lanes[k*run+i] })
	}
}

// Stream implements [machine.Memory]. It takes the start of the parameter to be aligned.
func (m *Machine) Stream(v machine.Operand, to machine.Place) {
	a, at := m.locate(to, m.target.Float)
	m.do(func() {
		if at()%m.target.Lanes != 0 {
			m.fault("a streamed store to %s[%d] is not aligned to %d lanes", a.Name, at(), m.target.Lanes)
		}
	})
	m.Store(m.target.Lanes, v, to)
}

// Fence implements [machine.Memory].
func (*Machine) Fence() {}

// Prefetch implements [machine.Memory].
func (m *Machine) Prefetch(p machine.Place) { m.locate(p, m.arrays[p.Param].Type) }

// LoadIndex implements [machine.Memory].
func (m *Machine) LoadIndex(from machine.Place) machine.Index {
	types := []machine.Type{machine.Uint32, machine.Uint16}
	if m.target.Lanes == 1 {
		types = append(types, machine.Uint8)
	}
	return machine.Index(m.load(1, 0, from, types...))
}

// SplitIndex implements [machine.Memory].
func (m *Machine) SplitIndex(i machine.Index) (start, row machine.Index) {
	lanes := uint64(m.target.Lanes)
	return combine(m, 1, i, i, func(x, _ uint64) uint64 { return x - x%lanes }),
		combine(m, 1, i, i, func(x, _ uint64) uint64 { return x % lanes * lanes })
}

// Gather implements [machine.Memory].
func (m *Machine) Gather(from func(lane int) machine.Place) machine.Vector {
	floats := make([]*register, m.target.Lanes)
	for i := range floats {
		floats[i] = m.operand(m.Broadcast(from(i)))
	}
	return m.vector(func(i int) float64 { return floats[i].float(0) })
}

// GatherPairs implements [machine.Memory].
func (m *Machine) GatherPairs(from func(lane int) machine.Place) (re, im machine.Vector) {
	return m.Gather(from), m.Gather(func(lane int) machine.Place {
		place := from(lane)
		if place.Index != 0 {
			index := m.register(machine.Register(place.Index))
			m.do(func() {
				if index.lanes[0]%2 != 0 {
					m.fault("the index %d of a pair is odd", index.lanes[0])
				}
			})
		}
		if m.inBytes(place) {
			return place.Plus(4)
		}
		return place.Plus(1)
	})
}

// Accumulate implements [machine.Memory].
func (m *Machine) Accumulate(sum machine.Place, factors ...machine.Place) {
	product := m.Load(1, factors[0])
	for _, f := range factors[1:] {
		product = m.Mul(product, m.Load(1, f))
	}
	m.Store(1, m.Add(m.Load(1, sum), product), sum)
}
