package main

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/score"
)

// fitReport is the JSON of the command fit.
type fitReport struct {
	Task    dataset.Task `json:"task"`
	Rows    int          `json:"rows"`
	Targets int          `json:"targets"`
	Classes []string     `json:"classes,omitempty"`
	Counts  []int        `json:"class_rows,omitempty"`
	Names   []string     `json:"target_names,omitempty"`
	Ridge   float64      `json:"ridge"`
	Passes  int          `json:"passes,omitempty"`
	HeldOut *heldOut     `json:"held_out,omitempty"`
	score.Score
	Warnings []string `json:"warnings"`
}

// heldOut has accuracies for a classifier, and otherwise values of the rmse.
type heldOut struct {
	Rows     int      `json:"rows"`
	Score    float64  `json:"score"`
	Baseline float64  `json:"baseline"`
	Linear   *float64 `json:"linear,omitempty"` // from train
	Folds    int      `json:"folds,omitempty"`
}

// rows says how many were held out.
func (h *heldOut) rows() string {
	if h.Folds > 1 {
		return fmt.Sprintf("%d rows, in %d folds", h.Rows, h.Folds)
	}
	return fmt.Sprintf("%d rows", h.Rows)
}

func newFitReport(f *fit.Fitted) *fitReport {
	m := f.Weights
	r := &fitReport{
		Task: f.Labels.Task(), Rows: f.Labels.Len(), Targets: len(m.Rows), Classes: m.Classes, Counts: f.Labels.Counts(), Names: m.Targets, Ridge: m.Ridge, Passes: f.Passes,
		Warnings: append([]string{}, f.Warnings...),
	}
	if f.HeldOut != nil {
		r.HeldOut = &heldOut{Rows: f.HeldOut.Len(), Score: f.HeldOut.Score().Headline(), Baseline: f.HeldOut.Baseline, Folds: len(f.HeldOut.Models)}
	}
	return r
}

// rows returns the report as a table.
func (r *fitReport) rows() []string {
	rows := append(r.labelRows(), fmt.Sprintf("ridge\t%.3g", r.Ridge))
	if r.Passes > 0 {
		rows = append(rows, fmt.Sprintf("passes\t%d over the rows, at that ridge", r.Passes))
	}
	switch h := r.HeldOut; {
	case h == nil:
		rows = append(rows, "held out\tnone: there are too few rows")
	case r.Task == dataset.Classify:
		rows = append(rows, fmt.Sprintf("held out\t%.4f right of %s; always guessing the commonest class gets %.4f", h.Score, h.rows(), h.Baseline))
	default:
		rows = append(rows, fmt.Sprintf("held out\t%.6g off on %s (rmse); always guessing the mean is %.6g off", h.Score, h.rows(), h.Baseline))
	}
	return append(rows, scoreRows(r.Score)...)
}

// labelRows is the start of that.
func (r *fitReport) labelRows() []string {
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
	if r.Names != nil {
		rows[1] += fmt.Sprintf(": %.200s", strings.Join(strings.Fields(strings.Join(r.Names, ", ")), " "))
	}
	return rows
}

func scoreRows(s score.Score) (rows []string) {
	if s.Accuracy != nil {
		rows = append(rows, fmt.Sprintf("accuracy\t%.4f on %d rows", *s.Accuracy, s.Rows))
	}
	if s.LogLoss != nil {
		rows = append(rows, fmt.Sprintf("log loss\t%.4f", *s.LogLoss))
	}
	if s.RMSE != nil {
		rows = append(rows, fmt.Sprintf("rmse\t%.6g on %d rows", *s.RMSE, s.Rows))
	}
	if s.Each != nil {
		rows = append(rows, fmt.Sprintf("each target\t%.6g", s.Each))
	}
	return rows
}
