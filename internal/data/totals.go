package data

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// totals follows the sums of a table's columns, to notice the rows in which a spreadsheet has added them up.
type totals struct {
	all, part, rest columnSums // of all rows, of those since the last total, and of all but the first
	first           []float64
	firstLine       int
	numbers         []float64 // of the current row
}

type columnSums struct {
	rows          int
	sums, largest []float64
}

func (s *columnSums) add(numbers []float64) {
	if s.rows == 0 {
		s.sums, s.largest = make([]float64, len(numbers)), make([]float64, len(numbers))
	}
	s.rows++
	for c, x := range numbers {
		if x-x == 0 {
			s.sums[c], s.largest[c] = s.sums[c]+x, max(s.largest[c], math.Abs(x))
		}
	}
}

// A match counts the numbers of a row that are their column's sum, as nearly as rounded cells can add up to it, and the others.
type match struct {
	equal, unequal int
	striking       bool // an equal one is far above all of its terms, which chance does not do
}

// compare skips a sum that is no larger than its terms, as that shows nothing.
func (s *columnSums) compare(numbers []float64) (m match) {
	for c, sum := range s.sums {
		switch size := math.Abs(sum); {
		case math.IsNaN(numbers[c]) || size <= 1.1*s.largest[c]:
		case math.Abs(numbers[c]-sum) <= size/100:
			m.equal, m.striking = m.equal+1, m.striking || size > 5*s.largest[c]
		default:
			m.unequal++
		}
	}
	return m
}

// bearsOutWord reports whether a row that has a word such as Total is one. It may be a "Total Loss" whose count is a sum by chance.
func (m match) bearsOutWord() bool { return m.striking || m.equal > 1 && m.unequal == 0 }

// fewestTerms is how many rows a total needs, if no word says that it is one.
const fewestTerms = 10

// haveTotal reports whether the numbers alone show that they are these sums.
func (s *columnSums) haveTotal(numbers []float64) bool {
	m := s.compare(numbers)
	return s.rows >= fewestTerms && m.striking && (m.equal > 1 || m.unequal == 0)
}

func (t *totals) firstIsTotal() bool { return t.rest.haveTotal(t.first) }

var totalWord = regexp.MustCompile(`(?i)(^|\PL)((sub)?total[es]?|totaal|sum|summe|suma|somme|gesamt|итого|合计|合計)($|\PL)`)

// addUp adds the current row to the sums, unless it holds them.
func (t *table) addUp(row Row) (isTotal bool) {
	const mostColumns = 64 // A total shows in the first few.
	s := &t.totals
	s.numbers = append(s.numbers[:0], row.Value[:min(len(row.Value), mostColumns)]...)
	for _, label := range row.Numerals() {
		y, ok := Number(label)
		if !ok {
			y = math.NaN()
		}
		s.numbers = append(s.numbers, y)
	}
	all := s.all.compare(s.numbers)
	plausible := all.bearsOutWord() || s.part.compare(s.numbers).bearsOutWord()
	last := all.striking && s.all.rows >= fewestTerms && t.atEnd() // A pivot table may have means beside one sum.
	if plausible && (last || s.all.haveTotal(s.numbers) || slices.ContainsFunc(t.record.cells, totalWord.MatchString)) {
		s.part.rows, s.part.sums = 0, nil
		return true
	}
	if s.all.rows == 0 {
		s.first, s.firstLine = slices.Clone(s.numbers), row.Line
	} else {
		s.rest.add(s.numbers)
	}
	s.all.add(s.numbers)
	s.part.add(s.numbers)
	return false
}

// atEnd reports whether only blank lines and empty cells follow.
func (t *table) atEnd() bool {
	for i := 0; !t.ended; i++ {
		line, err := t.lines.peek(i)
		t.ended = err != nil // Any but io.EOF comes again with the next row.
		if strings.Trim(line, " \t"+string(t.delimiter)) != "" {
			return false
		}
	}
	return true
}
