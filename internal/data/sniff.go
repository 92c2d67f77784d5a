package data

import (
	"bufio"
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// A record is a line of the sample that is not blank.
type record struct {
	cells []string
	line  int
}

// split returns the records of a sample, as far as they can be read, and why it stopped.
func split(sample []string, delimiter byte) ([]record, error) {
	c := cells{lines: &lines{scanner: bufio.NewScanner(strings.NewReader("")), ahead: sample}, delimiter: delimiter}
	var records []record
	for {
		cells, line, err := c.next()
		if err != nil {
			return records, err
		}
		if !isBlank(cells) {
			records = append(records, record{slices.Clone(cells), line})
		}
	}
}

var delimiters = map[string]byte{"comma": ',', ",": ',', "semicolon": ';', ";": ';', "tab": '\t', "pipe": '|', "|": '|', "space": ' '}

// sniffDelimiter takes the one that Excel's first line "sep=;" names, or else the
// one that gives the most numbers. Among equals, one that gives columns comes
// before a comma, which may be a decimal mark.
func sniffDelimiter(sample []string) byte {
	if len(sample) > 0 && len(sample[0]) == 5 && strings.HasPrefix(sample[0], "sep=") {
		return sample[0][4]
	}
	best, most := byte(','), 0
	for _, delimiter := range []byte("\t;|, ") {
		numbers := 0
		records, _ := split(sample[:min(len(sample), 30)], delimiter)
		for _, r := range records {
			for _, cell := range r.cells[:min(len(r.cells), 1000)] {
				if len(r.cells) > 1 && isNumber(cell) {
					numbers++
				}
			}
		}
		if numbers > most {
			best, most = delimiter, numbers
		}
	}
	return best
}

// A shape is what the sample shows of a table.
type shape struct {
	width   int
	numeric []bool   // by column, in most rows
	names   []string // nil for no header
	data    []record
	start   int // lines before the data
}

func sniffShape(records []record, o Options, labels bool) (shape, error) {
	if len(records) == 0 {
		return shape{}, errNoRows
	}
	var s shape
	// The width is the commonest among lines with numbers, and then the first.
	counts := map[int]int{}
	for _, r := range records {
		if counts[len(r.cells)]++; slices.ContainsFunc(r.cells, isNumber) && !isComment(r.cells) {
			counts[len(r.cells)] += len(records)
		}
	}
	for _, r := range records {
		if counts[len(r.cells)] > counts[s.width] {
			s.width = len(r.cells)
		}
	}
	s.numeric = make([]bool, s.width)
	later := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return len(r.cells) != s.width })
	later = later[max(len(later)-20, len(later)/2):]
	for c := range s.numeric {
		numbers := 0
		for _, r := range later {
			if isNumber(r.cells[c]) {
				numbers++
			}
		}
		s.numeric[c] = 2*numbers > len(later)
	}

	for len(records) > 1 && s.isTitle(records[0].cells, records[1:]) {
		records = records[1:]
	}
	first := records[0]
	header, err := o.Header == "yes" || o.Header == "true", error(nil)
	if o.Header == "" {
		header, err = s.isHeader(first, records[1:], o, labels)
	}
	if s.data, s.start = records, first.line-1; header {
		s.names, s.data, s.start = slices.Clone(first.cells), records[1:], first.line
		s.names[0] = strings.TrimSpace(strings.TrimPrefix(s.names[0], "#"))
		if len(first.cells) == s.width+1 && s.names[0] == "" { // "# a b c"
			s.names = s.names[1:]
		} else if len(first.cells) == s.width-1 { // R gives row names no name.
			s.names = append([]string{""}, s.names...)
		}
		if len(s.names) != s.width {
			err = cellError(first.line, min(len(s.names), s.width)+1, "the header has %d names, but rows have %d cells: mend the file, or check -delimiter", len(s.names), s.width)
		}
		if len(s.data) > 0 { // A name may span lines.
			s.start = s.data[0].line - 1
		}
	}
	return s, err
}

func isComment(cells []string) bool { return strings.HasPrefix(cells[0], "#") }

// texts counts the cells with text in columns of numbers.
func (s shape) texts(cells []string) (n int) {
	for c, cell := range cells[:min(len(cells), s.width)] {
		if s.numeric[c] && cell != "" && !isNumber(cell) && !isMissing(cell) {
			n++
		}
	}
	return n
}

func isMissing(cell string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "null", "none", "?", "-", "."}, strings.ToLower(cell))
}

// isTitle reports whether a line stands above the table. A row that has lost
// cells must not pass for one, so its first cell is text where data has none, or
// a header follows it.
func (s shape) isTitle(cells []string, rest []record) bool {
	if cells[0] == "" || isNumber(cells[0]) || isMissing(cells[0]) {
		return false
	}
	headerFollows := slices.ContainsFunc(rest[:min(len(rest), 10)], func(r record) bool {
		texts := s.texts(r.cells)
		return texts > 0 && len(r.cells) == s.width && texts+1 >= s.texts(slices.Repeat([]string{"x"}, s.width)) && (texts > 1 || s.width < 3)
	})
	switch off := len(cells) - s.width; {
	case off == 0 && filled(cells) > 1: // the header, or a row
		return headerFollows && isComment(cells)
	case s.width == 1, filled(cells) > 1 && (off == -1 || off == 1 && cells[0] == "#"): // perhaps the header
		return headerFollows
	}
	return s.numeric[0] || isComment(cells) || headerFollows
}

// isHeader decides from the columns that hold numbers further down.
func (s shape) isHeader(first record, rest []record, o Options, labels bool) (bool, error) {
	cells := first.cells
	var numbers []string
	for c, cell := range cells[:min(len(cells), s.width)] {
		if s.numeric[c] && isNumber(cell) {
			numbers = append(numbers, cell)
		}
	}
	counting := len(numbers) > 0 // as pandas names columns by default
	for i, cell := range numbers {
		counting = counting && cell == strconv.Itoa(i)
	}
	texts := s.texts(cells)
	switch {
	case texts > 0 && (len(numbers) == 0 || counting), cells[0] == "" && len(rest) > 0 && (counting || numbers == nil && !slices.Contains(s.numeric[1:], true)),
		!isNumber(o.Label) && slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && cell == strings.TrimPrefix(o.Label, "name:") }):
		return true, nil
	case texts > 0:
		c := slices.IndexFunc(cells, func(cell string) bool { return !isNumber(cell) && !isMissing(cell) })
		return false, cellError(first.line, c+1, "%.40q is not a number, but other cells of the row are, so it is ambiguous whether this is a header: if so give -header yes, and otherwise mend the cell", cells[c])
	case counting && len(numbers) > 1 && len(rest) > 0:
		return false, cellError(first.line, 1, "it is ambiguous whether 0, 1, … are names, as pandas writes them, or data: give -header yes or -header no")
	case slices.Contains(s.numeric, true):
		return false, nil
	case labels: // A wrong guess shows, as one label too many or too few.
		name := strings.ToLower(cmp.Or(cells[len(cells)-1], "label"))
		return slices.Contains([]string{"label", "labels", "class", "target", "y", "category", "species"}, name) || cells[0] == "", nil
	case len(rest) == 0:
		return false, errNoRows
	}
	return true, nil
}
