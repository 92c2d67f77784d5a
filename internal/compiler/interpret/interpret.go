// Package interpret is a machine that runs a stage on memory, with no code to build. It
// takes any power of two of lanes up to 16, so it tests stages and plans for processors that
// have no back end yet, and it is the definition that a new back end follows.
//
// It also reports what a processor would let pass: an access outside a parameter or against its
// [machine.Access], a place or a value that has outlived its loop, and a misaligned streamed store.
// It does not count registers.
package interpret

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Run runs a stage. Each argument is a []float32, []float64, []uint8, []uint16, []uint32
// or []uint64 that starts at its parameter. The arguments may overlap.
func Run(t machine.Target, s stage.Stage, args ...any) error {
	m := New(t, stage.Params(t, s))
	if err := stage.Emit(m, t, s); err != nil {
		return err
	}
	if err := m.Run(args...); err != nil {
		return fmt.Errorf("%s on %s: %w", s.Name(), t.Name, err)
	}
	return nil
}

// Targets returns made-up targets: each count of lanes, with 16 and with 32
// registers, and with and without tables in registers.
func Targets(float machine.Type) []machine.Target {
	var targets []machine.Target
	for lanes := 1; lanes <= maxLanes; lanes *= 2 {
		for _, registers := range []int{16, 32} {
			t := machine.Scalar(float)
			t.Name, t.Lanes, t.Registers = fmt.Sprintf("lanes%d_registers%d", lanes, registers), lanes, registers
			t.ByLane, t.Streams = registers == 32 && lanes > 1, lanes > 1
			t.Paired, t.ShiftsBytes = t.ByLane, t.ByLane
			if lanes > 1 {
				t.ByteLanes = 4 * lanes
			}
			targets = append(targets, t)
			if lanes == 1 {
				continue
			}
			t.Name, t.ByLane, t.Paired = t.Name+"_tables", false, false
			t.Permute, t.Resident, t.Choices = 2, 8, lanes
			t.Halves = float == machine.Float64 && lanes == 4 && registers == 16
			if registers == 32 {
				t.Permute, t.Resident, t.Choices = 8, 24, 2*lanes
				t.Masks, t.Gathers = lanes >= 4, true
				t.Extension, t.ShiftsBytes, t.MixedProducts = machine.DotProducts, false, true
			}
			targets = append(targets, t)
		}
	}
	return targets
}

const maxLanes = 16

// Machine is a [machine.Machine] that records each operation as a function, and runs
// them later. So the body of a loop is emitted once, as it is for any other back end.
type Machine struct {
	target    machine.Target
	arrays    []*array
	registers []*register

	prologue, steps []func()
	innermost       *machine.Loop
	turns           map[*machine.Loop]*int // of the loops that are being recorded

	err error // the first fault
}

// New returns a machine for a routine whose parameters have every Type set.
func New(t machine.Target, params []machine.Param) *Machine {
	m := &Machine{target: t, registers: []*register{nil}, turns: map[*machine.Loop]*int{}}
	for _, p := range params {
		m.arrays = append(m.arrays, &array{Param: p, fault: m.fault})
	}
	return m
}

// Run runs the operations so far, with arguments as for the function [Run].
func (m *Machine) Run(args ...any) error {
	if len(args) != len(m.arrays) {
		return fmt.Errorf("got %d arguments for %d parameters", len(args), len(m.arrays))
	}
	for i, a := range m.arrays {
		a.bind(args[i])
	}
	m.run(m.prologue)
	m.run(m.steps)
	return m.err
}

func (m *Machine) run(steps []func()) {
	for _, step := range steps {
		if m.err != nil {
			return
		}
		step()
	}
}

func (m *Machine) fault(format string, args ...any) {
	if m.err == nil {
		m.err = fmt.Errorf(format, args...)
	}
}

// do records a step.
func (m *Machine) do(step func()) { m.steps = append(m.steps, step) }

// Loop implements [machine.Machine].
func (m *Machine) Loop(l *machine.Loop, body func()) {
	if l.Count < 2 || l.Outer != m.innermost {
		m.fault("the loop over each %s has fewer than 2 turns, or is not in its Outer", l.Noun)
	}
	outer, around, turn := m.steps, m.innermost, new(int)
	m.steps, m.innermost, m.turns[l] = nil, l, turn
	body()
	steps := m.steps
	m.steps, m.innermost = outer, around
	delete(m.turns, l)
	m.do(func() {
		for *turn = 0; *turn < l.Count; *turn++ {
			m.run(steps)
		}
	})
}

// Comment implements [machine.Machine].
func (*Machine) Comment(string) {}

// SetName implements [machine.Machine].
func (*Machine) SetName(machine.Register, string) {}
