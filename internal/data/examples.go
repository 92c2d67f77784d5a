package data

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A Use says what the rows of a file are read for. That decides what becomes of a row that is no example
// to learn from, because it has no label or holds the sums of other rows.
type Use int

// The uses.
const (
	Converting Use = iota // a missing label is an error
	Learning              // such a row is left out; this is also how a model is tested
	Predicting            // such a row stays, with an empty label, and no row is skipped for being empty
)

// nonExamples records those rows.
type nonExamples struct{ unlabelled, sums, weightless skipped }

// isExample reports whether a row is one, and otherwise records it.
func (r *Reader) isExample(row Row) bool {
	switch {
	case r.options.Use == Converting || !r.Labelled:
		return true
	case row.sums:
		r.others.sums.add(row.Line)
	case r.Sparse && r.labels == nil: // LIBSVM's empty label is a set.
		return true
	case row.Label == "" || slices.Contains(row.More, ""):
		r.others.unlabelled.add(row.Line)
	case row.weightless:
		r.others.weightless.add(row.Line)
	default:
		return true
	}
	return false
}

// Warnings names the rows so far that were no examples, or may be none.
func (r *Reader) Warnings() (warnings []string) {
	warn := func(format string, args ...any) {
		warnings = append(warnings, r.Name+": "+fmt.Sprintf(format, args...))
	}
	fate := "left out"
	if r.options.Use == Predicting {
		fate = "did not score"
	}
	if rows := r.others.unlabelled; rows.count > 0 {
		warn("%s the rows that have no label: %d, from row %s on.", fate, rows.count, rows.first[0])
	}
	if rows := r.others.weightless; rows.count > 0 {
		warn("%s the rows whose weight is 0: %d, from row %s on.", fate, rows.count, rows.first[0])
	}
	if o := r.options; o.Training != nil && o.Training.WeightName != "" && r.WeightName == "" {
		warn("it has no column %.40q, so its rows count alike, unlike the held-out ones: add the column to weigh them.", o.Training.WeightName)
	}
	if rows := r.others.sums; rows.count > 0 {
		warn("%s %s: the sums of the rows above.", fate, list("row", rows.first, rows.count))
	}
	if t, ok := r.format.(*table); ok && t.totals.firstIsTotal() {
		warn("row %d seems to hold the sums of the rows below it, which would mislead a model: remove it if so.", t.totals.firstLine)
	}
	if f, ok := r.format.(*frame); ok && f.absent != nil {
		warn("no row has the model's %s: those cells count as gaps.", list("key", quoted(f.absent), len(f.absent)))
	}
	return append(warnings, r.unitWarnings()...)
}

// isMissing reports whether a label is. Among words, NA may be North America, Nan a province and None a class.
func isMissing(label string, amongNumbers bool) bool {
	return slices.Contains([]string{"", "NaN", "nan", "NAN"}, label) || amongNumbers && spelling.IsGap(label)
}
