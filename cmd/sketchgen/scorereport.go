package main

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/score"
)

// This file prints scores, as rows of a heading and a text.

// heldOut has accuracies for a classifier, and otherwise values of the rmse.
type heldOut struct {
	Rows          int      `json:"rows"`
	Score         float64  `json:"score"`
	Baseline      float64  `json:"baseline"`
	Linear        *float64 `json:"linear,omitempty"` // from train
	Folds         int      `json:"folds,omitempty"`
	By            string   `json:"by"`
	StandardError float64  `json:"standard_error"`
	score.Measures
}

// rows says how many were held out.
func (h *heldOut) rows() string {
	text := fmt.Sprintf("%d rows", h.Rows)
	if h.Folds > 1 {
		text += fmt.Sprintf(", in %d folds", h.Folds)
	}
	return text
}

// details returns the rows below the one with the score. It leaves the tables to a test that has them.
func (h *heldOut) details(test score.Score) []string {
	text := fmt.Sprintf("\t± %.2g by the luck of those rows", h.StandardError)
	if h.By != dataset.AtRandom {
		text += ", which are " + h.By
	}
	if h.LogLoss != nil {
		text += fmt.Sprintf("; log loss %.4f", *h.LogLoss)
	}
	if h.AUC != nil {
		text += fmt.Sprintf(", AUC %.4f", *h.AUC)
	}
	if test.ByClass != nil {
		return []string{text}
	}
	return append([]string{text}, classRows(h.Measures)...)
}

func scoreRows(s score.Score) (rows []string) {
	if s.Accuracy != nil {
		rows = append(rows, fmt.Sprintf("accuracy\t%.4f on %d rows", *s.Accuracy, s.Rows))
	}
	if s.LogLoss != nil {
		rows = append(rows, fmt.Sprintf("log loss\t%.4f", *s.LogLoss))
	}
	if s.AUC != nil {
		rows = append(rows, fmt.Sprintf("AUC\t%.4f", *s.AUC))
	}
	if s.RMSE != nil {
		rows = append(rows, fmt.Sprintf("rmse\t%.6g on %d rows", *s.RMSE, s.Rows))
	}
	if s.Covered != nil {
		rows = append(rows, fmt.Sprintf("interval\tholds %.1f%% of those labels", 100**s.Covered))
	}
	if s.Each != nil {
		rows = append(rows, fmt.Sprintf("each target\t%.6g", s.Each))
	}
	return append(rows, classRows(s.Measures)...)
}

func classRows(m score.Measures) []string {
	share := func(x *float64) string {
		if x == nil {
			return "    –"
		}
		return fmt.Sprintf("%.3f", *x)
	}
	var classes, thresholds []string
	for _, c := range m.ByClass {
		classes = append(classes, fmt.Sprintf("precision %s, recall %s: %.60q", share(c.Precision), share(c.Recall), c.Class))
	}
	for _, t := range m.Thresholds {
		thresholds = append(thresholds, fmt.Sprintf("precision %.3f, recall %.3f: %.60q from a probability of %g, which flags %.1f%% of the rows",
			t.Precision, t.Recall, m.Positive, t.Probability, 100*t.Flagged))
	}
	return append(headed("by class", classes), headed("threshold", thresholds)...)
}

// headed puts a heading before the first of some lines, and cuts a long list short.
func headed(heading string, lines []string) (rows []string) {
	const most = 20
	for i, line := range lines {
		if i == most {
			return append(rows, fmt.Sprintf("\tand %d more, which -json lists", len(lines)-i))
		}
		rows, heading = append(rows, heading+"\t"+line), ""
	}
	return rows
}

// noteScore prints a score as messages.
func noteScore(s score.Score) {
	indent := ""
	for _, row := range scoreRows(s) {
		heading, text, _ := strings.Cut(row, "\t")
		if heading == "" {
			heading = indent
		}
		indent = strings.Repeat(" ", len(heading))
		notef("%s %s", heading, text)
	}
}
