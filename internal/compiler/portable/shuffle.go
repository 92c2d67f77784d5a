package portable

import (
	"cmp"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// With one lane, a shuffle only chooses among its operands.

func (m *writer) First(_ int, v machine.Operand) machine.Vector { return m.Hold(v) }

func (m *writer) Zip(_ int, a, b machine.Operand) (low, high machine.Vector) {
	return m.Hold(a), m.Hold(b)
}

func (m *writer) Shuffle(sources []machine.Operand, pick func(int) int) machine.Vector {
	return m.letFloat(m.operand(sources[pick(0)]))
}

// lack records an operation that needs several lanes, and returns a value to go on with.
func lack[V ~int](m *writer, operation string) V {
	m.lacks = cmp.Or(m.lacks, operation)
	return V(m.Zero())
}

func (m *writer) StoreRuns(int, machine.Operand, func(int) machine.Place) { m.lacks = "StoreRuns" }

func (m *writer) SplitIndex(machine.Index) (start, row machine.Index) {
	return lack[machine.Index](m, "SplitIndex"), row
}

func (m *writer) Swap(machine.Operand, int) machine.Vector { return lack[machine.Vector](m, "Swap") }

func (m *writer) Duplicate(machine.Operand, int) machine.Vector {
	return lack[machine.Vector](m, "Duplicate")
}

func (m *writer) Lookup(machine.Place) func([]machine.Vector) machine.Vector {
	return func([]machine.Vector) machine.Vector { return lack[machine.Vector](m, "Lookup") }
}

func (m *writer) LookupPairs(_, _ machine.Place) (re, im machine.Vector) {
	return lack[machine.Vector](m, "LookupPairs"), im
}

func (m *writer) Pick([]machine.Vector, machine.Integers) machine.Vector {
	return lack[machine.Vector](m, "Pick")
}

func (m *writer) LoadIntegers(machine.Place) machine.Integers {
	return lack[machine.Integers](m, "LoadIntegers")
}

func (m *writer) BroadcastInteger(machine.Place) machine.Integers {
	return lack[machine.Integers](m, "BroadcastInteger")
}

func (m *writer) ShiftRight(machine.Integers, int) machine.Integers {
	return lack[machine.Integers](m, "ShiftRight")
}

func (m *writer) ShiftRightBy(_, _ machine.Integers) machine.Integers {
	return lack[machine.Integers](m, "ShiftRightBy")
}

func (m *writer) Unpack(a, b machine.Operand) (low, high machine.Vector) { return m.Zip(1, a, b) }

func (m *writer) PickOfPair(machine.Vector, machine.Integers) machine.Vector {
	return lack[machine.Vector](m, "PickOfPair")
}
