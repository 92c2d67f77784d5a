// Package score compares predictions with labels. Every accuracy, log loss and rmse that sketchgen reports comes from a [Tally].
package score

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/calibrate"
)

// Score is how a model does on some rows.
type Score struct {
	Rows     int      `json:"test_rows,omitempty"`
	Accuracy *float64 `json:"accuracy,omitempty"`
	Measures
	RMSE     *float64  `json:"rmse,omitempty"`        // over all targets
	Each     []float64 `json:"target_rmse,omitempty"` // if there are several
	Covered  *float64  `json:"covered,omitempty"`     // the share of the labels within a model's interval
	Warnings []string  `json:"-"`
}

// Headline returns the accuracy of a classifier, or else the rmse.
func (s Score) Headline() float64 {
	if s.Accuracy != nil {
		return *s.Accuracy
	}
	return *s.RMSE
}

// A Tally adds up the errors of one row after another. Its zero value has none.
type Tally struct {
	// These are for a classifier. Without Classes, its score has only an accuracy; and without a Calibration, no probabilities.
	Classes     []string
	Calibration *calibrate.Calibration
	Balance     bool // each class that has rows counts alike

	rows   int
	weight float64
	missed []float64 // the Euclidean length of each target's errors

	byClass []classSums // and last for those that the model lacks
	ranked  []ranked    // if there are two classes
}

// classSums are those of the rows of one class.
type classSums struct {
	rows            int
	weight, logLoss float64
	takenFor        map[int]float64
}

// AddClass takes the score of each class, and the right one. That is negative if the model lacks it.
func (t *Tally) AddClass(scores []float64, class int, weight float64) {
	if t.byClass == nil {
		t.byClass = make([]classSums, len(scores)+1)
	}
	if class < 0 {
		class, t.Calibration = len(scores), nil // The log loss is infinite.
	}
	c := &t.byClass[class]
	if c.takenFor == nil {
		c.takenFor = map[int]float64{}
	}
	t.rows, c.rows, c.weight = t.rows+1, c.rows+1, c.weight+weight
	c.takenFor[floats.MaxIdx(scores)] += weight
	second := 0.0
	if t.Calibration != nil {
		p := t.Calibration.Probabilities(scores)
		c.logLoss, second = c.logLoss+weight*logLoss(p[class]), p[len(p)-1]
	}
	if len(t.Classes) == 2 && class < 2 {
		t.ranked = append(t.ranked, ranked{scores[1] - scores[0], second, weight, class})
	}
}

func logLoss(probability float64) float64 {
	return -math.Log(max(probability, math.SmallestNonzeroFloat64))
}

// AddValues takes the prediction and the label of each target.
func (t *Tally) AddValues(predictions, labels []float64, weight float64) {
	t.rows, t.weight = t.rows+1, t.weight+weight
	if t.missed == nil {
		t.missed = make([]float64, len(labels))
	}
	for k, label := range labels {
		t.missed[k] = math.Hypot(t.missed[k], math.Sqrt(weight)*(predictions[k]-label))
	}
}

// Score returns the score of the rows so far.
func (t *Tally) Score() Score {
	s := Score{Rows: t.rows}
	switch {
	case t.missed != nil:
		each := floats.ScaleTo(make([]float64, len(t.missed)), 1/math.Sqrt(t.weight), t.missed)
		s.RMSE = new(floats.Norm(each, 2) / math.Sqrt(float64(len(each))))
		if len(each) > 1 {
			s.Each = each
		}
	case t.rows > 0:
		s.Accuracy, s.Measures = t.classScores()
	}
	return s
}

func (t *Tally) classScores() (accuracy *float64, m Measures) {
	var weight, right, logLoss float64
	factors, taken := slices.Repeat([]float64{1}, len(t.byClass)), make([]float64, len(t.byClass))
	for class, c := range t.byClass {
		if t.Balance && c.weight > 0 {
			factors[class] = 1 / c.weight
		}
		weight, right, logLoss = weight+factors[class]*c.weight, right+factors[class]*c.takenFor[class], logLoss+factors[class]*c.logLoss
		for other, w := range c.takenFor {
			taken[other] += factors[class] * w
		}
	}
	for class, name := range t.Classes {
		c := t.byClass[class]
		m.ByClass = append(m.ByClass, Class{name, share(factors[class]*c.takenFor[class], taken[class]), share(c.takenFor[class], c.weight)})
	}
	m.AUC = auc(t.ranked)
	if t.Calibration != nil {
		m.LogLoss = share(logLoss, weight)
	}
	if t.Calibration != nil && m.AUC != nil {
		positive := positiveOf(t.byClass[0].rows, t.byClass[1].rows)
		m.Positive, m.Thresholds = t.Classes[positive], thresholds(t.ranked, positive, factors)
	}
	return share(right, weight), m
}
