package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Task is what the labels are. The empty one leaves that to be told from them.
type Task string

// The tasks.
const (
	Classify Task = "classify"
	Regress  Task = "regress"
)

// Task returns what the labels are.
func (l Labels) Task() Task {
	if l.Classes != nil {
		return Classify
	}
	return Regress
}

// TaskFor returns the task that was asked for, or else the only one that a loss suits, or else "".
func TaskFor(asked Task, l loss.Loss) (Task, error) {
	switch {
	case asked != "" && asked != Classify && asked != Regress:
		return "", fmt.Errorf("the task %.40q is unknown: give -task classify or -task regress", asked)
	case asked == Regress && !l.Suits(false):
		return "", fmt.Errorf("the %s loss is for classes: leave it out, or give -task classify", l.Name())
	case asked == Classify && !l.Suits(true):
		return "", fmt.Errorf("the %s loss is for numbers: leave it out, or give -task regress", l.Name())
	case !l.Suits(false):
		return Classify, nil
	case !l.Suits(true):
		return Regress, nil
	}
	return asked, nil
}

// A Policy is what is known of the labels before they are read.
type Policy struct {
	Task Task // from [TaskFor]
	Loss loss.Loss
	// Balance gives each class the same weight in all.
	Balance bool
	// Columns are the entries that make the inputs, if there are any.
	Columns []prepare.Column
	// Last is the model that the spec has had so far, if any. It settles what whole numbers are.
	Last *modelfile.About
	// Note is told what was guessed.
	Note func(line string)
}

// A Labeller turns the labels of a training file into classes or values, and refuses any that would make a wrong model.
type Labeller struct {
	Policy

	source    string
	name      string // of their column
	sparse    bool
	coded     bool // -categories names the column
	key       func(label string) string
	told      bool     // the user gave the task
	classes   []*class // in the order of the file
	byKey     map[string]*class
	respelled []string // a few values that were written in two ways

	rows     int
	texts    []string // of one row after another, until they are read
	numerals []string // the same, with each amount as a plain number
	lines    []int

	file      data.Contents
	standings []data.Standing // of each row, if the file has such columns
	factors   []float64       // that balance the classes
	untimed   string          // a warning, or ""
}

// A class is named as its first row spells it.
type class struct {
	name       string
	line, rows int
}

// NewLabeller refuses a file that has no labels.
func NewLabeller(r *data.Reader, p Policy) (*Labeller, error) {
	l := &Labeller{Policy: p, source: r.Name, name: strings.Join(r.LabelNames, ","), sparse: r.Sparse, key: ClassKey, byKey: map[string]*class{}, file: r.Contents}
	if r.CodedLabel {
		l.Task, l.coded, l.key = cmp.Or(p.Task, Classify), true, codeKey
	}
	l.told = l.Task != ""
	return l, CheckLabelled(r)
}

// CheckLabelled refuses a training file that has no labels.
func CheckLabelled(r *data.Reader) error {
	if !r.Labelled {
		return fmt.Errorf("%s: it has no labels: name their column with -label, or their file with -labels", r.Name)
	}
	return nil
}

// Add keeps the labels of a row.
func (l *Labeller) Add(row data.Row) {
	l.rows, l.lines = l.rows+1, append(l.lines, row.Line)
	l.texts = append(l.texts, strings.Clone(row.Label)) // It may be part of a long line.
	for _, text := range row.More {
		l.texts = append(l.texts, strings.Clone(text))
	}
	for _, numeral := range row.Numerals() {
		if text := l.texts[len(l.numerals)]; text == numeral {
			numeral = text // which is a copy already
		}
		l.numerals = append(l.numerals, numeral)
	}
	if l.file.GroupName+l.file.OrderName+l.file.WeightName != "" {
		l.standings = append(l.standings, row.Standing)
	}
}

// ClassKey is the same for labels of one class: equal numbers however they are written, or true in any case.
// A word that may be a gap stays as it is, as NA may be a class.
func ClassKey(label string) string { return cmp.Or(spelling.Meaning(label), label) }

// codeKey is [ClassKey] for labels that -categories names, among which 345.1 and 345.10 are two.
func codeKey(label string) string { return cmp.Or(spelling.Code(label), label) }

func isNumber(label string) bool {
	_, ok := data.Number(label)
	return ok
}

