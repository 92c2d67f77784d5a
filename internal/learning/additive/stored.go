package additive

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file turns a model into the tables of a spec.

// shifts returns the least one of each axis that is used. Its finer bins need not be stored.
func (m *Model) shifts() map[int]int {
	least := map[int]int{}
	for _, t := range m.tables {
		for _, side := range t.sides {
			if shift, used := least[side.Axis]; !used || side.Shift+t.grain < shift {
				least[side.Axis] = side.Shift + t.grain
			}
		}
	}
	return least
}

// Tables returns the model without its intercepts, and without the names of anything; or nil if it has no table.
func (m *Model) Tables() *prepare.Tables {
	if len(m.tables) == 0 {
		return nil
	}
	all := new(prepare.Tables)
	for _, unit := range m.units {
		_, exponent := math.Frexp(unit)
		all.Units = append(all.Units, math.Ldexp(1, exponent-1))
	}
	shifts := m.shifts()
	used := slices.Sorted(maps.Keys(shifts))
	for _, i := range used {
		a := m.grid.axes[i].Axis
		if a.Edges != nil {
			a.Edges = []float64{}
			for edge := 1<<shifts[i] - 1; edge < len(m.grid.axes[i].Edges); edge += 1 << shifts[i] {
				a.Edges = append(a.Edges, m.grid.axes[i].Edges[edge])
			}
		}
		all.Axes = append(all.Axes, a)
	}
	for _, t := range m.tables {
		var stored prepare.Table
		for _, side := range t.sides {
			stored.Sides = append(stored.Sides, prepare.Side{Axis: slices.Index(used, side.Axis), Shift: side.Shift + t.grain - shifts[side.Axis]})
		}
		m.addEntries(&stored, t, all.Units, func(cell int) uint32 {
			return prepare.Key(stored.Sides, func(place int) uint32 { return m.storedCell(t, cell, used[place], shifts[used[place]]) })
		})
		all.Tables = append(all.Tables, stored)
	}
	return all
}

// storedCell returns where a cell of a table lies on one of its axes, once that has lost so many bits.
func (m *Model) storedCell(t table, cell, axis, shift int) uint32 {
	a := m.grid.axes[axis]
	if t.examples != nil {
		cell = int(a.cells[t.examples[cell]])
	}
	if a.Edges != nil && cell > len(a.Edges) { // It is the gap.
		return a.codes[cell]
	}
	return a.codes[cell] >> shift
}

// addEntries adds them in the order of their keys. Of two cells with one key, it keeps the worthier.
func (m *Model) addEntries(stored *prepare.Table, t table, units []float64, keyOf func(cell int) uint32) {
	type entry struct {
		key  uint32
		cell int
	}
	var entries []entry
	worths := m.worths(t)
	for c := range worths {
		if t.weights[0][c] > 0 || t.values[0][c] != 0 {
			entries = append(entries, entry{keyOf(c), c})
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(worths[b.cell], worths[a.cell]))
	})
	for _, e := range slices.CompactFunc(entries, func(a, b entry) bool { return a.key == b.key }) {
		stored.Keys, stored.Len = append(stored.Keys, e.key), stored.Len+1
		for target, unit := range units {
			stored.Values = append(stored.Values, float32(t.values[target][e.cell]/unit))
		}
	}
}
