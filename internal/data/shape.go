package data

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A shape is what a sample shows of the rows of a table.
type shape struct {
	width   int
	numeric []bool // by column: most of its values are numbers
	worded  []bool // by column: some are words
	amounts []bool // by column: some have units or brackets
	mixed   bool   // inputs may be texts and gaps, so that a row needs no number
	hashes  bool   // many rows start with #
	coded   bool   // the first column may have ids such as #1042, although most of its cells are plain numbers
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
	unspaced := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return isOther(r) || r.hashed && isSpaced(r) })
	s.coded = startWithIDs(unspaced)
	if s.mixed {
		hashed := slices.DeleteFunc(slices.Clone(unspaced), func(r record) bool { return !r.hashed || spelling.IsGap(r.cells[0]) })
		s.hashes = len(hashed) >= 3 && 4*len(hashed) > len(unspaced)
		if s.hashes {
			rows = unspaced
		}
	}
	const fewRows = 8 // Among so few, titles and names would outvote the numbers.
	if !o.onlyLabels && (!s.mixed || len(rows) < fewRows) {
		rows = withNumbers(rows)
	}
	rows = slices.DeleteFunc(slices.Clone(rows), isOther)
	for _, r := range rows {
		s.width = max(s.width, len(r.used()))
	}
	s.tellColumns(rows)
	return s
}

// tellColumns finds the columns of numbers, in rows that have the width.
func (s *shape) tellColumns(rows []record) {
	s.numeric, s.worded, s.amounts = make([]bool, s.width), make([]bool, s.width), make([]bool, s.width)
	late := max(len(rows)-20, len(rows)/2) // No header is among the rows from here on.
	for c := range s.numeric {
		counted := rows[late:]
		numbers, words := countValues(counted, c)
		if numbers+words == 0 && late > 1 {
			counted = rows[1:late]
			numbers, words = countValues(counted, c)
		}
		if words > 0 {
			amounts := countAmounts(counted, rows, c)
			numbers, words, s.amounts[c] = numbers+amounts, words-amounts, amounts > 0
		}
		s.numeric[c], s.worded[c] = numbers > words && (c > 0 || !s.hashes), words > 0
	}
}

// startWithIDs reports whether some records start with whole numbers that seldom repeat, and too many of them
// with # to be rows that someone has taken out.
func startWithIDs(records []record) bool {
	ids, hashed, distinct := 0, 0, map[string]bool{}
	for _, r := range records {
		switch first := strings.TrimSuffix(strings.TrimPrefix(r.cells[0], "#"), ".0"); {
		case isWhole(first):
			ids, distinct[first] = ids+1, true
			if r.hashed {
				hashed++
			}
		case isNumber(first) && !spelling.IsGap(first):
			return false
		}
	}
	return 12*hashed >= ids && 3*len(distinct) >= ids
}

// countValues counts the finite numbers and the words of column c.
func countValues(rows []record, c int) (numbers, words int) {
	for _, r := range rows {
		switch cell := r.cells[c]; {
		case spelling.IsGap(cell) || isInfinite(cell):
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
		case isNumber(cell), c < len(s.amounts) && s.amounts[c] && isAmount(cell):
			numbers = append(numbers, cell)
		case !spelling.IsGap(cell):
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
	if !r.hashed || spelling.IsGap(r.cells[0]) {
		return false
	}
	numbers, words := s.tally(r.cells)
	if s.numeric[0] {
		words-- // the first cell
	}
	whole := len(r.cells) >= s.width && len(r.used()) <= s.width
	fits, alone := whole && words == 0, r.filled() == 1
	belowHeading := s.firstRowLine > 0 && r.line >= s.firstRowLine
	needsNoNumber := s.mixed && belowHeading
	switch {
	case s.numeric[0] && (!s.coded || !belowHeading || !hashedID.MatchString(r.cells[0])): // Among amounts, #5.1 is a row that someone has taken out.
		return true
	case isSpaced(r): // "# 12" is an id only in a sound row.
		return !fits || alone || numbers == nil && !needsNoNumber
	case s.numeric[0] && (!s.mixed || !whole):
		return !fits || numbers == nil
	case s.width == 1 || numbers != nil:
		return false
	case needsNoNumber && whole: // A row may have gaps for all its numbers, or a word such as 3+ for one.
		units := r.line == s.firstRowLine && words > 1 // as in #text,cm,kg
		code := hashedID.MatchString(r.cells[0]) || s.hashes && words < 2 && !strings.Contains(r.cells[0], " ")
		return units || (words > 0 || alone) && !code
	case s.hashes:
		return len(r.cells) == 1 || !belowHeading && !fits
	}
	return !s.mixed || !fits
}

// hashedID matches #1042, #A-17 and #ff0000, but not #batch2.
var hashedID = regexp.MustCompile(`^#(\pL{1,3}[_-]?)?[[:xdigit:]]*\d[[:xdigit:]]*$`)

// isSpaced reports whether the # of a record stands by itself, as most remarks have it.
func isSpaced(r record) bool { return r.cells[0] == "#" || strings.HasPrefix(r.cells[0], "# ") }
