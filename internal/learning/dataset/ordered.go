package dataset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// linearShare tells amounts from the codes of classes, for labels that are a few whole numbers. Of all the difference that the
// labels make to the inputs, it returns the share that lies along a straight line; or NaN if they make too little to tell.
func linearShare(rows Rows, labels []float64) float64 {
	const mostRows, mostNumbers = 5000, 1 << 23
	read := rows.Reader()
	var inputs [][]float64
	var y []float64
	for _, i := range evenly(len(labels), mostRows) {
		row, err := read(i)
		if err != nil || row.Index != nil || len(row.Value)*min(len(labels), mostRows) > mostNumbers {
			return math.NaN()
		}
		if inputs == nil {
			inputs = make([][]float64, len(row.Value))
		}
		for k, v := range row.Value {
			inputs[k] = append(inputs[k], v)
		}
		y = append(y, labels[i])
	}
	a := newANOVA(y)
	for _, x := range inputs {
		least, most := floats.Min(x), floats.Max(x)
		atLeast, atMost := floats.Count(func(v float64) bool { return v == least }, x), floats.Count(func(v float64) bool { return v == most }, x)
		if 50*max(atLeast, atMost) > 49*len(x) { // A rare category adds more luck than signal.
			continue
		}
		a.add(x)
		if atLeast+atMost < len(x) { // Labels may rise on both sides of the mean.
			mean := stat.Mean(x, nil)
			for i, v := range x {
				x[i] = math.Abs(v - mean)
			}
			a.add(x)
		}
	}
	share := a.straight / a.whole
	faint := a.whole < 0.25*float64(len(y)) // The inputs of real classes differ far more.
	if !(a.whole > 5*math.Sqrt(a.luck)) || faint && share < 0.5 {
		return math.NaN()
	}
	return share
}

// An anova is an analysis of variance by some labels, summed over inputs.
type anova struct {
	labels []float64
	group  []int     // the place of each label among the different ones
	rows   []float64 // of each group

	// These are squared correlations times the rows, less what luck alone would give: with the labels, and with their groups.
	straight, whole float64
	luck            float64 // the variance of whole
}

func newANOVA(labels []float64) *anova {
	values := slices.Compact(slices.Sorted(slices.Values(labels)))
	a := &anova{labels: labels, rows: make([]float64, len(values))}
	for _, label := range labels {
		k, _ := slices.BinarySearch(values, label)
		a.group = append(a.group, k)
		a.rows[k]++
	}
	return a
}

func (a *anova) add(x []float64) {
	mean, variance := stat.PopMeanVariance(x, nil)
	if !(variance > 0) || math.IsInf(variance, 0) {
		return
	}
	sums := make([]float64, len(a.rows))
	for i, v := range x {
		sums[a.group[i]] += v - mean
	}
	for k, sum := range sums {
		a.whole += sum * sum / a.rows[k] / variance
	}
	correlation, freedom := stat.Correlation(x, a.labels, nil), float64(len(a.rows)-1)
	a.straight += float64(len(x))*correlation*correlation - 1
	a.whole, a.luck = a.whole-freedom, a.luck+2*freedom
}
