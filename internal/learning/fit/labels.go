package fit

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// Labels turns those of a training file into classes or targets, and refuses
// those that would make a wrong model.
type Labels struct {
	Task Task // once labels have been read

	source    string
	name      string // of their column
	sparse    bool
	coded     bool // -categories names the column
	key       func(label string) string
	told      bool // the user gave the task
	rows      int
	largest   float64  // magnitude of a target
	classes   []*class // in the order of the file
	byKey     map[string]*class
	respelled []string // a few values that were written in two ways

	// These are the labels that [Labels.Add] has kept.
	texts []string
	more  [][]string
	lines []int
}

// A class is named as its first row spells it.
type class struct {
	name       string
	line, rows int
}

// NewLabels returns those of a file, with none read yet.
func NewLabels(r *data.Reader, task Task) *Labels {
	l := &Labels{source: r.Name, name: strings.Join(r.LabelNames, ","), sparse: r.Sparse, Task: task, key: classKey, byKey: map[string]*class{}}
	if r.CodedLabel {
		l.Task, l.coded, l.key = cmp.Or(task, Classify), true, codeKey
	}
	l.told = l.Task != ""
	return l
}

// classKey is the same for labels of one class: equal numbers however they are written, or true in any case.
// A word that may be a gap stays as it is, as NA may be a class.
func classKey(label string) string { return cmp.Or(prepare.Meaning(label), label) }

// codeKey is [classKey] for labels that -categories names, among which 345.1 and 345.10 are two.
func codeKey(label string) string { return cmp.Or(prepare.Code(label), label) }

func isNumber(label string) bool {
	_, ok := data.Number(label)
	return ok
}

// read returns the class of each row, or else its targets. A row has one of the texts, and perhaps more.
func (l *Labels) read(texts []string, more [][]string, lines []int) (classes []string, targets []float64, err error) {
	if i := slices.IndexFunc(texts, data.IsLabelList); l.sparse && i >= 0 {
		return nil, nil, fmt.Errorf("%s: row %d: it has the labels %.40q, so the file is multilabel, but fit takes one label a row: "+
			"fit a model for each label, with -labels", l.source, lines[i], texts[i])
	}
	if several := len(more[0]) > 0; several && l.Task == Classify {
		return nil, nil, fmt.Errorf("%s: it has %d labels for each row, but a classifier takes one: fit a model for each", l.source, 1+len(more[0]))
	} else if several {
		l.Task = Regress
	}
	if l.coded && l.Task == Regress {
		return nil, nil, fmt.Errorf("%s: -categories names the label, but a regression needs numbers: leave it out of the list", l.source)
	}
	if l.Task == "" {
		l.Task, err = l.taskOf(texts, lines)
		if err != nil {
			return nil, nil, err
		}
	}
	l.rows += len(texts)
	if l.Task == Regress {
		targets, err = targetsOf(l.source, texts, more, lines)
		l.largest = max(l.largest, floats.Norm(targets, math.Inf(1)))
		return nil, targets, err
	}
	for i, text := range texts {
		classes = append(classes, l.count(text, lines[i]))
	}
	return classes, nil, nil
}

