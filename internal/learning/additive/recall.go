package additive

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// recall adds a table of the rows themselves, for a source that repeats its rows with their labels. A row that comes again
// then gets most of what the other tables missed of it, and a new row finds nothing. Its sides are as few as tell the rows apart.
func (f *fitter) recall() {
	const mostSides, mostRows, apart, variance = 16, 60000, 0.995, 9
	var finest []prepare.Side
	for i, a := range f.axes {
		if !a.alone {
			finest = append(finest, prepare.Side{Axis: i})
		}
	}
	slices.SortStableFunc(finest, func(a, b prepare.Side) int { return len(f.axes[b.Axis].codes) - len(f.axes[a.Axis].codes) })
	if len(f.index) > mostRows || len(finest) < 2 {
		return
	}
	// Where the rows fill their cells, a new row would find another row's.
	all := f.combinations(finest)
	for n := 2; n <= min(len(finest), mostSides) && all > 0.95*float64(len(f.index)); n++ {
		if f.combinations(finest[:n]) >= apart*all {
			t := f.addTable(finest[:n], variance)
			t.fixed = true
			f.step([]*term{t})
			return
		}
	}
}

// combinations returns how many different ones the rows have on some sides.
func (f *fitter) combinations(sides []prepare.Side) float64 {
	keys := map[uint32]bool{}
	for _, row := range f.index {
		keys[prepare.Key(sides, func(axis int) uint32 { return f.axes[axis].code(row) })] = true
	}
	return float64(len(keys))
}
