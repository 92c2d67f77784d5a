package main

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/chart"
)

// A report is the table of an experiment, with the header first, and its figure if it has one.
type report struct {
	lines  [][]string
	figure chart.Figure
}

func table(header ...string) report { return report{lines: [][]string{header}} }

// row starts a line.
func (r *report) row(format string, args ...any) {
	r.lines = append(r.lines, nil)
	r.cell(format, args...)
}

// cell adds to the last line.
func (r *report) cell(format string, args ...any) {
	last := &r.lines[len(r.lines)-1]
	*last = append(*last, fmt.Sprintf(format, args...))
}

func (r *report) markdown() string {
	lines := each(r.lines, func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" })
	return lines[0] + "| --- |" + strings.Repeat(" ---: |", len(r.lines[0])-1) + "\n" + strings.Join(lines[1:], "")
}

// spread gives the mean of some values and their standard deviation.
func spread(values []float64) string {
	return fmt.Sprintf("%.3f ± %.3f", mean(values), stat.StdDev(values, nil))
}

// replaceTable puts a table under the comment that names it, in place of the table that is there.
func replaceTable(page, name, table string) (string, error) {
	mark := "<!-- " + name + " -->\n"
	before, after, found := strings.Cut(page, mark)
	if !found {
		return "", fmt.Errorf("the page has no place for the table %s: add the line %s", name, strings.TrimSpace(mark))
	}
	for strings.HasPrefix(after, "|") {
		_, after, _ = strings.Cut(after, "\n")
	}
	return before + mark + table + after, nil
}
