package score

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Scored is some labels, with the scores that a solver's model gives their rows.
type Scored struct {
	dataset.Labels
	Scores linalg.Vectors // for each of the targets, with any offsets
	Loss   loss.Loss      // that the model was fitted with
}

// None returns no rows, of some classes or of a regression. Their calibration is the one that is expected of the loss.
func None(classes []string, l loss.Loss) Scored {
	labels := dataset.Labels{Classes: classes}
	return Scored{labels, make(linalg.Vectors, labels.Targets()), l}
}

// Append adds more rows.
func (s *Scored) Append(labels dataset.Labels, scores linalg.Vectors) {
	s.Labels.Append(labels)
	if s.Scores == nil {
		s.Scores = make(linalg.Vectors, len(scores))
	}
	for t := range scores {
		s.Scores[t] = append(s.Scores[t], scores[t]...)
	}
}

func (s Scored) link(target int) loss.Link {
	return s.Loss.Link().Floored(slices.Contains(s.NonNegative, target))
}

// Predictions returns what the compiled model would for each row: a number for each class or target.
func (s Scored) Predictions() [][]float64 {
	scores := s.Scores
	if len(s.Classes) == 2 {
		scores = s.Loss.Link().Mirror(scores[0])
	}
	rows := linalg.NewVectors(s.Len(), len(scores))
	for t, v := range scores {
		link := s.link(t)
		for r, score := range v {
			rows[r][t] = link.Predict(score)
		}
	}
	return rows
}

// Score returns the accuracy or the rmse.
func (s Scored) Score() Score { return s.tallied(Tally{}) }

// Report also has the [Measures] of a classifier with a calibration.
func (s Scored) Report(c *calibrate.Calibration) Score {
	return s.tallied(Tally{Classes: s.Classes, Calibration: c})
}

func (s Scored) tallied(tally Tally) Score {
	labels := make([]float64, len(s.Values))
	for r, row := range s.Predictions() {
		if s.Classes != nil {
			tally.AddClass(row, s.Class[r], s.Weight(r))
			continue
		}
		for t := range labels {
			labels[t] = s.Values[t][r]
		}
		tally.AddValues(row, labels, s.Weight(r))
	}
	return tally.Score()
}

// Calibrate returns the calibration that suits the scores of a classifier, and nil for a regression.
func (s Scored) Calibrate() *calibrate.Calibration {
	// A weight counts as so many rows, but the unit of the weights must not pass for much evidence, or for none.
	unit := s.MeanWeight() / min(max(s.MeanWeight(), 0.5), 2)
	weight := func(row int) float64 { return s.Weight(row) / unit }
	switch {
	case s.Classes == nil:
		return nil
	case s.Loss.Link().Logits:
		return new(calibrate.Logistic(s.Predictions(), s.Class, weight))
	}
	return new(calibrate.Squared(s.Predictions(), s.Class, weight))
}

// Losses returns the loss of each row, times its weight over the mean weight. The squared
// loss of a regression is measured against the variance of each target, so that all count alike.
func (s Scored) Losses() []float64 {
	n := len(s.Scores)
	losses, scores, targets, gradient := make([]float64, s.Len()), make([]float64, n), make([]float64, n), make([]float64, n)
	units := make([]float64, n)
	for t, y := range s.Centred() {
		units[t] = 1
		if s.Loss == loss.Squared && s.Classes == nil {
			for r := range y {
				y[r] *= math.Sqrt(s.Weight(r))
			}
			units[t] = cmp.Or(floats.Norm(y, 2)/math.Sqrt(s.TotalWeight()), 1)
		}
	}
	for r := range losses {
		for t, unit := range units {
			scores[t], targets[t] = s.Scores[t][r]/unit, s.Target(t, r)/unit
		}
		value, _ := s.Loss.At(gradient, scores, targets)
		losses[r] = 2 * value / float64(n) // For the squared loss, that is the mean squared error.
	}
	return s.Weighed(losses)
}

// Errors returns the squared error of each row, weighed as by [Scored.Losses]. Unlike a loss, it compares models of
// any two losses. For classes it is the error of the probabilities (the Brier score), which is far less noisy than the accuracy.
func (s Scored) Errors(c *calibrate.Calibration) []float64 {
	if s.Classes == nil {
		predicted := Scored{s.Labels, s.Scores.Clone(), loss.Squared}
		for t, v := range predicted.Scores {
			link := s.link(t)
			for r := range v {
				v[r] = link.Predict(v[r])
			}
		}
		return predicted.Losses()
	}
	return s.Weighed(s.SquaredErrors(c))
}

// SquaredErrors is [Scored.Errors] with no weights and in the labels' own units, so it also compares different rows.
func (s Scored) SquaredErrors(c *calibrate.Calibration) []float64 {
	errs := make([]float64, s.Len())
	for r, row := range s.Predictions() {
		if s.Classes != nil {
			row = c.Probabilities(row)
			row[s.Class[r]]--
		}
		for t, labels := range s.Values {
			row[t] -= labels[r]
		}
		errs[r] = floats.Dot(row, row)
	}
	return errs
}

// Weighed multiplies a value of each row by its weight over the mean weight.
func (s Scored) Weighed(values []float64) []float64 {
	if s.Weights != nil {
		floats.Mul(values, s.Weights)
		floats.Scale(float64(s.Len())/s.TotalWeight(), values)
	}
	return values
}
