package survey

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Ordered tells amounts from the codes of classes, for labels that are a few whole numbers. Of all the difference that the
// labels make to the inputs, it returns the share that lies along a straight line; or NaN if they make too little to tell.
func (t *Table) Ordered(labels []float64) float64 {
	const mostCategories = 12 // of a column, each of which counts as an input
	var o ordering
	for column, c := range t.Columns {
		switch {
		case c.Why != "":
		case !c.Plain.IsText():
			standard := func(i int) float64 { return (t.Number(i, column) - c.Plain.Center) / c.Plain.Scale }
			o.add(labels, standard)
			o.add(labels, func(i int) float64 { return math.Abs(standard(i)) }) // Labels may rise on both sides.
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
	share := o.straight / o.whole
	faint := o.whole < 0.25*float64(min(len(labels), mostOrdered)) // The inputs of real classes differ far more.
	if !(o.whole > 5*math.Sqrt(o.luck)) || faint && share < 0.5 {
		return math.NaN()
	}
	return share
}

// mostOrdered is about how many rows an ordering takes.
const mostOrdered = 5000

// An ordering has sums over inputs of squared correlations times the rows, less what luck alone would give, and the variance of that luck.
type ordering struct{ straight, whole, luck float64 }

func (o *ordering) add(labels []float64, input func(row int) float64) {
	var x, y []float64
	sums, rows := map[float64]float64{}, map[float64]float64{}
	for i := 0; i < len(labels); i += 1 + len(labels)/mostOrdered {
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
