package score

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/calibrate"
)

// This file says how far held-out rows can be trusted, and where a model errs on them.

// Luck returns the weighted mean of a value of each row, and its standard error. The rows of a group share their luck.
func (s Scored) Luck(values []float64) (mean, standardError float64) {
	mean = stat.Mean(values, s.Weights)
	var sums []float64
	places := map[int]int{}
	for r, v := range values {
		group := r
		if s.Groups != nil {
			group = s.Groups[r]
		}
		if _, seen := places[group]; !seen {
			places[group], sums = len(sums), append(sums, 0)
		}
		sums[places[group]] += s.Weight(r) * (v - mean)
	}
	n := float64(len(sums))
	return mean, floats.Norm(sums, 2) / s.TotalWeight() * math.Sqrt(n/max(1, n-1))
}

// StandardError returns that of the accuracy or the rmse.
func (s Scored) StandardError() float64 {
	values, rmse := make([]float64, s.Len()), s.Score().Headline()
	for r, row := range s.Predictions() {
		if s.Classes != nil && floats.MaxIdx(row) == s.Class[r] {
			values[r] = 1
		}
		for t, labels := range s.Values {
			values[r] += math.Pow((row[t]-labels[r])/cmp.Or(rmse, 1), 2) / float64(len(row))
		}
	}
	_, standardError := s.Luck(values)
	if s.Times != nil { // The rows of one stretch of time may share their luck too.
		s.Groups = s.Stretches(10)
		_, byStretch := s.Luck(values)
		standardError = max(standardError, byStretch)
	}
	if s.Classes == nil {
		return standardError * rmse / 2
	}
	return standardError
}

// LogLosses returns the log loss of each row of a classifier.
func (s Scored) LogLosses(c *calibrate.Calibration) []float64 {
	losses := make([]float64, s.Len())
	for r, row := range s.Predictions() {
		losses[r] = logLoss(c.Probabilities(row)[s.Class[r]])
	}
	return losses
}

// An Outcome is a prediction, and what came true.
type Outcome struct{ Predicted, Observed float64 }

// Outcomes returns those of a regression's first target, for a sample of the rows. For a classifier it cuts the rows into ten
// parts by a probability, and returns the mean of that in each, with the share of its rows that are of the class. That is
// the [Measures.Positive] one of two classes, and otherwise each row's likeliest.
func (s Scored) Outcomes(c *calibrate.Calibration) (all []Outcome) {
	const mostPoints, parts = 1000, 10
	if s.Classes == nil {
		for r, row := range s.Predictions() {
			if r%(1+s.Len()/mostPoints) == 0 {
				all = append(all, Outcome{row[0], s.Values[0][r]})
			}
		}
		return all
	}
	type row struct {
		Outcome
		weight float64
	}
	rows, counts := make([]row, s.Len()), s.Counts()
	for r, scores := range s.Predictions() {
		class := floats.MaxIdx(scores)
		if len(counts) == 2 {
			class = positiveOf(counts[0], counts[1])
		}
		rows[r] = row{Outcome{Predicted: c.Probabilities(scores)[class]}, s.Weight(r)}
		if class == s.Class[r] {
			rows[r].Observed = 1
		}
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.Predicted, b.Predicted) })
	for part := range slices.Chunk(rows, (len(rows)+parts-1)/parts) {
		var sum row
		for _, r := range part {
			sum = row{Outcome{sum.Predicted + r.weight*r.Predicted, sum.Observed + r.weight*r.Observed}, sum.weight + r.weight}
		}
		all = append(all, Outcome{sum.Predicted / sum.weight, sum.Observed / sum.weight})
	}
	return all
}
