package train

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// manyCategories is how many a column may have before a number for each is tried, in place of an input for each.
const manyCategories = 12

// encodedView returns the view in which columns of many categories have such numbers, or nil if there are none.
func (s *search) encodedView() *view {
	many := func(c prepare.Column) bool { return !c.Unused && len(c.Categories) > manyCategories }
	if !slices.ContainsFunc(s.plain.folds[0].columns, many) {
		return nil
	}
	encode := func(index []int) geometry {
		g := s.plain.folds[0]
		g.columns = slices.Clone(g.columns)
		for i, c := range g.columns {
			if many(c) {
				g.columns[i].Categories = s.table.Columns[i].Common
				g.columns[i].Values = s.categoryValues(i, index)
			}
		}
		g.distance = s.typicalDistance(g.columns)
		return g
	}
	v := new(view)
	for _, f := range s.folds {
		v.folds = append(v.folds, encode(f.training))
	}
	v.whole = func(context.Context) (geometry, error) {
		if len(s.folds) == 1 {
			return v.folds[0], nil
		}
		return encode(s.everyRow()), nil
	}
	return v
}

// categoryValues returns a number for each common category of a column, from some rows: how far the mean of their
// targets is from that of all, at unit variance. A mean of few rows is shrunk as far as luck could explain it.
// Of several targets, it takes the direction in which the categories differ most.
func (s *search) categoryValues(column int, index []int) []float64 {
	categories, e := s.table.Columns[column].Common, s.all.Subset(index)
	of := make([]int, len(index)) // the category of each row, or -1
	matcher := prepare.NewMatcher(categories, true)
	for r, i := range index {
		k, found := matcher.Find(s.table.Text(i, column))
		if !found {
			k = -1
		}
		of[r] = k
	}
	counts := make([]float64, len(categories))
	effects := make([][]float64, e.Targets())
	for t, mean := range e.Means() {
		y := make([]float64, len(index))
		for r := range y {
			y[r] = e.Target(t, r) - mean
		}
		floats.Scale(1/cmp.Or(floats.Norm(y, 2)/math.Sqrt(float64(len(y))), 1), y)
		effects[t] = shrunkMeans(y, of, counts)
	}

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
		if values[k] = 0; deviation > 0 && math.Abs(v) > deviation/200 {
			values[k] = math.Round(100*v/deviation) / 100
		}
	}
	return values
}

// shrunkMeans returns the mean of each category's y, which has unit variance, and sets their counts.
func shrunkMeans(y []float64, of []int, counts []float64) []float64 {
	clear(counts)
	sums := make([]float64, len(counts))
	for r, k := range of {
		if k >= 0 {
			sums[k], counts[k] = sums[k]+y[r], counts[k]+1
		}
	}
	// By luck alone, n × mean² would be about 1 for each category.
	var excess float64
	for k, n := range counts {
		if n > 0 {
			excess += sums[k]*sums[k]/n - 1
		}
	}
	between := min(0.9, max(excess/float64(len(y)), 1e-3))
	for k, n := range counts {
		sums[k] /= n + (1-between)/between
	}
	return sums
}
