package data

import (
	"slices"
	"strings"
)

// A shape is what a sample shows of the rows of a table.
type shape struct {
	width   int
	numeric []bool // by column, in most rows
}

// likelyRows leaves out the records that look like remarks whatever the columns hold.
func likelyRows(records []record) []record {
	rows := slices.DeleteFunc(slices.Clone(records), func(r record) bool {
		text := strings.TrimPrefix(r.cells[0], "#")
		return r.hashed && (text == "" || text[0] == ' ' || isNumber(text) || !r.hasNumber())
	})
	if !slices.ContainsFunc(rows, record.hasNumber) && slices.ContainsFunc(records, record.hasNumber) {
		return records // Every row starts with #, as colours do.
	}
	return rows
}

// withNumbers returns the records that have a number, or all of them if none has.
func withNumbers(records []record) []record {
	if !slices.ContainsFunc(records, record.hasNumber) {
		return records
	}
	return slices.DeleteFunc(slices.Clone(records), func(r record) bool { return !r.hasNumber() })
}

// commonestWidth takes the first of several that are as common.
func commonestWidth(records []record) (width int) {
	records = withNumbers(records)
	counts := map[int]int{}
	for _, r := range records {
		counts[len(r.cells)]++
	}
	for _, r := range records {
		if counts[len(r.cells)] > counts[width] {
			width = len(r.cells)
		}
	}
	return width
}

// shapeOf finds the width, less any delimiters that end every row, and the columns of numbers.
func shapeOf(records []record, o Options) shape {
	rows := likelyRows(records)
	if len(rows) == 0 {
		rows = records
	}
	raw := commonestWidth(rows)
	if !o.onlyLabels {
		rows = withNumbers(rows)
	}
	var s shape
	rows = slices.DeleteFunc(slices.Clone(rows), func(r record) bool { return len(r.cells) != raw })
	for _, r := range rows {
		s.width = max(s.width, len(r.used()))
	}
	s.numeric = make([]bool, s.width)
	later := rows[max(len(rows)-20, len(rows)/2):] // No header is among these.
	for c := range s.numeric {
		moreNumbers := 0 // than words
		for _, r := range later {
			switch cell := r.cells[c]; {
			case IsGap(cell) || isInfinite(cell):
			case isNumber(cell):
				moreNumbers++
			default:
				moreNumbers--
			}
		}
		s.numeric[c] = moreNumbers > 0
	}
	return s
}

// tally returns the numbers that a record has in the columns of numbers, and counts its words there.
func (s shape) tally(cells []string) (numbers []string, words int) {
	for c, cell := range cells[:min(len(cells), len(s.numeric))] {
		switch {
		case !s.numeric[c]:
		case isNumber(cell):
			numbers = append(numbers, cell)
		case !IsGap(cell):
			words++
		}
	}
	return numbers, words
}

// isRow reports whether a record is a sound row: it has every column, and no word where numbers belong.
func (s shape) isRow(r record) bool {
	numbers, words := s.tally(r.cells)
	return len(r.cells) >= s.width && len(r.used()) <= s.width && len(numbers) > 0 && words == 0 && !s.isRemark(r)
}

// isRemark tells a remark from a row whose first cell starts with #, such as a hashtag or Excel's #N/A.
func (s shape) isRemark(r record) bool {
	if !r.hashed || IsGap(r.cells[0]) {
		return false
	}
	if s.numeric[0] {
		return true
	}
	numbers, words := s.tally(r.cells)
	switch spaced := r.cells[0] == "#" || strings.HasPrefix(r.cells[0], "# "); {
	case s.width == 1:
		return spaced
	case spaced:
		return len(r.cells) != s.width || len(numbers) == 0 || words > 0
	}
	return len(numbers) == 0
}
