// Package score compares predictions with labels. Every accuracy, log loss and rmse that sketchgen reports comes from a [Tally].
package score

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/calibrate"
)

// Score is how a model does on some rows.
type Score struct {
	Rows     int       `json:"test_rows,omitempty"`
	Accuracy *float64  `json:"accuracy,omitempty"`
	LogLoss  *float64  `json:"log_loss,omitempty"`
	RMSE     *float64  `json:"rmse,omitempty"`        // over all targets
	Each     []float64 `json:"target_rmse,omitempty"` // if there are several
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
	Calibration *calibrate.Calibration // of a classifier, if there is to be a log loss

	rows                   int
	weight, right, logLoss float64
	missed                 []float64 // the Euclidean length of each target's errors
}

// AddClass takes the score of each class, and the right one. That is negative if the model lacks it.
func (t *Tally) AddClass(scores []float64, class int, weight float64) {
	t.rows, t.weight = t.rows+1, t.weight+weight
	if class == floats.MaxIdx(scores) {
		t.right += weight
	}
	if class < 0 {
		t.Calibration = nil // The log loss is infinite.
	}
	if t.Calibration != nil {
		t.logLoss -= weight * math.Log(max(t.Calibration.Probabilities(scores)[class], math.SmallestNonzeroFloat64))
	}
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
		s.Accuracy = new(t.right / t.weight)
		if t.Calibration != nil {
			s.LogLoss = new(t.logLoss / t.weight)
		}
	}
	return s
}
