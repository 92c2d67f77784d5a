package data

import (
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file tells the rows of a table from the other lines among them.

// nextRecord sets t.record to the next one that is a row.
func (t *table) nextRecord() error {
	for r := &t.record; ; {
		err := t.split(t.lines, r)
		if t.quoteUnseen && usesQuotes(*r) && !r.hashed {
			err = t.settleQuote()
		}
		if err == nil && r.span > 1 && t.options.Quote == "" {
			err = t.checkSpan()
		}
		if err != nil {
			return err
		}
		t.lines.drop(r.span)
		t.joinWord(r)
		switch empty := r.filled() == 0; {
		case empty && t.keepsEmptyRow(*r):
			return nil
		case empty && len(r.cells) > 1:
			t.skips.add(skipEmpty, r.line)
		case empty && len(r.quoted) == 0:
			t.skips.add(skipBlank, r.line)
		case t.isRemark(*r) && !t.isLabelledWithHash(*r) && !hasVector(*r, t.lengths):
			t.skips.add(skipRemark, r.line)
		case !t.again.isHeader(*r):
			if r.hashed && t.numeric[0] && !spelling.IsGap(r.cells[0]) {
				t.hashed.add(r.line)
			}
			t.skips.sawRow()
			return nil
		case t.again.isInOrder(*r):
			t.skips.add(skipHeader, r.line)
		default:
			return cellError(r.line, 1, "the header comes again with its columns in another order, as when files are joined: put them in one order")
		}
	}
}

// keepsEmptyRow reports whether a record with nothing in it is a row of gaps, whose result must keep its
// place. In a file of one column, such a row is a blank line.
func (t *table) keepsEmptyRow(r record) bool {
	predicting := t.options.Use == Predicting
	switch {
	case len(r.cells) < t.width || t.options.onlyLabels:
		return false
	case t.options.takesTables():
		return t.label < 0 || predicting
	}
	return predicting && !t.atEnd() // It will be refused, since to skip it would shift the later predictions.
}

// isLabelledWithHash reports whether a record is a whole row with a label such as #3.
func (t *table) isLabelledWithHash(r record) bool {
	return t.label == 0 && t.width > 1 && len(r.cells) == t.width && r.hasNumber() && r.cells[0] != "#" && r.cells[0][1] != ' '
}

// joinWord makes one cell of a word that has spaces in it, as some files of word vectors have. The numbers at the end are the vector.
func (t *table) joinWord(r *record) {
	pieces := len(r.cells) - t.width + 1
	if pieces < 2 || t.delimiter != ' ' || t.names != nil || t.width < 3 || t.source(0) == 0 || t.numeric[0] || slices.Contains(t.numeric[1:], false) {
		return
	}
	// In "route 66 0.1 0.2" the 66 is part of the word, but a row with one fraction too many is damaged.
	last, vector := r.cells[pieces-1], r.cells[pieces:]
	if isNumber(last) && (!isWhole(last) || slices.ContainsFunc(vector, isWhole)) {
		return
	}
	r.cells = slices.Replace(r.cells, 0, pieces, strings.Join(r.cells[:pieces], " "))
}

// isWhole reports whether a cell is digits alone, after any minus.
func isWhole(cell string) bool {
	digits := strings.TrimPrefix(cell, "-")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

// A repeatedHeader recognises the header where it comes again, as it does in files that were joined.
// The zero value recognises none.
type repeatedHeader struct {
	cells []string
	names map[string]bool // in lower case
}

// newRepeatedHeader needs a name that is a word and no value of its column. Otherwise a row could look the same as the header.
func newRepeatedHeader(header record, rows []record, s shape) repeatedHeader {
	h := repeatedHeader{header.used(), map[string]bool{}}
	for _, name := range h.cells {
		h.names[strings.ToLower(name)] = true
	}
	for c, name := range h.cells[:min(len(h.cells), s.width)] {
		isValue := func(r record) bool { return c < len(r.cells) && strings.EqualFold(r.cells[c], name) && !h.isInOrder(r) }
		if !isNumber(name) && !spelling.IsGap(name) && (s.numeric[c] || len(h.cells) > 1 && !slices.ContainsFunc(rows, isValue)) {
			return h
		}
	}
	return repeatedHeader{}
}

// isHeader reports whether a record has the names, in any order.
func (h repeatedHeader) isHeader(r record) bool {
	cells := r.used()
	if h.cells == nil || len(cells) != len(h.cells) || !h.names[strings.ToLower(cells[len(cells)-1])] {
		return false
	}
	sorted := func(cells []string) []string {
		return slices.Sorted(strings.SplitSeq(strings.ToLower(strings.Join(cells, "\x00")), "\x00"))
	}
	return slices.Equal(sorted(cells), sorted(h.cells))
}

func (h repeatedHeader) isInOrder(r record) bool {
	return slices.EqualFunc(r.used(), h.cells, strings.EqualFold)
}
