package data

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// LabelColumn is the name of the labels in the files that apply writes.
const LabelColumn = "label"

// Number reads a label as a finite number.
func Number(label string) (float64, bool) {
	v, ok := parsePlain(label)
	return v, ok && v-v == 0
}

// IsLabelList reports whether a label is a set of numbers, as multilabel LIBSVM files have.
func IsLabelList(label string) bool {
	return label == "" || strings.Contains(label, ",") && !slices.ContainsFunc(strings.Split(label, ","), func(item string) bool {
		_, ok := Number(item)
		return !ok
	})
}

// readLabels sets those of a row, from a function that reads one column.
func (l layout) readLabels(row *Row, read func(column int) (string, error)) (err error) {
	if l.label >= 0 {
		row.Label, err = read(l.label)
	}
	if len(l.more) > 0 {
		row.More = make([]string, len(l.more))
	}
	for i := 0; i < len(l.more) && err == nil; i++ {
		row.More[i], err = read(l.more[i])
	}
	return err
}

// checkLabel refuses a text that cannot be a label. Where a label may be missing, such a one becomes "".
func (o Options) checkLabel(text string, amongNumbers bool, line, column int) (string, error) {
	if o.Use != Converting && isMissing(text, amongNumbers) {
		return "", nil
	}
	if why := badLabel(text, amongNumbers); why != "" {
		return "", cellError(line, column+1, "%s", why)
	}
	return text, nil
}

// badLabel says why a text cannot be a label, or returns "". Among words, nan and infinity are words too.
func badLabel(text string, amongNumbers bool) string {
	switch v, number := parsePlain(text); {
	case text == "":
		return "the label is missing: fill it in, or drop the row"
	case amongNumbers && number && !(math.Abs(v) <= math.MaxFloat64):
		return fmt.Sprintf("the label %s is not a finite number: fill it in, or drop the row", text)
	case !utf8.ValidString(text):
		return fmt.Sprintf("the label %q is not UTF-8, so its code page is ambiguous: name it, as with -encoding windows-1252", text)
	}
	return ""
}

// startsFormula reports whether a spreadsheet would run a text, once its apostrophes are off.
func startsFormula(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, "' "), "=+-@\t\r") == 0
}

// NeedsGuard reports whether [Cell] puts an apostrophe before a label.
func NeedsGuard(label string) bool {
	_, number := parsePlain(label)
	return !number && startsFormula(label)
}

// GuardNote tells the user of that apostrophe.
func GuardNote(label string) string {
	return fmt.Sprintf("%.40q is written as %.41q, so that a spreadsheet does not run it as a formula: for a program, give -exact", label, "'"+label)
}

// Cell returns a label as a cell of a CSV file. Unless it must be exact, an apostrophe keeps
// a spreadsheet from running it as a formula, and the reader takes that off again.
func Cell(label string, exact bool) string {
	if !exact && NeedsGuard(label) {
		label = "'" + label
	}
	if label == "" || strings.ContainsAny(label, "\",;|#\t\r\n ") {
		return `"` + strings.ReplaceAll(label, `"`, `""`) + `"`
	}
	return label
}

// unguard undoes the apostrophe of [Cell]. Unless the file is sure to be apply's, '-1' is
// more likely a label in single quotes, and stays whole.
func unguard(cell string, sure bool) string {
	rest, ok := strings.CutPrefix(cell, "'")
	if !ok || !startsFormula(rest) || !sure && rest[0] != '\'' && strings.HasSuffix(rest, "'") {
		return cell
	}
	return rest
}
