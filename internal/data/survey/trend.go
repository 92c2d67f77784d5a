package survey

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/data/solve"
)

// This file looks at how the labels go with the columns of numbers.

// timeName matches the names of columns that count the rows because each row is a moment.
var timeName = regexp.MustCompile(`(?i)(^|\PL)(t|time|timestamp|step|period|epoch|date|(sec|second|minute|hour|day|week|month|quarter|year)s?)($|\PL)`)

// KeepTrends takes back a column that looked like an id only because it counts the rows, if its name is a time's or
// numeric labels drift along it. But the labels of a sorted file drift too, and its ids would give them away.
func (t *Table) KeepTrends(e solve.Examples) {
	for column := range t.Columns {
		c := &t.Columns[column]
		if !c.counts {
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
		keep := timeName.MatchString(c.Plain.Name)
		if e.Classes > 0 {
			classes := along(func(i int) float64 { return float64(e.Class[i]) })
			keep = keep && len(slices.Compact(classes)) > 2*e.Classes
		}
		for _, labels := range e.Values {
			y := along(func(i int) float64 { return labels[i] })
			keep = keep || drifts(y) && !isNearlySorted(y) && !t.isSortedByAnInput(order)
		}
		if keep {
			c.Why, c.Plain.Unused = "", false
			t.warnf("%.40q counts the rows, and is kept, as it may be a time with a trend: if it is an id, leave it out with -drop.", c)
		}
	}
}

// isSortedByAnInput reports whether some rows are in the order of a column that is kept, or in groups of its categories.
func (t *Table) isSortedByAnInput(order []int) bool {
	for column, c := range t.Columns {
		if c.Why != "" {
			continue
		}
		numbers, texts := make([]float64, len(order)), make([]string, len(order))
		for k, i := range order {
			numbers[k] = t.Number(i, column)
			if c.Plain.IsText() {
				texts[k] = t.Text(i, column)
			}
		}
		groups := slices.Compact(texts)
		kinds := len(slices.Compact(slices.Sorted(slices.Values(groups))))
		if c.Plain.IsText() && len(groups) == kinds || !c.Plain.IsText() && isNearlySorted(numbers) {
			return true
		}
	}
	return false
}

// isNearlySorted reports whether nearly all steps of a series go one way, as they do if it is sorted within groups.
func isNearlySorted(series []float64) bool {
	var rises, falls int
	for k := 1; k < len(series); k++ {
		if series[k] > series[k-1] {
			rises++
		} else if series[k] < series[k-1] {
			falls++
		}
	}
	return max(rises, falls) > 5*min(rises, falls)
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

// Ordered tells amounts from the codes of classes, for labels that are a few whole numbers. Of all the difference that the
// labels make to the inputs, it returns the share that lies along a straight line; or NaN if they make none.
func (t *Table) Ordered(labels []float64) float64 {
	const mostCategories = 12 // of a column, each of which counts as an input
	var o ordering
	for column, c := range t.Columns {
		switch {
		case c.Why != "":
		case !c.Plain.IsText():
			o.add(labels, func(i int) float64 { return (t.Number(i, column) - c.Plain.Center) / c.Plain.Scale })
		default:
			for _, category := range c.Plain.Categories[:min(len(c.Plain.Categories), mostCategories)] {
				o.add(labels, func(i int) float64 {
					if t.Text(i, column) == category {
						return 1
					}
					return 0
				})
			}
		}
	}
	if !(o.whole > 5*math.Sqrt(o.luck)) {
		return math.NaN()
	}
	return o.straight / o.whole
}

// An ordering has sums over inputs of squared correlations times the rows, less what luck alone would give, and the variance of that luck.
type ordering struct{ straight, whole, luck float64 }

func (o *ordering) add(labels []float64, input func(row int) float64) {
	var x, y []float64
	sums, rows := map[float64]float64{}, map[float64]float64{}
	for i := 0; i < len(labels); i += 1 + len(labels)/5000 {
		if v := input(i); v-v == 0 {
			x, y = append(x, v), append(y, labels[i])
			sums[labels[i]] += v
			rows[labels[i]]++
		}
	}
	mean, variance := stat.PopMeanVariance(x, nil)
	if len(rows) < 2 || !(variance > 0) {
		return
	}
	correlation, freedom := stat.Correlation(x, y, nil), float64(len(rows)-1)
	o.straight += float64(len(x))*correlation*correlation - 1
	for _, label := range slices.Sorted(maps.Keys(rows)) {
		shift := sums[label]/rows[label] - mean
		o.whole += rows[label] * shift * shift / variance
	}
	o.whole, o.luck = o.whole-freedom, o.luck+2*freedom
}
