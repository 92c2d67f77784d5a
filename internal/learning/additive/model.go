package additive

import (
	"cmp"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A Model is some tables on the axes of a grid.
type Model struct {
	Intercepts []float64 // for each target

	grid   *Grid
	tables []table
	units  []float64 // about the size of each target
	rows   int       // that it was fitted to
}

type table struct {
	sides    []prepare.Side
	cells    []int32 // of each row of the grid, unless they are words
	examples []int   // a row in each cell of a cross
	grain    int     // in a walk, each 2^grain neighbouring bins have one value

	// These have a number for each target and cell. To move a value by a unit would add half of its weight to the loss of the training rows, in nats.
	values, weights linalg.Vectors
}

// isWalk reports whether a table has bins, each of which takes its value from its neighbours too.
func (m *Model) isWalk(t table) bool {
	return len(t.sides) == 1 && m.grid.axes[t.sides[0].Axis].Edges != nil
}

// Scores returns those of some rows of the grid, for each target.
func (m *Model) Scores(index []int) linalg.Vectors {
	all := linalg.NewVectors(len(m.Intercepts), len(index))
	for target, scores := range all {
		floats.AddConst(m.Intercepts[target], scores)
		for _, t := range m.tables {
			text, values := m.grid.axes[t.sides[0].Axis].words, t.values[target]
			for i, row := range index {
				if text != nil {
					scores[i] += text.dot(row, values)
				} else {
					scores[i] += values[t.cells[row]]
				}
			}
		}
	}
	return all
}

// Mix returns a share of one model plus the rest of another, of the same rows.
func Mix(share float64, first, second *Model) *Model {
	mixed := &Model{Intercepts: make([]float64, len(first.Intercepts)), grid: first.grid, units: first.units, rows: first.rows}
	for k, m := range []*Model{first, second} {
		factor := []float64{share, 1 - share}[k]
		floats.AddScaled(mixed.Intercepts, factor, m.Intercepts)
		for _, t := range m.tables {
			t.values, t.weights = t.values.Clone(), t.weights.Clone()
			t.values.Scale(factor)
			for target, weights := range t.weights {
				ratio := mixed.units[target] / m.units[target]
				floats.Scale(ratio*ratio, weights)
			}
			mixed.add(t)
		}
	}
	mixed.prune()
	return mixed
}

// add adds a table to any that has its sides. Either may have left a cell out.
func (m *Model) add(t table) {
	i := slices.IndexFunc(m.tables, func(other table) bool { return slices.Equal(other.sides, t.sides) })
	if i < 0 {
		m.tables = append(m.tables, t)
		return
	}
	m.tables[i].values.AddScaled(1, t.values)
	for target, weights := range m.tables[i].weights {
		for c, own := range weights {
			weights[c] = cmp.Or(own, t.weights[target][c])
		}
	}
}

// EachWalk passes on each table of one column of numbers, with the value of each bin for the first target.
func (m *Model) EachWalk(use func(column int, edges, values []float64)) {
	for _, t := range m.tables {
		if a := m.grid.axes[t.sides[0].Axis]; m.isWalk(t) {
			var edges []float64
			values := []float64{t.values[0][0]}
			for bin := 1 << t.grain; bin <= len(a.Edges); bin += 1 << t.grain {
				edges, values = append(edges, a.Edges[bin-1]), append(values, t.values[0][bin])
			}
			use(a.Column, edges, values)
		}
	}
}

// Steps returns about how many keys a prediction looks up, and how many times it halves some bins to find its own.
func (m *Model) Steps() (lookups, halvings float64) {
	for axis, shift := range m.shifts() {
		halvings += float64(bits.Len(uint(len(m.grid.axes[axis].Edges) >> shift)))
		if text := m.grid.axes[axis].words; text != nil {
			lookups += 4 * float64(len(text.tokens)) / float64(len(text.ends)) // Finding a token takes longer than looking it up.
		}
	}
	return lookups + float64(len(m.tables)), halvings
}
