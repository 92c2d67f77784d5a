package main

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data/train"
)

// fitReport is the JSON of the command fit.
type fitReport struct {
	Task    train.Task `json:"task"`
	Rows    int        `json:"rows"`
	Targets int        `json:"targets"`
	Classes []string   `json:"classes,omitempty"`
	Counts  []int      `json:"class_rows,omitempty"`
	Ridge   float64    `json:"ridge"`
	HeldOut *heldOut   `json:"held_out,omitempty"`
	train.Score
	Warnings []string `json:"warnings"`
}

// heldOut has accuracies for a classifier, and otherwise values of the rmse.
type heldOut struct {
	Rows     int     `json:"rows"`
	Score    float64 `json:"score"`
	Baseline float64 `json:"baseline"`
}

func newFitReport(f train.Fitted) *fitReport {
	m := f.Model
	r := &fitReport{
		Task: f.Task, Rows: f.Rows, Targets: len(m.Weights), Classes: m.Classes, Counts: f.Counts, Ridge: m.Ridge,
		Warnings: append([]string{}, f.Warnings...),
	}
	if f.HeldOut.Rows > 0 {
		r.HeldOut = &heldOut{f.HeldOut.Rows, f.HeldOut.Score, f.HeldOut.Baseline}
	}
	return r
}

// rows returns the report as a table.
func (r *fitReport) rows() []string {
	const mostClasses = 20
	rows := []string{fmt.Sprintf("rows\t%d", r.Rows), fmt.Sprintf("targets\t%d (%s)", r.Targets, r.Task)}
	for i, class := range r.Classes {
		heading := ""
		if i == 0 {
			heading = "classes"
		}
		if i == mostClasses {
			rows = append(rows, fmt.Sprintf("\tand %d more, which -json lists", len(r.Classes)-i))
			break
		}
		rows = append(rows, fmt.Sprintf("%s\t%.60q: %d", heading, class, r.Counts[i]))
	}
	rows = append(rows, fmt.Sprintf("ridge\t%.3g", r.Ridge))
	switch h := r.HeldOut; {
	case h == nil:
		rows = append(rows, "held out\tnone: there are too few rows")
	case r.Task == train.Classify:
		rows = append(rows, fmt.Sprintf("held out\t%.4f right of %d rows; always guessing the commonest class gets %.4f", h.Score, h.Rows, h.Baseline))
	default:
		rows = append(rows, fmt.Sprintf("held out\t%.6g off on %d rows (rmse); always guessing the mean is %.6g off", h.Score, h.Rows, h.Baseline))
	}
	return append(rows, scoreRows(r.Score)...)
}

func scoreRows(s train.Score) []string {
	switch {
	case s.Accuracy != nil:
		return []string{fmt.Sprintf("accuracy\t%.4f on %d rows", *s.Accuracy, s.Rows)}
	case s.RMSE != nil:
		return []string{fmt.Sprintf("rmse\t%.6g on %d rows", *s.RMSE, s.Rows)}
	}
	return nil
}
