package interpret

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// RepeatBytes implements [machine.Interleaved].
func (m *Machine) RepeatBytes(from machine.Place) machine.Bytes {
	r := valueOf(m, m.LoadBytes(4, from))
	return m.bytes(func(i int) uint64 { return r.byte(i % 4) })
}

// AddBytes implements [machine.Interleaved].
func (m *Machine) AddBytes(a, b machine.Bytes) machine.Bytes {
	return m.combineBytes(a, b, func(x, y uint64) uint64 { return x + y })
}

// LookUp implements [machine.Interleaved].
func (m *Machine) LookUp(table machine.Factor, index machine.Bytes) machine.Bytes {
	entries, r := valueOf(m, m.factor(table)), valueOf(m, index)
	return m.bytes(func(i int) uint64 { return entries.byte(i&^15 + int(m.atMost(15, r.byte(i))%16)) })
}

// ZeroLanes implements [machine.Interleaved].
func (m *Machine) ZeroLanes() machine.Tally {
	return m.newTally(true, func(int) uint64 { return 0 }, func() uint64 { return 0 })
}

// LoadLanes implements [machine.Interleaved].
func (m *Machine) LoadLanes(from machine.Place) machine.Tally {
	r := valueOf(m, m.LoadBytes(4, from))
	return m.newTally(true, func(int) uint64 { return r.lanes[0] }, func() uint64 { return r.lanes[0] })
}

// lanesOf returns a tally that must keep its lanes apart.
func (m *Machine) lanesOf(t machine.Tally) *register {
	r := valueOf(m, t)
	if !r.apart {
		m.fault("the lanes of a tally are used, but it does not keep them apart")
	}
	return r
}

// LanesAsFloats implements [machine.Interleaved].
func (m *Machine) LanesAsFloats(t machine.Tally) machine.Vector {
	r := m.lanesOf(t)
	return m.vector(func(i int) float64 { return float64(int32(r.lanes[i])) })
}

// ZeroColumns implements [machine.Interleaved].
func (m *Machine) ZeroColumns() machine.Columns { return machine.Columns(m.compute(0, nil)) }

// AddToColumns implements [machine.Interleaved].
func (m *Machine) AddToColumns(c machine.Columns, v machine.Bytes) {
	sums, r := valueOf(m, c), valueOf(m, v)
	m.do(func() {
		for i := range m.target.ByteLanes {
			sums.lanes[i%16] += r.byte(i)
			if sums.lanes[i%16] > math.MaxUint16 {
				m.fault("a column overflows")
			}
		}
	})
}

// TallyColumns implements [machine.Interleaved].
func (m *Machine) TallyColumns(lanes []machine.Tally, c machine.Columns) {
	sums := valueOf(m, c)
	for column := range 16 {
		r := m.lanesOf(lanes[column/m.target.Lanes])
		m.do(func() {
			r.lanes[column%m.target.Lanes] += sums.lanes[column]
			r.ored |= sums.lanes[column]
		})
	}
}

// StoreSigns implements [machine.Interleaved].
func (m *Machine) StoreSigns(v []machine.Vector, to machine.Place) {
	var vectors []*register
	for _, part := range v {
		vectors = append(vectors, m.operand(part))
	}
	m.store(1, to, machine.Uint32, func(int) (word uint64) {
		for i := range 16 {
			if vectors[i/m.target.Lanes].float(i%m.target.Lanes) > 0 {
				word |= 1 << i
			}
		}
		return word
	})
}

// LoadHalves implements [machine.Interleaved]. No index holds an Inf or a NaN, so those are faults.
func (m *Machine) LoadHalves(n int, from machine.Place) machine.Vector {
	if n%2 != 0 {
		m.fault("an odd count of %d halves is loaded", n)
	}
	r := valueOf(m, m.load(n, 1, from, machine.Uint16))
	return m.vector(func(i int) float64 {
		sign, exponent, fraction := 1-2*float64(r.lanes[i]>>15), int(r.lanes[i]>>10&31), float64(r.lanes[i]&1023)
		switch exponent {
		case 0:
			return sign * math.Ldexp(fraction, -24)
		case 31:
			m.fault("a float16 is not finite")
		}
		return sign * math.Ldexp(1024+fraction, exponent-25)
	})
}
