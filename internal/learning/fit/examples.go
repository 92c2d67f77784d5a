package fit

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
)

// Add keeps the labels of a row, for [Labels.Examples].
func (l *Labels) Add(row data.Row) {
	l.texts, l.more, l.lines = append(l.texts, row.Label), append(l.more, row.More), append(l.lines, row.Line)
}

// Examples joins the labels that were added with their rows, and returns the names of any classes.
func (l *Labels) Examples(rows solver.Rows) (e solver.Examples, classes []string, err error) {
	names, targets, err := l.read(l.texts, l.more, l.lines)
	if err == nil {
		err = l.check()
	}
	if err != nil {
		return e, nil, err
	}
	e.Rows, e.Values = rows, make(solver.Vectors, len(targets)/l.rows)
	for i, v := range targets {
		e.Values[i%len(e.Values)] = append(e.Values[i%len(e.Values)], v)
	}
	l.texts, l.more, l.lines = nil, nil, nil
	if l.Task == Regress {
		return e, nil, nil
	}

	for _, c := range l.classes {
		classes = append(classes, c.name)
	}
	if classes, err = modelfile.SortClasses(classes); err != nil {
		return e, nil, fmt.Errorf("%s: %w", l.source, err)
	}
	places := map[string]int{}
	for t, name := range classes {
		places[name] = t
	}
	for _, name := range names {
		e.Class = append(e.Class, places[name])
	}
	e.Classes = len(classes)
	return e, classes, nil
}

// Counts returns how many rows each class has.
func (l *Labels) Counts(classes []string) (counts []int) {
	for _, class := range classes {
		counts = append(counts, l.byKey[l.key(class)].rows)
	}
	return counts
}
