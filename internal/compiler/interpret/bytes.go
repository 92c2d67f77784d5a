package interpret

import (
	"math"
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A register of bytes has eight in each lane. A tally is in lane 0, unless it keeps its lanes apart.

func (r *register) byte(i int) uint64 { return r.lanes[i/8] >> (i % 8 * 8) & 0xff }

func valueOf[V ~int](m *Machine, id V) *register { return m.register(machine.Register(id)) }

// bytes is compute for a vector of bytes.
func (m *Machine) bytes(lane func(i int) uint64) machine.Bytes {
	if m.target.ByteLanes == 0 {
		m.fault("the target has no vectors of bytes")
	}
	return machine.Bytes(m.compute(m.target.ByteLanes/8, func(i int) (word uint64) {
		for k := range 8 {
			word |= lane(8*i+k) & 0xff << (8 * k)
		}
		return word
	}))
}

func (m *Machine) combineBytes(a, b machine.Bytes, f func(x, y uint64) uint64) machine.Bytes {
	x, y := valueOf(m, a), valueOf(m, b)
	return m.bytes(func(i int) uint64 { return f(x.byte(i), y.byte(i)) })
}

// locateBytes is locate for n bytes.
func (m *Machine) locateBytes(n int, p machine.Place) (*array, func() int) {
	if n < 1 || n > m.target.ByteLanes || n%4 != 0 {
		m.fault("an operation takes %d of %d bytes", n, m.target.ByteLanes)
	}
	return m.locate(p, machine.Uint8)
}

// LoadBytes implements [machine.Bytewise].
func (m *Machine) LoadBytes(n int, from machine.Place) machine.Bytes {
	a, at := m.locateBytes(n, from)
	return m.bytes(func(i int) uint64 {
		if i >= n {
			return 0
		}
		return a.load(at() + i)
	})
}

// StoreBytes implements [machine.Bytewise].
func (m *Machine) StoreBytes(n int, v machine.Bytes, to machine.Place) {
	a, at := m.locateBytes(n, to)
	r := valueOf(m, v)
	m.do(func() {
		for i := range n {
			a.store(at()+i, r.byte(i))
		}
	})
}

// LoadAsFloats implements [machine.Functions].
func (m *Machine) LoadAsFloats(from machine.Place) machine.Vector {
	if m.target.Float != machine.Float32 {
		m.fault("integers are converted to %s", m.target.Float)
	}
	r := valueOf(m, m.load(m.target.Lanes, 1, from, machine.Uint32))
	return m.vector(func(i int) float64 { return float64(int32(r.lanes[i])) })
}

// LoadSignedBytes implements [machine.Functions].
func (m *Machine) LoadSignedBytes(from machine.Place) machine.Vector {
	r := valueOf(m, m.load(m.target.Lanes, 1, from, machine.Uint8))
	return m.vector(func(i int) float64 { return float64(int8(r.lanes[i])) })
}

// inBytes reports whether the floats at a place are stored as bytes.
func (m *Machine) inBytes(p machine.Place) bool {
	return m.arrays[p.Param].Type == machine.Uint8 && m.target.Float == machine.Float32
}

// broadcastBytes is Broadcast from such a place.
func (m *Machine) broadcastBytes(from machine.Place) machine.Vector {
	r := valueOf(m, m.LoadBytes(4, from))
	return m.vector(func(int) float64 { return float64(math.Float32frombits(uint32(r.lanes[0]))) })
}

// StoreLowBytes implements [machine.Functions].
func (m *Machine) StoreLowBytes(v machine.Vector, to machine.Place) {
	r := m.operand(v)
	m.store(m.target.Lanes, to, machine.Uint8, func(i int) uint64 {
		if m.target.Float == machine.Float32 {
			return uint64(math.Float32bits(float32(r.float(i))))
		}
		return r.lanes[i]
	})
}

// ConstantBytes implements [machine.Bytewise].
func (m *Machine) ConstantBytes(_ string, lane func(i int) uint8) machine.Bytes {
	return machine.Bytes(m.hoist(func() machine.Register {
		return machine.Register(m.bytes(func(i int) uint64 { return uint64(lane(i)) }))
	}))
}

// AndBytes implements [machine.Bytewise].
func (m *Machine) AndBytes(a, b machine.Bytes) machine.Bytes {
	return m.combineBytes(a, b, func(x, y uint64) uint64 { return x & y })
}

// XorBytes implements [machine.Bytewise].
func (m *Machine) XorBytes(a, b machine.Bytes) machine.Bytes {
	return m.combineBytes(a, b, func(x, y uint64) uint64 { return x ^ y })
}

// ShiftBytes implements [machine.Bytewise]. Where anything may come in, ones do.
func (m *Machine) ShiftBytes(v machine.Bytes, bits int) machine.Bytes {
	above := uint64(0xff00)
	if m.target.ShiftsBytes {
		above = 0
	}
	return m.combineBytes(v, v, func(x, _ uint64) uint64 { return (above | x) >> bits })
}

// Distances implements [machine.Bytewise].
func (m *Machine) Distances(a, b machine.Bytes) machine.Bytes {
	return m.combineBytes(a, b, func(x, y uint64) uint64 { return max(x, y) - min(x, y) })
}

// PairUp implements [machine.Bytewise].
func (m *Machine) PairUp(a, b machine.Bytes, bits int) machine.Bytes {
	sources, half := []*register{valueOf(m, a), valueOf(m, b)}, m.target.ByteLanes/2
	return m.bytes(func(i int) uint64 {
		s, at := sources[i/half], i%half*2
		return m.atMost(1<<bits-1, s.byte(at)) | m.atMost(1<<bits-1, s.byte(at+1))<<bits
	})
}

// atMost checks a byte, and returns it.
func (m *Machine) atMost(largest int, x uint64) uint64 {
	if x > uint64(largest) {
		m.fault("a byte is %d, above its bound of %d", x, largest)
	}
	return x
}

// ZeroTally implements [machine.Bytewise].
func (m *Machine) ZeroTally() machine.Tally { return machine.Tally(m.compute(0, nil)) }

// LoadTally implements [machine.Bytewise].
func (m *Machine) LoadTally(from machine.Place) machine.Tally {
	r := valueOf(m, m.LoadBytes(4, from))
	return m.newTally(false, func(int) uint64 { return r.lanes[0] }, func() uint64 { return r.lanes[0] })
}

// newTally is compute for a tally. ored returns the bits of all that it is the sum of.
func (m *Machine) newTally(apart bool, lane func(i int) uint64, ored func() uint64) machine.Tally {
	lanes := 1
	if apart {
		lanes = m.target.ByteLanes / 4
	}
	t := m.compute(lanes, lane)
	r := m.registers[t]
	r.apart = apart
	m.do(func() { r.ored = ored() })
	return machine.Tally(t)
}

// AddTallies implements [machine.Bytewise].
func (m *Machine) AddTallies(a, b machine.Tally) machine.Tally {
	x, y := valueOf(m, a), valueOf(m, b)
	if x.apart != y.apart {
		m.fault("of two tallies that are added, only one keeps its lanes apart")
	}
	return m.newTally(x.apart, func(i int) uint64 { return x.lanes[i] + y.lanes[i] }, func() uint64 { return x.ored | y.ored })
}

// ShiftTally implements [machine.Bytewise].
func (m *Machine) ShiftTally(t machine.Tally, bits int) machine.Tally {
	r := valueOf(m, t)
	return m.newTally(r.apart, func(i int) uint64 { return uint64(int64(r.lanes[i]) >> bits) }, func() uint64 {
		if r.ored&(1<<bits-1) != 0 {
			m.fault("a tally is shifted by %d, but has products that are no multiples of that", bits)
		}
		return r.ored >> bits
	})
}

// StoreTallies implements [machine.Bytewise].
func (m *Machine) StoreTallies(tallies []machine.Tally, to machine.Place) {
	if len(tallies) != 1 && len(tallies) != 4 {
		m.fault("%d tallies are stored together", len(tallies))
	}
	for i, t := range tallies {
		r := valueOf(m, t)
		m.store(1, to.Plus(i), machine.Uint32, func(int) uint64 { return r.lanes[0] })
	}
}

// tally adds f of each lane of two vectors.
func (m *Machine) tally(t machine.Tally, a, b machine.Bytes, f func(x, y uint64) int) {
	sum, x, y := valueOf(m, t), valueOf(m, a), valueOf(m, b)
	m.do(func() {
		for i := range m.target.ByteLanes {
			term, lane := uint64(f(x.byte(i), y.byte(i))), 0
			if sum.apart {
				lane = i / 4
			}
			sum.lanes[lane], sum.ored = sum.lanes[lane]+term, sum.ored|term
		}
	})
}

func (m *Machine) factor(f machine.Factor) machine.Bytes {
	if place, ok := f.(machine.Place); ok {
		return m.LoadBytes(m.target.ByteLanes, place)
	}
	return f.(machine.Bytes)
}

// products adds those of the terms, with the value that first gives to each byte in a register.
func (m *Machine) products(t machine.Tally, n int, term func(int) (machine.Bytes, machine.Factor), first func(x uint64) int) {
	for i := range n {
		v, factor := term(i)
		m.tally(t, v, m.factor(factor), func(x, y uint64) int {
			if y == 0x80 {
				m.fault("a factor is −128")
			}
			return first(x) * int(int8(y))
		})
	}
}

// TallyProducts implements [machine.Bytewise].
func (m *Machine) TallyProducts(t machine.Tally, n, largest int, term func(int) (machine.Bytes, machine.Factor)) {
	if largest > 127 && !m.target.MixedProducts {
		m.fault("the target cannot multiply unsigned bytes of up to %d", largest)
	}
	m.products(t, n, term, func(x uint64) int { return int(m.atMost(largest, x)) })
}

// TallySignedProducts implements [machine.Bytewise].
func (m *Machine) TallySignedProducts(t machine.Tally, n int, term func(int) (machine.Bytes, machine.Factor)) {
	if m.target.MixedProducts {
		m.fault("the target does not multiply signed bytes")
	}
	m.products(t, n, term, func(x uint64) int { return int(int8(x)) })
}

// TallySquares implements [machine.Bytewise].
func (m *Machine) TallySquares(t machine.Tally, n, largest int, term func(int) machine.Bytes) {
	for i := range n {
		v := term(i)
		m.tally(t, v, v, func(x, _ uint64) int { return int(m.atMost(largest, x) * x) })
	}
}

// TallyBits implements [machine.Bytewise].
func (m *Machine) TallyBits(t machine.Tally, n int, term func(int) machine.Bytes) {
	if n > 16 {
		m.fault("the bits of %d vectors are counted together", n)
	}
	for i := range n {
		v := term(i)
		m.tally(t, v, v, func(x, _ uint64) int { return bits.OnesCount64(x) })
	}
}
