package dataset

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file finds the classes that are mistakes, or may be.

// A census sorts classes by what their names are.
type census struct {
	numbers, words, gaps []*class
}

func (l *Labeller) census() (c census) {
	for _, class := range l.classes {
		switch {
		case isNumber(class.name):
			c.numbers = append(c.numbers, class)
		case spelling.IsGap(class.name):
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
func (l *Labeller) check() error {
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
func (l *Labeller) looksMeasured() bool {
	const fewest = 20
	if 2*len(l.classes) <= l.rows {
		return false
	}
	return l.rows >= fewest || len(l.classes) > 3 && !slices.ContainsFunc(l.classes, func(c *class) bool { return !withUnit.MatchString(c.name) })
}

// mostNamed is how many classes a warning names.
const mostNamed = 5

// Warnings names the classes that may be mistakes.
func (l *Labeller) Warnings() (warnings []string) {
	warn := func(format string, args ...any) {
		warnings = append(warnings, l.source+": "+fmt.Sprintf(format, args...))
	}
	if l.untimed != "" {
		warn("%s", l.untimed)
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
		first := folded[spelling.Fold(c.name)]
		if first == nil {
			folded[spelling.Fold(c.name)] = c
		} else if len(warnings) <= mostNamed {
			warn("the classes %s (row %d) and %s (row %d) differ only in case, spacing or Unicode form: spell them alike if they are one.",
				tellApart(first.name, c.name), first.line, tellApart(c.name, first.name), c.line)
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

// tellApart shows a name so that it can be told from another that may look the same.
func tellApart(name, other string) string {
	if strings.EqualFold(name, other) {
		return fmt.Sprintf("%.40q", name)
	}
	return fmt.Sprintf("%+.40q", name)
}
