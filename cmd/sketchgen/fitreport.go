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
	Loss    string       `json:"loss"`
	Ridge   float64      `json:"ridge"`
	Passes  int          `json:"passes,omitempty"`
	HeldOut *heldOut     `json:"held_out,omitempty"`
	score.Score
	Warnings []string `json:"warnings"`
}

func newFitReport(f *fit.Fitted) *fitReport {
	m := f.Weights
	r := &fitReport{
		Task: f.Labels.Task(), Rows: f.Labels.Len(), Targets: len(m.Rows), Classes: m.Classes, Counts: f.Labels.Counts(), Names: m.Targets, Loss: m.Loss().Name(), Ridge: m.Ridge, Passes: f.Passes,
		Warnings: append([]string{}, f.Warnings...),
	}
	if v := f.HeldOut; v != nil {
		s := v.Report(m.Calibration)
		r.HeldOut = &heldOut{
			Rows: v.Len(), By: f.HeldOutBy, Score: s.Headline(), StandardError: v.StandardError(), Baseline: v.Baseline, Folds: len(v.Models), Measures: s.Measures,
		}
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
	if r.HeldOut != nil {
		rows = append(rows, r.HeldOut.details(r.Score)...)
	}
	return append(rows, scoreRows(r.Score)...)
}

// labelRows is the start of that.
func (r *fitReport) labelRows() []string {
	var classes []string
	for i, class := range r.Classes {
		classes = append(classes, fmt.Sprintf("%.60q: %d", class, r.Counts[i]))
	}
	rows := append([]string{fmt.Sprintf("rows\t%d", r.Rows), fmt.Sprintf("targets\t%d (%s)", r.Targets, r.Task)}, headed("classes", classes)...)
	if r.Names != nil {
		rows[1] += fmt.Sprintf(": %.200s", strings.Join(strings.Fields(strings.Join(r.Names, ", ")), " "))
	}
	return rows
}
