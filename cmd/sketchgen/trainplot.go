package main

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/chart"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/train"
)

// plotSearch draws the score of each model that was tried against its time, and the errors of the chosen one.
func plotSearch(r *train.Result, path string) error {
	models := &chart.Panel{Title: "the models that were tried", X: chart.Axis{Label: "nanoseconds a prediction (modelled)", Log: true}}
	figure := chart.Figure{Title: r.Spec.Name + " on held-out rows", Y: chart.Axis{Label: "held-out rmse"}, Panels: []*chart.Panel{models, errorsPanel(r)}}
	if r.Classes != nil {
		figure.Y.Label = "held-out accuracy"
	}
	for _, c := range r.Tried {
		models.Add(chart.Scatter, c.Kind, c.Nanoseconds, c.Score)
	}
	for _, c := range r.Tried {
		if c.Chosen {
			models.Add(chart.Highlight, "chosen", c.Nanoseconds, c.Score)
		}
	}
	content, err := figure.Draw(plotFormat(path))
	if err != nil {
		return err
	}
	return safefile.Write(path, content)
}

// errorsPanel draws a classifier's calibration, or a regression's residuals, beside the line that a perfect model would lie on.
func errorsPanel(r *train.Result) *chart.Panel {
	p := &chart.Panel{Title: "the chosen one's residuals", X: chart.Axis{Label: "prediction"}, Y: &chart.Axis{Label: "label less prediction"}}
	slope := 0.0
	if r.Classes != nil {
		class := "the likeliest class"
		if r.Positive != "" {
			class = fmt.Sprintf("%.30q", r.Positive)
		}
		p.Title, p.X.Label, p.Y.Label, slope = "the chosen one's calibration", "probability of "+class, "share of the rows that have it", 1
	}
	least, most := math.Inf(1), math.Inf(-1)
	for _, o := range r.Outcomes {
		p.Add(chart.Scatter, "held-out rows", o.Predicted, o.Observed-(1-slope)*o.Predicted)
		least, most = min(least, o.Predicted), max(most, o.Predicted)
	}
	p.Add(chart.Line, "perfect", least, slope*least)
	p.Add(chart.Line, "perfect", most, slope*most)
	return p
}