// Read returns the labels that were added. It looks at the inputs of their rows, to tell counts from classes and to find copies.
func (l *Labeller) Read(inputs Rows) (labels Labels, err error) {
	width := len(l.texts) / l.rows
	list := slices.IndexFunc(l.texts, data.IsLabelList)
	switch {
	case l.sparse && list >= 0:
		err = fmt.Errorf("%s: row %d: it has the labels %.40q, so the file is multilabel, but a model takes one label a row: "+
			"fit a model for each label, with -labels", l.source, l.lines[list/width], l.texts[list])
	case width > 1 && l.Task == Classify:
		err = fmt.Errorf("%s: it has %d labels for each row, but a classifier takes one: fit a model for each", l.source, width)
	case l.coded && l.Task == Regress:
		err = fmt.Errorf("%s: -categories names the label, but a regression needs numbers: leave it out of the list", l.source)
	case width > 1:
		l.Task = Regress
	case l.Task == "":
		l.Task = l.guess(inputs)
	}
	switch {
	case err != nil:
	case l.Task == Regress:
		labels, err = l.readValues(width)
	default:
		labels, err = l.readClasses()
	}
	if err == nil {
		err = l.readStanding(&labels, inputs)
	}
	l.texts, l.numerals, l.lines, l.standings = nil, nil, nil, nil
	return labels, err
}

func (l *Labeller) readValues(width int) (labels Labels, err error) {
	labels.Values = linalg.NewVectors(width, l.rows)
	var values []float64
	for i, line := range l.lines {
		texts := l.numerals[i*width:][:width]
		values, err = appendValues(values[:0], l.source, line, texts)
		if err = cmp.Or(err, checkValues(l.source, line, values, texts, l.Loss)); err != nil {
			return labels, err
		}
		for t, v := range values {
			labels.Values[t][i] = v
		}
	}
	return labels, l.checkUnits()
}

func (l *Labeller) readClasses() (labels Labels, err error) {
	for i, text := range l.texts {
		l.texts[i] = l.count(text, l.lines[i])
	}
	if err := l.check(); err != nil {
		return labels, err
	}
	for _, c := range l.classes {
		labels.Classes = append(labels.Classes, c.name)
	}
	if labels.Classes, err = modelfile.SortClasses(labels.Classes); err != nil {
		return labels, fmt.Errorf("%s: %w", l.source, err)
	}
	places := map[string]int{}
	for class, name := range labels.Classes {
		places[name] = class
	}
	for _, name := range l.texts {
		labels.Class = append(labels.Class, places[name])
	}
	return labels, nil
}

// count adds a row to the class of a label, and returns the class's name.
func (l *Labeller) count(label string, line int) string {
	key := l.key(label)
	c := l.byKey[key]
	if c == nil {
		c = &class{name: label, line: line}
		l.byKey[key], l.classes = c, append(l.classes, c)
	}
	c.rows++
	if label != c.name && len(l.respelled) < mostNamed {
		if both := label + " with " + c.name; !slices.Contains(l.respelled, both) {
			l.respelled = append(l.respelled, both)
		}
	}
	return c.name
}

// appendValues reads the labels of a row as numbers.
func appendValues(values []float64, source string, line int, texts []string) ([]float64, error) {
	for _, text := range texts {
		v, ok := data.Number(text)
		if !ok {
			return nil, notNumber(source, line, text)
		}
		values = append(values, v)
	}
	return values, nil
}

// checkValues refuses the labels of a row if they cannot be fitted.
func checkValues(source string, line int, values []float64, texts []string, l loss.Loss) error {
	const largest = 1e140 // which leaves room to add up the squares of many rows
	for i, v := range values {
		if math.Abs(v) > largest {
			return fmt.Errorf("%s: row %d: the label %.40s is too large, as its square is beyond float64: mend the cell, or scale the labels down", source, line, texts[i])
		}
		if err := l.Check(v); err != nil {
			return fmt.Errorf("%s: row %d: %w", source, line, err)
		}
	}
	return nil
}

// notNumber is the error for a label that stands where a number should.
func notNumber(source string, line int, label string) error {
	why := fmt.Sprintf("the label %.40q is not a finite number, as the others are: mend it, or give -task classify", label)
	switch {
	case spelling.IsGap(label):
		why = fmt.Sprintf("it has no target, as its label is %q: fill it in, or drop the row", label)
	case isUnread(label):
		why = fmt.Sprintf("the decimal mark of the label %.40q is ambiguous, or unlike the rest of the file: mend it, or give -decimal point or -decimal comma", label)
	}
	return fmt.Errorf("%s: row %d: %s", source, line, why)
}