// count adds a row to the class of a label, and returns the class's name.
func (l *Labels) count(label string, line int) string {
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

// taskOf tells the task from the first labels of a file.
func (l *Labels) taskOf(texts []string, lines []int) (Task, error) {
	numbers, words, fractions := 0, 0, false
	for _, text := range texts {
		v, ok := data.Number(text)
		switch {
		case ok:
			numbers, fractions = numbers+1, fractions || v != math.Round(v)
		case !data.IsGap(text):
			words++
		}
	}
	amount := slices.IndexFunc(texts, func(text string) bool { return data.Unit(text) != "" })
	switch {
	case amount >= 0:
		return "", notNumber(l.source, lines[amount], texts[amount])
	case fractions && numbers >= words:
		return Regress, nil
	case words > numbers || numbers == 0:
		return Classify, nil
	}
	if _, err := targetsOf(l.source, texts, nil, lines); err != nil {
		return "", err
	}
	return "", fmt.Errorf("%s: its labels, such as %s, are whole numbers, so it is ambiguous whether they are classes: "+
		"give -task classify or -task regress", l.source, texts[0])
}

// largestTarget leaves room to add up the squares of many rows.
const largestTarget = 1e140

func targetsOf(source string, texts []string, more [][]string, lines []int) (targets []float64, err error) {
	for i := range texts {
		row := texts[i : i+1 : i+1]
		if more != nil {
			row = append(row, more[i]...)
		}
		for _, text := range row {
			v, ok := data.Number(text)
			if !ok {
				return nil, notNumber(source, lines[i], text)
			}
			if math.Abs(v) > largestTarget {
				return nil, fmt.Errorf("%s: row %d: the label %.40s is too large, as its square is beyond float64: mend the cell, or scale the labels down", source, lines[i], text)
			}
			targets = append(targets, v)
		}
	}
	return targets, nil
}

// notNumber is the error for a label that stands where a number should.
func notNumber(source string, line int, label string) error {
	why := fmt.Sprintf("the label %.40q is not a finite number, as the others are: mend it, or give -task classify", label)
	switch {
	case data.IsGap(label):
		why = fmt.Sprintf("it has no target, as its label is %q: fill it in, or drop the row", label)
	case data.Unit(label) != "":
		why = fmt.Sprintf("the label %.40q is not a number, as it has %q in it: save plain numbers, or give -task classify", label, data.Unit(label))
	}
	return fmt.Errorf("%s: row %d: %s", source, line, why)
}

// A census sorts classes by what their names are.
type census struct {
	numbers, words, gaps []*class
}

func (l *Labels) census() (c census) {
	for _, class := range l.classes {
		switch {
		case isNumber(class.name):
			c.numbers = append(c.numbers, class)
		case data.IsGap(class.name):
			c.gaps = append(c.gaps, class)
		default:
			c.words = append(c.words, class)
		}
	}
	return c
}

func rowsOf(classes []*class) (rows int) {
	for _, c := range classes {
		rows += c.rows
	}
	return rows
}

// check refuses classes that are gaps, slips or measurements, once all are known.
func (l *Labels) check() error {
	c := l.census()
	numeric := rowsOf(c.numbers) > rowsOf(c.words)
	switch {
	case l.coded:
	case numeric && len(c.gaps) > 0:
		return notNumber(l.source, c.gaps[0].line, c.gaps[0].name)
	case numeric && len(c.words) > 0 && !l.told:
		return notNumber(l.source, c.words[0].line, c.words[0].name)
	case numeric && len(c.words) > 0 && rowsOf(c.words) == len(c.words): // With -task classify, a word that comes again is a class.
		return fmt.Errorf("%s: row %d: the label %.40q is a stray word among numbers: mend it, or drop the row", l.source, c.words[0].line, c.words[0].name)
	case !l.told && l.looksMeasured():
		return fmt.Errorf("%s: its labels, such as %.40q, are %d different texts in %d rows, so they look like measurements or names: "+
			"check -label and save plain numbers, or give -task classify", l.source, l.classes[0].name, len(l.classes), l.rows)
	}
	return nil
}

// withUnit matches a number with a unit, such as 1.5 kg.
var withUnit = regexp.MustCompile(`^\D{0,4}\d[\d.,]*\D{0,8}$`)

// looksMeasured reports whether most rows have a class of their own. Few rows show that only with units.
func (l *Labels) looksMeasured() bool {
	const fewest = 20
	if 2*len(l.classes) <= l.rows {
		return false
	}
	return l.rows >= fewest || len(l.classes) > 3 && !slices.ContainsFunc(l.classes, func(c *class) bool { return !withUnit.MatchString(c.name) })
}

// mostNamed is how many classes a warning names.
const mostNamed = 5

// Warnings names the classes that may be mistakes.
func (l *Labels) Warnings() (warnings []string) {
	warn := func(format string, args ...any) {
		warnings = append(warnings, l.source+": "+fmt.Sprintf(format, args...))
	}
	if l.respelled != nil {
		wayOut := "name the label with -categories"
		if l.coded {
			wayOut = "put a letter before each"
		}
		warn("equal values are one class, so it counts %s: if they are codes that differ, %s.", strings.Join(l.respelled, ", and "), wayOut)
	}
	folded := map[string]*class{}
	for _, c := range l.classes {
		first := folded[data.Fold(c.name)]
		if first == nil {
			folded[data.Fold(c.name)] = c
		} else if len(warnings) <= mostNamed {
			warn("the classes %s (row %d) and %s (row %d) differ only in case, spacing or Unicode form: spell them alike if they are one.",
				quote(first.name, c.name), first.line, quote(c.name, first.name), c.line)
		}
	}
	c := l.census()
	for _, gap := range c.gaps {
		warn("the class %q (row %d) looks like a gap: drop its rows if it is one.", gap.name, gap.line)
	}
	if len(c.words) > 0 && rowsOf(c.numbers) > rowsOf(c.words) && !l.coded {
		warn("the class %.40q (row %d) is a word among numbers: mend it if it is a slip.", c.words[0].name, c.words[0].line)
	}
	if l.told && l.looksMeasured() {
		warn("it has %d classes in %d rows: if the labels are measurements, use -task regress.", len(l.classes), l.rows)
	}
	return warnings
}

// quote shows a name so that it can be told from another that may look the same.
func quote(name, other string) string {
	if strings.EqualFold(name, other) {
		return fmt.Sprintf("%.40q", name)
	}
	return fmt.Sprintf("%+.40q", name)
}
