package data

import (
	"slices"
	"strings"
)

// A shape is what a sample shows of the rows of a table.
type shape struct {
	width   int
	numeric []bool // by column: most of its values are numbers
	worded  []bool // by column: some are words
	mixed   bool   // inputs may be texts and gaps, so that a row needs no number
	hashes  bool   // many rows start with #
	coded   bool   // rows may start with ids or codes, such as #1042, even if most start with a number
	// firstRowLine is where the heading has ended, or 0 while that is unknown.
	firstRowLine int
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
	s, raw := shape{mixed: o.takesTables()}, commonestWidth(rows)
	isOther := func(r record) bool { return len(r.cells) != raw }
	if s.mixed {
		unspaced := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return isOther(r) || r.hashed && isSpaced(r) })
		hashed := slices.DeleteFunc(slices.Clone(unspaced), func(r record) bool { return !r.hashed || IsGap(r.cells[0]) })
		s.hashes = len(hashed) >= 3 && 4*len(hashed) > len(unspaced)
		if s.hashes {
			rows = unspaced
		}
		s.coded = len(unspaced) > 1 && !areMeasurements(unspaced[1:])
	}
	const fewRows = 8 // Among so few, titles and names would outvote the numbers.
	if !o.onlyLabels && (!s.mixed || len(rows) < fewRows) {
		rows = withNumbers(rows)
	}
	rows = slices.DeleteFunc(slices.Clone(rows), isOther)
	for _, r := range rows {
		s.width = max(s.width, len(r.used()))
	}
	s.numeric, s.worded = make([]bool, s.width), make([]bool, s.width)
	late := max(len(rows)-20, len(rows)/2) // No header is among the rows from here on.
	for c := range s.numeric {
		numbers, words := countValues(rows[late:], c)
		if numbers+words == 0 && late > 1 {
			numbers, words = countValues(rows[1:late], c)
		}
		s.numeric[c], s.worded[c] = numbers > words && (c > 0 || !s.hashes), words > 0
	}
	return s
}

// areMeasurements reports whether some records start with numbers and no words, and some of the numbers have fractions.
func areMeasurements(records []record) bool {
	fractions := false
	for _, r := range records {
		switch first := r.cells[0]; {
		case r.hashed || IsGap(first):
		case isNumber(first):
			fractions = fractions || strings.ContainsAny(strings.TrimSuffix(first, ".0"), ".,")
		case r.hasNumber():
			return false
		}
	}
	return fractions
}

// countValues counts the finite numbers and the words of column c.
func countValues(rows []record, c int) (numbers, words int) {
	for _, r := range rows {
		switch cell := r.cells[c]; {
		case IsGap(cell) || isInfinite(cell):
		case isNumber(cell):
			numbers++
		default:
			words++
		}
	}
	return numbers, words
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

// isRemark tells a remark from a row whose first cell starts with #, such as an order's number, a colour or Excel's #N/A.
func (s shape) isRemark(r record) bool {
	if !r.hashed || IsGap(r.cells[0]) {
		return false
	}
	numbers, words := s.tally(r.cells)
	if s.numeric[0] {
		words-- // the first cell
	}
	whole := len(r.cells) >= s.width && len(r.used()) <= s.width
	fits := whole && words == 0
	belowHeading := s.mixed && s.firstRowLine > 0 && r.line >= s.firstRowLine
	units := r.line == s.firstRowLine && words > 1 && numbers == nil // as in #text,cm,kg
	switch {
	case belowHeading && whole && s.width > 1 && (s.coded || !s.numeric[0]) && !isSpaced(r):
		return units // Otherwise it is a row, whose columns may mix words with numbers.
	case s.numeric[0]: // Among measurements, #5.1 is a row that someone has taken out.
		return !belowHeading || !fits || s.width == 1 || r.filled() == 1 || isSpaced(r) || isNumber(r.cells[0][1:])
	case isSpaced(r): // "# 12" is an id only in a sound row.
		return !fits || len(numbers) == 0 && !belowHeading
	case s.width == 1 || len(numbers) > 0:
		return false
	case s.hashes:
		return len(r.cells) == 1 || !belowHeading && !fits
	}
	return !s.mixed || !fits
}

// isSpaced reports whether the # of a record stands by itself, as most remarks have it.
func isSpaced(r record) bool { return r.cells[0] == "#" || strings.HasPrefix(r.cells[0], "# ") }
