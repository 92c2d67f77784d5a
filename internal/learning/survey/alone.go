package survey

import (
	"cmp"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file finds the columns that give the label away.

// Telltales returns the columns, among several, each of which alone predicts the held-out labels almost perfectly.
func (t *Table) Telltales(labels dataset.Labels, folds []dataset.Fold) (found []Column) {
	const fewestHeld, mostHeld = 20, 2000
	most := 0.02 // of the squared error of a constant
	if labels.Classes != nil {
		most = 0.06 // as when one label in a hundred is wrong
	}
	mostRows := max(1000, min(20000, (1<<24)/max(1, len(t.Columns)*labels.Targets())))
	y, shares, held := labels.Centred(), make([]float64, len(t.Columns)), 0
	folds = slices.Clone(folds)
	for k, f := range folds {
		folds[k] = dataset.Fold{Training: f.Training[:min(len(f.Training), mostRows)], Held: f.Held[:min(len(f.Held), mostRows, mostHeld)]}
		held += len(folds[k].Held)
	}
	used := slices.DeleteFunc(slices.Clone(t.Columns), func(c Column) bool { return c.Plain.Unused })
	if len(used) < 2 || held < fewestHeld {
		return nil
	}
	parallel.For(len(t.Columns), func(c int) {
		var missed, whole float64
		for k := 0; k < len(folds) && !t.Columns[c].Plain.Unused; k++ {
			guess := t.guessBy(c, folds[k].Training, y)
			for _, i := range folds[k].Held {
				for target, g := range guess(i) {
					missed, whole = math.Hypot(missed, math.Sqrt(labels.Weight(i))*(y[target][i]-g)), math.Hypot(whole, math.Sqrt(labels.Weight(i))*y[target][i])
				}
			}
		}
		shares[c] = missed / whole * missed / whole
	})
	for c, share := range shares {
		if share < most {
			found = append(found, t.Columns[c])
		}
	}
	return found
}

// guessBy returns a model of one column: the mean targets of the training rows with an equal cell, or else with the nearest numbers.
func (t *Table) guessBy(column int, training []int, y linalg.Vectors) func(row int) []float64 {
	type cell struct {
		number float64 // NaN sorts first
		text   string
	}
	view, isText := cells{t, column, nil}, prepare.KindOf(t.Columns[column].Plain) != prepare.Numbers
	cellOf := func(row int) cell {
		if isText {
			return cell{math.NaN(), spelling.Code(view.Text(row))}
		}
		return cell{number: view.Number(row)}
	}
	compare := func(a, b cell) int { return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text)) }
	type entry struct {
		cell
		row int
	}
	sorted := make([]entry, len(training))
	for k, row := range training {
		sorted[k] = entry{cellOf(row), row}
	}
	slices.SortStableFunc(sorted, func(a, b entry) int { return compare(a.cell, b.cell) })
	sums := linalg.NewVectors(len(y), len(sorted)+1) // of the rows before each
	for target := range y {
		for k, e := range sorted {
			sums[target][k+1] = sums[target][k] + y[target][e.row]
		}
	}
	guess := make([]float64, len(y))
	return func(row int) []float64 {
		const neighbours = 2 // on each side
		own := cellOf(row)
		from, _ := slices.BinarySearchFunc(sorted, own, func(e entry, c cell) int { return compare(e.cell, c) })
		to, _ := slices.BinarySearchFunc(sorted, own, func(e entry, c cell) int { return cmp.Or(compare(e.cell, c), -1) })
		if to-from <= neighbours && !math.IsNaN(own.number) {
			from, to = max(0, from-neighbours), min(len(sorted), to+neighbours)
		}
		for target := range guess {
			guess[target] = (sums[target][to] - sums[target][from]) / float64(max(1, to-from))
		}
		return guess
	}
}
