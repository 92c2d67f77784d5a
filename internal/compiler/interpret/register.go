package interpret

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A register holds the bits of each lane. A float has those of a float64, whatever the target's precision.
type register struct {
	lanes [maxLanes]uint64
	loop  *machine.Loop // that it was made in
	kept  bool

	apart bool   // it is a tally that keeps a sum for each lane
	ored  uint64 // all products that were added to a tally
}

func (r *register) float(lane int) float64 { return math.Float64frombits(r.lanes[lane]) }

// register returns a value that an operation is about to use.
func (m *Machine) register(id machine.Register) *register {
	r := m.registers[id]
	if r == nil {
		m.fault("a value is used before it is made")
		return new(register)
	}
	if r.loop != nil && m.turns[r.loop] == nil {
		m.fault("a value is used after the loop over each %s, which made it", r.loop.Noun)
	}
	return r
}

// operand returns the register that will hold v, and records its load if it needs one.
func (m *Machine) operand(v machine.Operand) *register {
	return m.register(machine.Register(m.Hold(v)))
}

// compute records a step that fills the first n lanes of a new register. The others are 0.
func (m *Machine) compute(n int, lane func(i int) uint64) machine.Register {
	r := &register{loop: m.innermost}
	m.registers = append(m.registers, r)
	m.do(func() {
		r.lanes, r.ored = [maxLanes]uint64{}, 0
		for i := range n {
			r.lanes[i] = lane(i)
		}
	})
	return machine.Register(len(m.registers) - 1)
}

// vector is compute for a vector of floats.
func (m *Machine) vector(lane func(i int) float64) machine.Vector {
	return machine.Vector(m.compute(m.target.Lanes, func(i int) uint64 { return m.round(lane(i)) }))
}

// update records a step that changes each lane of v in place.
func (m *Machine) update(v machine.Vector, lane func(i int, old float64) float64) machine.Vector {
	r := m.operand(v)
	if r.kept {
		m.fault("a kept value is changed")
	}
	m.do(func() {
		for i := range m.target.Lanes {
			r.lanes[i] = m.round(lane(i, r.float(i)))
		}
	})
	return v
}

// round returns the bits of x in the target's precision.
func (m *Machine) round(x float64) uint64 {
	if m.target.Float == machine.Float32 {
		x = float64(float32(x))
	}
	return math.Float64bits(x)
}

// hoist records the steps of load ahead of all others.
func (m *Machine) hoist(load func() machine.Register) machine.Register {
	steps, innermost := m.steps, m.innermost
	m.steps, m.innermost = m.prologue, nil
	id := load()
	m.prologue, m.steps, m.innermost = m.steps, steps, innermost
	m.registers[id].kept = true
	return id
}

// fixed returns a place that is to be kept, as it is seen from outside all loops.
func (m *Machine) fixed(p machine.Place) machine.Place {
	a, moves := m.arrays[p.Param], p.Index != 0
	for ; p.Loop != nil; p.Loop = p.Loop.Outer {
		moves = moves || p.Loop.Strides[p.Param] != 0
	}
	if moves || a.Access != machine.Read {
		m.fault("a place in %s is kept, but it moves or may be stored to", a.Name)
	}
	return p
}
