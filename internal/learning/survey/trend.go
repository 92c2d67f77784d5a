package survey

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file tells a column that counts the rows because they are moments in time from an id.

// KeepTrends takes back a column that looked like an id only because it counts the rows, if its name is a time's or
// numeric labels drift along it. But the labels of a sorted file drift too, and its ids would give them away.
func (t *Table) KeepTrends(e dataset.Labels) {
	for column := range t.Columns {
		c := &t.Columns[column]
		if !c.Counts {
			continue
		}
		order := make([]int, t.Len())
		for i := range order {
			order[i] = i
		}
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(t.Number(i, column), t.Number(j, column)) })
		along := func(value func(row int) float64) []float64 {
			series := make([]float64, len(order))
			for k, i := range order {
				series[k] = value(i)
			}
			return series
		}
		keep := prepare.IsTimeName(c.Plain.Name)
		if e.Classes != nil {
			classes := along(func(i int) float64 { return float64(e.Class[i]) })
			keep = keep && len(slices.Compact(classes)) > 2*len(e.Classes)
		}
		for _, labels := range e.Values {
			y := along(func(i int) float64 { return labels[i] })
			keep = keep || drifts(y) && !wasSorted(y) && !t.explainsDrift(order, y)
		}
		if keep {
			c.Why, c.Plain.Unused = "", false
			t.warnf("%.40q counts the rows, and is kept, as it may be a time with a trend: if it is an id, leave it out with -drop.", c)
		}
	}
}

// explainsDrift reports whether some rows are in the order of a column that is kept, or in groups
// of its categories, and their labels y no longer drift among the rows that are equal in that column.
func (t *Table) explainsDrift(order []int, y []float64) bool {
	type cell struct {
		number float64
		text   string
	}
	for column, c := range t.Columns {
		if c.Why != "" {
			continue
		}
		cells, numbers := make([]cell, len(order)), make([]float64, len(order))
		for k, i := range order {
			if c.Plain.IsText() {
				cells[k].text = t.Text(i, column)
			} else {
				cells[k].number, numbers[k] = t.Number(i, column), t.Number(i, column)
			}
		}
		rest, grouped, seen := slices.Clone(y), c.Plain.IsText(), map[cell]bool{}
		for from, to := 0, 1; from < len(cells); from, to = to, to+1 {
			for to < len(cells) && cells[to] == cells[from] {
				to++
			}
			floats.AddConst(-stat.Mean(y[from:to], nil), rest[from:to])
			if grouped {
				grouped, seen[cells[from]] = !seen[cells[from]], true
			}
		}
		if with, against := steps(numbers); (grouped || len(with) > 5*len(against)) && !drifts(rest) {
			return true
		}
	}
	return false
}

// steps returns the sizes of the steps of a series that go its usual way, and of the steps that go the other way.
func steps(series []float64) (with, against []float64) {
	for k := 1; k < len(series); k++ {
		if step := series[k] - series[k-1]; step > 0 {
			with = append(with, step)
		} else if step < 0 {
			against = append(against, -step)
		}
	}
	if len(against) > len(with) {
		return against, with
	}
	return with, against
}

// wasSorted tells labels that were sorted, perhaps within groups, from a trend with little noise. Nearly all steps of both go
// one way. But the steps of sorted numbers vary as much as their mean, and any that go back are long, as they start another group.
func wasSorted(y []float64) bool {
	with, against := steps(y)
	mean, deviation := stat.PopMeanStdDev(with, nil)
	if against != nil {
		return len(with) > 5*len(against) && stat.Mean(against, nil) > mean
	}
	ranks := deviation < 1e-6*mean // No measurement is that even.
	return deviation > 0.6*mean || ranks || 2*len(with) < len(y)
}

// drifts reports whether the means of the stretches of a series differ by far more than luck would make them.
func drifts(y []float64) bool {
	const stretches = 8
	mean, variance := stat.MeanVariance(y, nil)
	var between float64
	for k := range stretches {
		stretch := y[k*len(y)/stretches : (k+1)*len(y)/stretches]
		between += float64(len(stretch)) * math.Pow(stat.Mean(stretch, nil)-mean, 2)
	}
	total := variance * float64(len(y)-1)
	const unlikely = 4.5 // an F ratio that luck exceeds in one of 10,000 large tables
	return between/(stretches-1) > unlikely*(total-between)/float64(len(y)-stretches)
}
