package interpret

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Shuffle implements [machine.Shuffles]. A lane that may be anything is NaN, so that a use of it shows.
func (m *Machine) Shuffle(sources []machine.Operand, pick func(lane int) int) machine.Vector {
	entry, picks := table(m, sources), make([]int, m.target.Lanes)
	for lane := range picks {
		picks[lane] = pick(lane)
	}
	return m.vector(func(lane int) float64 {
		if picks[lane] < 0 {
			return math.NaN()
		}
		return entry(picks[lane])
	})
}

// table returns a function that gives number i of the lanes of all the vectors.
func table[V machine.Operand](m *Machine, vectors []V) func(i int) float64 {
	registers, lanes := make([]*register, len(vectors)), m.target.Lanes
	for i, v := range vectors {
		registers[i] = m.operand(v)
	}
	return func(i int) float64 {
		if i >= len(registers)*lanes {
			m.fault("a shuffle picks number %d of %d lanes", i, len(registers)*lanes)
			return 0
		}
		return registers[i/lanes].float(i % lanes)
	}
}

// First implements [machine.Shuffles].
func (m *Machine) First(n int, v machine.Operand) machine.Vector {
	r := m.operand(v)
	return machine.Vector(m.compute(m.lanes(n), func(i int) uint64 { return r.lanes[i] }))
}

// Swap implements [machine.Shuffles].
func (m *Machine) Swap(v machine.Operand, h int) machine.Vector {
	return m.Shuffle([]machine.Operand{v}, func(lane int) int { return lane ^ h })
}

// Duplicate implements [machine.Shuffles].
func (m *Machine) Duplicate(v machine.Operand, parity int) machine.Vector {
	return m.Shuffle([]machine.Operand{v}, func(lane int) int { return lane&^1 + parity })
}

// Zip implements [machine.Shuffles].
func (m *Machine) Zip(run int, a, b machine.Operand) (low, high machine.Vector) {
	half := func(start int) machine.Vector {
		return m.Shuffle([]machine.Operand{a, b}, func(lane int) int {
			i := (start + lane) / run
			return i%2*m.target.Lanes + i/2*run + lane%run
		})
	}
	return half(0), half(m.target.Lanes)
}

// Lookup implements [machine.Lookups].
func (m *Machine) Lookup(indices machine.Place) func(table []machine.Vector) machine.Vector {
	index := m.load(m.target.Lanes, 1, indices, m.target.LookupIndex())
	return func(vectors []machine.Vector) machine.Vector {
		if len(vectors) > m.target.Permute {
			m.fault("a lookup in %d vectors is beyond the target's %d", len(vectors), m.target.Permute)
		}
		entry, r := table(m, vectors), m.register(index)
		return m.vector(func(i int) float64 {
			at := int(uint16(r.lanes[i]))
			for pair := 0; m.target.Masks && len(vectors) > 2 && pair < len(vectors)/2; pair++ {
				if marked := r.lanes[pair]>>(16+i)&1 == 1; marked != (pair == at/(2*m.target.Lanes)) {
					m.fault("mask %d is wrong in lane %d, whose index is %d", pair, i, at)
				}
			}
			return entry(at)
		})
	}
}

// LookupPairs implements [machine.Lookups].
func (m *Machine) LookupPairs(table, indices machine.Place) (re, im machine.Vector) {
	if !m.target.Gathers {
		m.fault("the target has no gather instruction")
	}
	return m.GatherPairs(func(lane int) machine.Place {
		table.Index = m.LoadIndex(indices.Plus(lane))
		return table
	})
}

// Pick implements [machine.Lookups].
func (m *Machine) Pick(vectors []machine.Vector, index machine.Integers) machine.Vector {
	choices := len(vectors) * m.target.Lanes
	if choices > m.target.Choices {
		m.fault("a pick among %d floats is beyond the target's %d", choices, m.target.Choices)
	}
	entry, r := table(m, vectors), m.register(machine.Register(index))
	return m.vector(func(i int) float64 {
		if !m.target.Halves {
			return entry(int(r.lanes[i] % uint64(choices)))
		}
		low, high := r.lanes[i]%uint64(2*choices), r.lanes[i]>>32%uint64(2*choices)
		if low%2 != 0 || high != low+1 {
			m.fault("the indices %d and %d are not those of the halves of one float", low, high)
		}
		return entry(int(low / 2))
	})
}

// PickOfPair implements [machine.Lookups].
func (m *Machine) PickOfPair(pairs machine.Vector, index machine.Integers) machine.Vector {
	entry, r := table(m, []machine.Vector{pairs}), m.register(machine.Register(index))
	return m.vector(func(i int) float64 { return entry(i&^1 + int(r.lanes[i]>>1&1)) })
}

// Unpack implements [machine.Shuffles].
func (m *Machine) Unpack(a, b machine.Operand) (low, high machine.Vector) {
	lanes := m.target.Lanes
	run := min(lanes, m.target.Floats(16))
	half := func(start int) machine.Vector {
		return m.Shuffle([]machine.Operand{a, b}, func(i int) int { return i%2*lanes + i/run*run + start + i%run/2 })
	}
	return half(0), half(run / 2)
}
