package additive

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A Grid has the cell of each row of a table on each axis. It takes nothing from the labels, so all folds share it.
type Grid struct {
	axes []*axis
}

// An axis numbers its cells from 0. Those of numbers are their bins in order, and then one for a gap.
type axis struct {
	prepare.Axis
	cells []int32  // of each row
	codes []uint32 // what [prepare.Axis.Cell] calls each cell

	steps []float64 // for numbers: the variance of the step from each bin to the next, out of 1 in all
	words *words    // or nil
	alone bool      // it is in no cross
}

// These are the most bins of numbers, and of days, where each may be an event of its own.
const numberBins, dayBins = 256, 1024

// NewGrid returns the axes of some entries, one for each column of a table.
func NewGrid(t *survey.Table, entries []prepare.Column) *Grid {
	byColumn := make([][]*axis, len(entries))
	parallel.For(len(entries), func(column int) {
		c, kind := entries[column], prepare.KindOf(entries[column])
		for _, part := range kind.Parts() {
			var a *axis
			switch {
			case c.Unused || !c.Cycles(part):
				continue
			case c.Words:
				a = wordsAxis(t.Len(), func(row int) string { return c.UnlessGap(t.Text(row, column)) })
			case !kind.Info().Ordered:
				a = categoryAxis(t.Readings(column, c, part))
			case c.Date != "":
				a = numberAxis(t.Readings(column, c, part), dayBins)
			default:
				a = numberAxis(t.Readings(column, c, part), numberBins)
			}
			// No later row will share a cell of a cross with these.
			a.alone = a.words != nil || part == "" && t.Columns[column].Asked == prepare.AsTime
			a.Column, a.Part = column, part
			if len(a.codes) > 1 {
				byColumn[column] = append(byColumn[column], a)
			}
		}
	})
	return &Grid{slices.Concat(byColumn...)}
}

// NumberGrid returns an axis of up to so many bins for each of some columns of numbers.
func NumberGrid(columns [][]float64, bins int) *Grid {
	g := new(Grid)
	for column, numbers := range columns {
		g.axes = append(g.axes, numberAxis(numbers, bins))
		g.axes[column].Column = column
	}
	return g
}

func categoryAxis(hashes []float64) *axis {
	a, places := &axis{cells: make([]int32, len(hashes))}, map[uint32]int32{}
	for i, reading := range hashes {
		hash := uint32(reading)
		if _, seen := places[hash]; !seen {
			places[hash], a.codes = int32(len(a.codes)), append(a.codes, hash)
		}
		a.cells[i] = places[hash]
	}
	return a
}

// numberAxis gives each different number a bin, if there is room. Otherwise a number counts as the root of its
// rows, so that a common one has a bin to itself and yet leaves most bins to the others.
func numberAxis(numbers []float64, most int) *axis {
	sorted := slices.DeleteFunc(slices.Clone(numbers), func(x float64) bool { return x-x != 0 })
	slices.Sort(sorted)
	var starts []int // of each different number
	for i, x := range sorted {
		if i == 0 || float32(x) != float32(sorted[i-1]) || most == dayBins && x != sorted[i-1] || x-sorted[i-1] > 1e-4*(sorted[len(sorted)-1]-sorted[0]) {
			starts = append(starts, i)
		}
	}
	starts = append(starts, len(sorted))
	mass := func(k int) float64 { return math.Sqrt(float64(starts[k+1] - starts[k])) }
	var total, taken float64
	for k := range len(starts) - 1 {
		total += mass(k)
	}
	a, firsts := &axis{Axis: prepare.Axis{Edges: []float64{}}}, []int{0}
	for k := 1; k < len(starts)-1; k++ {
		if taken += mass(k - 1); len(starts) <= most+1 || len(firsts) < most && taken+mass(k)/2 >= total/float64(most) {
			a.Edges, firsts, taken = append(a.Edges, between(sorted[starts[k]-1], sorted[starts[k]])), append(firsts, starts[k]), 0
		}
	}
	a.steps = steps(sorted, append(firsts, len(sorted)))
	for bin := range firsts {
		a.codes = append(a.codes, uint32(bin))
	}
	a.codes, a.cells = append(a.codes, math.MaxUint32), make([]int32, len(numbers))
	for i, x := range numbers {
		a.cells[i] = int32(min(prepare.Bin(a.Edges, x), uint32(len(firsts))))
	}
	return a
}

// between returns a number that is about half way from one to a greater one, and below that.
func between(low, high float64) float64 {
	if middle := low/2 + high/2; middle < high {
		return middle
	}
	return low
}

// steps returns the variance of each step between bins, which start at some places of sorted numbers. An effect may
// change with the rank of a number, with its value, or from each bin to the next alike, so it is the mean of the three.
func steps(sorted []float64, firsts []int) (variances []float64) {
	middle := func(bin int) int { return (firsts[bin] + firsts[bin+1]) / 2 }
	last := len(firsts) - 2
	for bin := range last {
		byRank := float64(middle(bin+1)-middle(bin)) / float64(middle(last)-middle(0))
		byValue := (sorted[middle(bin+1)]/2 - sorted[middle(bin)]/2) / (sorted[middle(last)]/2 - sorted[middle(0)]/2)
		variances = append(variances, (byRank+byValue+1/float64(last))/3)
	}
	return variances
}

// size returns how many cells the axis has once 2^shift bins are one, and cell the one that a row is in.
func (a *axis) size(shift int) int {
	if a.Edges == nil {
		return len(a.codes)
	}
	return len(a.Edges)>>shift + 2
}

func (a *axis) cell(row, shift int) int32 {
	if cell := a.cells[row]; a.Edges == nil || int(cell) <= len(a.Edges) {
		return cell >> shift
	}
	return int32(a.size(shift) - 1)
}

// table returns one with no values yet. A cross has a cell for each combination that occurs.
func (g *Grid) table(sides []prepare.Side) (t table, cells int) {
	first := g.axes[sides[0].Axis]
	if len(sides) == 1 {
		return table{sides: sides, cells: first.cells}, len(first.codes)
	}
	t, places := table{sides: sides, cells: make([]int32, len(first.cells))}, map[uint32]int32{}
	for row := range t.cells {
		key := prepare.Key(sides, func(axis int) uint32 { return g.axes[axis].code(row) })
		place, seen := places[key]
		if !seen {
			place, t.examples = int32(len(t.examples)), append(t.examples, row)
			places[key] = place
		}
		t.cells[row] = place
	}
	return t, len(t.examples)
}

func (a *axis) code(row int) uint32 { return a.codes[a.cells[row]] }

// HasWords reports whether some axis is of free text.
func (g *Grid) HasWords() bool {
	return slices.ContainsFunc(g.axes, func(a *axis) bool { return a.words != nil })
}
