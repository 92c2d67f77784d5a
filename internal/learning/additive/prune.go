package additive

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// This file makes a model smaller and faster, where that adds next to nothing to its loss.

// worths returns about what each cell takes off the loss of the training rows, in nats.
func (m *Model) worths(t table) []float64 {
	worths := make([]float64, len(t.values[0]))
	for target, values := range t.values {
		for c, value := range values {
			value /= m.units[target]
			worths[c] += t.weights[target][c] * value * value / 2
		}
	}
	return worths
}

// prune leaves out the tables that are not worth a look-up, the bins that are not worth a
// longer search, and the cells that are not worth their room in generated code.
func (m *Model) prune() {
	const mostNumbers = 280_000          // Keys count too. In base64 they take 1.5 MB.
	slight := 0.3 + 3e-5*float64(m.rows) // nats
	isPoor := func(t table) bool { return !(floats.Sum(m.worths(t)) > 3*slight) }
	m.tables = slices.DeleteFunc(m.tables, isPoor)
	var all []float64
	for i, t := range m.tables {
		if m.isWalk(t) {
			m.tables[i] = m.coarsened(t, slight)
		} else {
			all = append(all, m.worths(t)...)
		}
	}
	var forRoom float64
	if most := mostNumbers / (1 + len(m.units)); len(all) > most {
		slices.Sort(all)
		forRoom = all[len(all)-most]
	}
	for _, t := range m.tables {
		least := max(forRoom, 1e-4)
		if len(t.sides) == 1 && m.grid.axes[t.sides[0].Axis].words == nil { // A table of categories also says which ones training saw.
			least = forRoom
		}
		for c, worth := range m.worths(t) {
			for target := 0; target < len(t.values) && worth < least && !m.isWalk(t); target++ {
				t.values[target][c], t.weights[target][c] = 0, 0
			}
		}
	}
	m.tables = slices.DeleteFunc(m.tables, isPoor)
}

// coarsened returns a walk with the coarsest grain that adds no more than so much to the loss.
func (m *Model) coarsened(t table, tolerance float64) table {
	bins, coarsest := len(t.values[0])-1, t
	for coarsest.grain = 0; (bins-1)>>coarsest.grain > 0; {
		next, change := t, t
		next.grain, next.values, change.values = coarsest.grain+1, t.values.Clone(), t.values.Clone()
		for target, values := range next.values {
			for from := 0; from < bins; from += 1 << next.grain {
				block, weights := values[from:min(from+1<<next.grain, bins)], t.weights[target][from:]
				if weights = weights[:len(block)]; floats.Sum(weights) == 0 {
					weights = nil
				}
				copy(block, slices.Repeat([]float64{stat.Mean(block, weights)}, len(block)))
			}
		}
		if change.values.AddScaled(-1, next.values); floats.Sum(m.worths(change)) > tolerance {
			break
		}
		coarsest = next
	}
	return coarsest
}
