package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

// trainReport is the JSON of the command train.
type trainReport struct {
	*fitReport
	Spec        string            `json:"spec"`
	Kernel      spec.Kernel       `json:"kernel"`
	Method      spec.Method       `json:"method"`
	Input       int               `json:"input"`
	Output      int               `json:"output"`
	Tables      int               `json:"tables"`
	Nanoseconds float64           `json:"ns_per_row"`
	Backend     string            `json:"backend,omitempty"` // empty if the time is modelled
	Columns     []train.Column    `json:"columns"`
	LeftOut     []train.LeftOut   `json:"left_out"`
	Tried       []train.Candidate `json:"tried"`
	Stopped     bool              `json:"stopped,omitempty"`
}

func newTrainReport(r *train.Result, path string) *trainReport {
	return &trainReport{
		fitReport: &fitReport{
			Task: dataset.Task(r.Task), Rows: r.Rows, Targets: r.Targets, Classes: r.Classes, Counts: r.ClassRows, Names: r.TargetNames, Loss: r.Loss, Ridge: r.Ridge,
			HeldOut: &heldOut{
				Rows: r.HeldOut, By: r.HeldOutBy, Score: r.Score, StandardError: r.StandardError, Baseline: r.Constant, Linear: &r.Linear, Folds: r.Folds, Measures: r.Measures,
			},
			Warnings: append([]string{}, r.Warnings...),
		},
		Spec: path, Kernel: r.Spec.Kernel, Method: r.Spec.Method, Input: r.Spec.InputDim(), Output: r.Spec.Output,
		Tables: prepare.TablesOf(r.Spec.Prepare).Len(), Nanoseconds: r.Nanoseconds, Backend: r.Backend, Stopped: r.Stopped,
		Columns: append([]train.Column{}, r.Columns...), LeftOut: append([]train.LeftOut{}, r.LeftOut...), Tried: r.Tried,
	}
}

// rows returns the report as a table.
func (r *trainReport) rows() []string {
	kind := fmt.Sprintf("kernel %s, method %s, %d features", r.Kernel, r.Method, r.Output)
	tables := fmt.Sprint(r.Tables, " tables")
	if r.Tables == 1 {
		tables = "1 table"
	}
	if r.Tables > 0 {
		kind += ", and " + tables
	}
	for _, c := range r.Tried {
		if c.Chosen && c.Kind == "linear" {
			kind = "linear, as no kernel did clearly better"
		} else if c.Chosen && c.Kind == "tables" {
			kind = tables + ", as no kernel did clearly better"
		}
	}
	if r.Loss != loss.Squared.Name() {
		kind += "; " + r.Loss + " loss"
	}
	h := r.HeldOut
	held := fmt.Sprintf("held out\t%.6g off on %s (rmse); a linear model is %.6g off, and the mean %.6g", h.Score, h.rows(), *h.Linear, h.Baseline)
	if r.Task == dataset.Classify {
		held = fmt.Sprintf("held out\t%.4f right of %s; a linear model gets %.4f, and the commonest class %.4f", h.Score, h.rows(), *h.Linear, h.Baseline)
	}
	rows := append(r.labelRows(), fmt.Sprintf("model\t%s; ridge %.3g", kind, r.Ridge), held)
	rows = append(rows, h.details(r.Score)...)
	if columns := r.mattering(); columns != "" {
		rows = append(rows, "columns\t"+columns)
	}
	time := fmt.Sprintf("time\t%.0f ns a prediction, on one core with %s", r.Nanoseconds, r.Backend)
	if r.Backend == "" {
		time = fmt.Sprintf("time\tabout %.0f ns a prediction (modelled)", r.Nanoseconds)
	}
	return slices.Concat(rows, []string{time}, scoreRows(r.Score))
}

// mattering lists the columns that matter most, each with its share.
func (r *trainReport) mattering() string {
	const most = 8
	var items []string
	for i, c := range r.Columns {
		if i == most || i > 0 && c.Share < r.Columns[0].Share/100 {
			return strings.Join(items, ", ") + fmt.Sprintf(", and %d more", len(r.Columns)-i)
		}
		items = append(items, fmt.Sprintf("%s %v%%", strings.Join(strings.Fields(fmt.Sprintf("%.40s", c.Name)), " "), prepare.Rounded(100*c.Share, 2)))
	}
	return strings.Join(items, ", ")
}
