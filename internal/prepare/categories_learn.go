package prepare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Learn implements [Learner]. A column gets a single input: how far the mean of a category's targets is from the mean
// of all, at unit variance (target encoding). Of several targets, it takes the direction in which the categories differ most.
func (categories) Learn(p Profile, cells Cells, targets [][]float64, weight func(row int) float64) (Column, bool) {
	c := p.Plain
	if c.Unused || len(p.Common) < 2 {
		return c, false
	}
	of, counts := make([]int, cells.Len()), make([]float64, len(p.Common)) // of has the category of each row, or -1.
	matcher, total := spelling.NewMatcher(p.Common, true), 0.0
	for r := range of {
		k, found := matcher.Find(cells.Text(r))
		of[r], total = -1, total+weight(r)
		if found {
			of[r], counts[k] = k, counts[k]+weight(r)
		}
	}
	effects := make([][]float64, len(targets))
	for t, y := range targets {
		sums, length := make([]float64, len(counts)), 0.0
		for r, k := range of {
			length = math.Hypot(length, math.Sqrt(weight(r))*y[r])
			if k >= 0 {
				sums[k] += weight(r) * y[r]
			}
		}
		floats.Scale(1/cmp.Or(length/math.Sqrt(total), 1), sums)
		effects[t] = shrunkMeans(sums, counts, total)
	}
	c.Categories, c.Values = p.Common, strongest(effects, counts)
	if len(p.Common) == 2 { // They must stay apart, even if their means are equal.
		c.Values = []float64{-0.7, 0.7}
	}
	return c, true
}

// strongest returns the combination of some effects of the categories that varies most over the rows, at unit variance and with two decimals.
func strongest(effects [][]float64, counts []float64) []float64 {
	values := slices.MaxFunc(effects, func(a, b []float64) int { return cmp.Compare(floats.Norm(a, 2), floats.Norm(b, 2)) })
	for round := 0; round < 20 && len(effects) > 1; round++ { // the power method
		weighed, next := floats.MulTo(make([]float64, len(values)), values, counts), make([]float64, len(values))
		for _, effect := range effects {
			floats.AddScaled(next, floats.Dot(effect, weighed), effect)
		}
		values = floats.ScaleTo(next, 1/cmp.Or(floats.Norm(next, 2), 1), next)
	}
	deviation := math.Sqrt(stat.MomentAbout(2, values, 0, counts))
	for k, v := range values {
		values[k] = 0
		if deviation > 0 && math.Abs(v) > deviation/200 {
			values[k] = math.Round(100*v/deviation) / 100
		}
	}
	return values
}

// shrunkMeans turns each category's sum of a target of unit variance into its mean. The mean of few rows is shrunk as far as luck could explain it.
func shrunkMeans(sums, counts []float64, total float64) []float64 {
	// By luck alone, n × mean² would be about 1 for each category.
	var excess float64
	for k, n := range counts {
		if n > 0 {
			excess += sums[k]*sums[k]/n - 1
		}
	}
	between := min(0.9, max(excess/total, 1e-3))
	for k, n := range counts {
		sums[k] /= n + (1-between)/between
	}
	return sums
}
