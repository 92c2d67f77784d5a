package dataset

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file has what amounts, such as $5 or 12 kg, add to the labels. As classes they keep their units, and as values they lose them.

// areAmountClasses reports whether labels with amounts among them are classes, whatever their numbers are: because the
// last model had those classes, or because they are few and have words or several units, as 6 months, 1 year and never do.
func (l *Labeller) areAmountClasses(words int) bool {
	const mostClasses = 32
	if l.Last != nil && l.Last.Classes != nil && l.areMostlyOf(l.Last.Classes) {
		return true
	}
	distinct := map[string]bool{}
	for _, text := range l.texts {
		distinct[text] = true
	}
	if len(distinct) > mostClasses || 3*len(distinct) > l.rows || words == 0 && !l.mixesUnits() {
		return false
	}
	l.Note(fmt.Sprintf("%s: its labels are %d different texts, not all numbers of one unit, and are taken for classes", l.source, len(distinct)))
	return true
}

func (l *Labeller) mixesUnits() bool {
	return len(l.file.LabelsSeen) > 0 && l.file.LabelsSeen[0].Mixed()
}

// checkUnits refuses the labels of a regression if a column has several units, and otherwise says how its amounts were read.
func (l *Labeller) checkUnits() error {
	for k := range l.file.LabelsSeen {
		u, name := &l.file.LabelsSeen[k], "its labels"
		if len(l.file.LabelNames) > 1 {
			name = fmt.Sprintf("the labels of %.40q", l.file.LabelNames[k])
		}
		if u.Mixed() {
			return fmt.Errorf("%s: row %d: the label %.40q %s: convert the labels to one unit, or give -task classify", l.source, u.Other.Line, u.Other.Text, u.Mixture())
		}
		if u.Amounts {
			l.Note(fmt.Sprintf("%s: %s are taken for %s; predictions are plain numbers on that scale", l.source, name, u.Reading()))
		}
	}
	return nil
}

// isUnread reports whether a label that is no number is an amount, whose decimal mark must then be at fault.
func isUnread(label string) bool {
	a, ok := spelling.ReadAmount(label)
	return ok && !a.MayBeCode()
}
