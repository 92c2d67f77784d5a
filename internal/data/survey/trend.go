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
// numeric labels drift along it. In a file that is sorted by its labels, as files of classes often are, an id would give them away.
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
		isTime := timeName.MatchString(c.Plain.Name)
		for target := 0; target < e.Targets() && c.Why != "" && (isTime || e.Classes == 0); target++ {
			y := make([]float64, len(order))
			for k, i := range order {
				y[k] = e.Target(target, i)
			}
			sorted := slices.IsSorted(y) || slices.IsSortedFunc(y, func(a, b float64) int { return cmp.Compare(b, a) })
			if isTime || drifts(y) && !sorted {
				c.Why, c.Plain.Unused = "", false
			}
		}
	}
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
// labels make to the columns of numbers, it returns the share that lies along a straight line; or NaN if they make none.
func (t *Table) Ordered(labels []float64) float64 {
	var straight, whole, luck float64
	for column, c := range t.Columns {
		if c.Why != "" || c.Plain.IsText() {
			continue
		}
		var x, y []float64
		sums, rows := map[float64]float64{}, map[float64]float64{}
		for i := 0; i < t.Len(); i += 1 + t.Len()/5000 {
			if v := (t.Number(i, column) - c.Plain.Center) / c.Plain.Scale; v-v == 0 {
				x, y = append(x, v), append(y, labels[i])
				sums[labels[i]] += v
				rows[labels[i]]++
			}
		}
		mean, variance := stat.PopMeanVariance(x, nil)
		if len(rows) < 2 || !(variance > 0) {
			continue
		}
		// Both terms are squared correlations times the rows, less what luck alone would give.
		straight += float64(len(x))*math.Pow(stat.Correlation(x, y, nil), 2) - 1
		for _, label := range slices.Sorted(maps.Keys(rows)) {
			shift := sums[label]/rows[label] - mean
			whole += rows[label] * shift * shift / variance
		}
		whole, luck = whole-float64(len(rows)-1), luck+2*float64(len(rows)-1)
	}
	if !(whole > 5*math.Sqrt(luck)) {
		return math.NaN()
	}
	return straight / whole
}
