package train

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// heading starts a spec that may be replaced.
const heading = "# Written by sketchgen train."

// head returns the comment at the top of the spec. It has nothing that differs between two runs on the same rows, so a diff shows only what has changed.
func (r *Result) head() string {
	lines := []string{fmt.Sprintf("rows:      %d, with the digest %s", r.Rows, r.digest), "label:     " + r.describeLabel()}
	if w := r.model.Weights; w.SampleWeight != "" || w.Balance != nil {
		weights := map[bool]string{true: "-sample-weight " + quote.Short(w.SampleWeight, 40)}[w.SampleWeight != ""]
		lines = append(lines, "weights:   "+strings.TrimSpace(weights+map[bool]string{true: " -balance"}[w.Balance != nil]))
	}
	for _, c := range r.LeftOut[:min(len(r.LeftOut), 8)] {
		lines = append(lines, fmt.Sprintf("left out:  %s (%s)", quote.Short(c.Name, 40), c.Why))
	}
	lines = append(lines, fmt.Sprintf("held out:  %d rows, %s", r.HeldOut, r.HeldOutBy))
	measure, constant := "rmse:     ", "the mean"
	if r.Classes != nil {
		measure, constant = "accuracy: ", "the commonest class"
	}
	lines = append(lines, fmt.Sprintf("%s %.4g ± %.2g; a linear model gets %.4g, and %s %.4g", measure, r.Score, r.StandardError, r.Linear, constant, r.Constant))
	if r.LogLoss != nil {
		lines = append(lines, fmt.Sprintf("log loss:  %.4g", *r.LogLoss))
	}
	if r.AUC != nil {
		lines = append(lines, fmt.Sprintf("AUC:       %.4g", *r.AUC))
	}
	for _, caveat := range r.caveats {
		lines = append(lines, "warning:   "+strings.Join(describe.Wrap(quote.ForTerminal(caveat), 100), "\n#              "))
	}
	return heading + " After you change a number, run sketchgen fit again.\n# This is what train saw, and fit does not change it:\n#   " + strings.Join(lines, "\n#   ") + "\n"
}

func (r *Result) describeLabel() string {
	const most = 10
	text := quote.List(r.Labels[:min(len(r.Labels), most)], 40, ", ")
	if text != "" {
		text += ", "
	}
	if r.Classes == nil {
		return text + "a regression"
	}
	var classes []string
	for i, class := range r.Classes[:min(len(r.Classes), most)] {
		classes = append(classes, fmt.Sprintf("%s: %d", quote.Short(class, 40), r.ClassRows[i]))
	}
	if len(r.Classes) > most {
		classes = append(classes, fmt.Sprintf("and %d more", len(r.Classes)-most))
	}
	return text + "with the classes " + strings.Join(classes, ", ")
}
