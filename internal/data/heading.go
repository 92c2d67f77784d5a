package data

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A heading is what stands above the rows of a table.
type heading struct {
	names      []string // of the columns; nil if there is no header
	headerLine int
	start      int // how many lines the heading takes
	// headerGuessed is set if names and rows look alike, as in a column of words.
	headerGuessed bool
}

// A headingFinder looks for the heading in the records of a sample.
type headingFinder struct {
	shape
	options  Options
	spaced   bool // the delimiter is a space, so any sentence has many cells
	records  []record
	firstRow int // the first sound one, or len(records)
}

func findHeading(records []record, s shape, d dialect, o Options) (heading, error) {
	f := headingFinder{shape: s, options: o, spaced: d.delimiter == ' ', records: records}
	f.firstRow = slices.IndexFunc(records, s.isRow)
	if f.firstRow < 0 {
		f.firstRow = len(records)
	}
	var h heading
	at, err := -1, error(nil)
	switch {
	case o.Header == "no" || o.Header == "false":
	case slices.Contains(s.numeric, true) && !o.onlyLabels || s.numeric[s.width-1]:
		at, err = f.aboveNumbers()
	default:
		at, h.headerGuessed = f.aboveWords(), true
	}
	if err != nil {
		return h, err
	}
	if at < 0 {
		h.start = f.titleLines()
		return h, nil
	}
	header := records[at]
	h.headerLine, h.start = header.line, header.line+header.span-1
	h.names, err = f.namesOf(at)
	return h, err
}

func (f headingFinder) insisted() bool { return f.options.Header != "" }

// aboveNumbers returns the record that names the columns, or -1.
func (f headingFinder) aboveNumbers() (int, error) {
	at, named := -1, -1
	for i, r := range f.records[:f.firstRow] {
		// Of a title and a header, the header has more cells or, in a single column, comes later.
		tooWide := len(r.cells) > f.width && !f.spaced && !r.hashed
		if f.mixed && (f.couldBeHeader(i) || tooWide) && f.isNamed(r) && (named < 0 || r.filled() > f.records[named].filled()) {
			named = i
		}
		if f.couldBeHeader(i) && (at < 0 || f.width == 1 || r.filled() > f.records[at].filled()) {
			at = i
		}
	}
	if named >= 0 { // Rows of words and gaps may stand between it and the first sound one.
		return named, nil
	}
	if at >= 0 {
		return f.wordsAsNames(at)
	}
	if before := f.firstRow - 1; before >= 0 && f.isRemark(f.records[before]) {
		// NumPy writes its header as a remark.
		names := f.uncommented(f.records[before])
		if len(names) == f.width && (f.insisted() || !slices.ContainsFunc(names, isNumber)) {
			return before, nil
		}
	}
	if f.firstRow == len(f.records) {
		return -1, nil
	}
	return f.numbersAsNames()
}

// couldBeHeader reports whether record i has words where numbers belong, and about one for each column.
func (f headingFinder) couldBeHeader(i int) bool {
	r := f.records[i]
	_, words := f.tally(r.cells)
	switch used := len(r.used()); {
	case f.isRemark(r):
		return false
	case len(r.cells) == f.width-1:
		return i == f.firstRow-1 && !r.hasNumber() && (f.hasRowNames(i) || !f.spaced && f.width > 2 && used == len(r.cells))
	case used > f.width: // It is an error, unless its last columns are empty.
		return i == f.firstRow-1 && !r.hasNumber() && !f.spaced && (used == f.width+1 || used <= len(f.records[min(i+1, len(f.records)-1)].cells))
	case len(r.cells) < f.width:
		return false
	}
	return (words > 0 || f.isNamed(r)) && (r.filled() > 1 || f.width == 1) || f.isIndexed(i)
}

// wordsAsNames returns i if record i is the header, and -1 if it is a row with a word for its label.
// It refuses one that may be a row with a mistake in it.
func (f headingFinder) wordsAsNames(i int) (int, error) {
	r := f.records[i]
	numbers, words := f.tally(r.cells)
	if numbers == nil || countsFrom(0, numbers) || f.insisted() || f.isNamed(r) {
		return i, nil
	}
	label, err := pickColumn(f.options.Label, len(r.cells), nil)
	if err == nil && words == 1 && label < f.width && f.numeric[label] && !isNumber(r.cells[label]) && f.spaced {
		return -1, nil
	}
	c := slices.IndexFunc(r.cells, func(cell string) bool { return !isNumber(cell) && !spelling.IsGap(cell) })
	c = max(c, 0)
	return -1, cellError(r.line, c+1, "%.40q is not a number, but other cells of the row are, so it is ambiguous whether this is a header: "+
		"if so give -header yes, and otherwise mend the cell", r.cells[c])
}

// numbersAsNames returns the first sound row if it is a header after all, and otherwise -1.
func (f headingFinder) numbersAsNames() (int, error) {
	r, later := f.records[f.firstRow], f.records[f.firstRow+1:]
	numbers, _ := f.tally(r.cells)
	evenly := func(r record) bool {
		numbers, _ := f.tally(r.cells)
		return areEvenSteps(numbers)
	}
	maybeNumbered, numbered := f.numbersTheColumns(r, later)
	switch {
	case f.insisted() || f.isNamed(r) || f.isIndexed(f.firstRow) || numbered:
		return f.firstRow, nil
	case len(later) == 0:
	case len(numbers) > 1 && countsFrom(0, numbers):
		return -1, cellError(r.line, 1, "it is ambiguous whether 0, 1, … are names, as pandas writes them, or data: "+
			"give -header yes or -header no")
	case maybeNumbered:
		return -1, cellError(r.line, 1, "it is ambiguous whether 1, 2, … are names or data: give -header yes or -header no")
	case evenly(r) && len(numbers[0]) >= 3 && !slices.ContainsFunc(later, evenly):
		return -1, cellError(r.line, 1, "it is ambiguous whether %s, %s, … are names, such as years, or data: "+
			"give -header yes or -header no", numbers[0], numbers[1])
	}
	return -1, nil
}

// numbersTheColumns reports whether a record is 1, 2, 3, …, and so unlike the later ones that it may be a header, or surely is.
func (f headingFinder) numbersTheColumns(r record, later []record) (maybe, surely bool) {
	names, _ := f.tally(r.cells)
	if countsFrom(1, r.used()) {
		names = r.used()
	}
	if len(names) < 2 || !countsFrom(1, names) {
		return false, false
	}
	whole, cells, stepping, recurring := 0, 0, 0, map[int]bool{}
	for _, row := range later {
		if areEvenSteps(row.used()) {
			stepping++
		}
		for c, cell := range row.cells[:min(len(row.cells), len(r.cells))] {
			if !isWhole(r.cells[c]) {
				continue
			}
			cells++
			if isWhole(cell) {
				whole++
			}
			if cell == r.cells[c] {
				recurring[c] = true
			}
		}
	}
	// Ratings from 1 to 5 may well start with 1, 2, 3, and so may rankings, and a row that is typed as an example.
	many, fractions, outliers := len(later) >= 10, 2*whole < cells, len(names)-len(recurring)
	if 5*stepping > len(later) {
		return false, false
	}
	return fractions || many && (len(names) >= 4 || outliers >= 2), many && (fractions && len(names) >= 3 || outliers >= 6)
}

// usualLabelNames are taken for the header of a file of labels.
var usualLabelNames = []string{"label", "labels", "class", "target", "y", "category", "species"}

// aboveWords is aboveNumbers for a table of words. In a file of labels, a wrong guess
// shows as one label too many or too few.
func (f headingFinder) aboveWords() int {
	at := slices.IndexFunc(f.records, func(r record) bool { return !f.isRemark(r) })
	if at >= 0 && f.options.takesTables() && !f.insisted() && !f.isNamed(f.records[at]) && f.recurs(at) {
		return -1
	}
	if at < 0 || !f.options.onlyLabels || f.isIndexed(at) || len(f.records[at].cells) == f.width-1 {
		return at
	}
	counts := map[string]int{}
	for _, r := range f.records[at:] {
		counts[r.cells[len(r.cells)-1]]++
	}
	cells := f.records[at].cells
	name := cells[len(cells)-1]
	singles := 0
	for _, n := range counts {
		if n == 1 {
			singles++
		}
	}
	// A class comes again, and a name does not. It takes a fair sample to tell.
	alone := singles == 1 && len(f.records) > 20*len(counts)
	if counts[name] == 1 && (alone || slices.Contains(usualLabelNames, strings.ToLower(name))) {
		return at
	}
	return -1
}

// recurs reports whether most cells of record i come again in their columns, as categories do and names do not.
// Beside a sentence, it is enough that the label does.
func (f headingFinder) recurs(i int) bool {
	later := slices.DeleteFunc(slices.Clone(f.records[i+1:]), func(r record) bool { return slices.Equal(r.cells, f.records[i].cells) })
	if copies := len(f.records[i+1:]) - len(later); 20*copies > len(later) || f.width == 1 { // A few may be the headers of joined files.
		later = f.records[i+1:]
	}
	var again []int
	for c, cell := range f.records[i].cells {
		if slices.ContainsFunc(later, func(r record) bool { return c < len(r.cells) && r.cells[c] == cell }) {
			again = append(again, c)
		}
	}
	label, err := pickColumn(f.options.Label, f.width, nil)
	hasSentence := slices.ContainsFunc(f.records[i].cells, func(cell string) bool { return len(strings.Fields(cell)) > 2 })
	return 2*len(again) > len(f.records[i].cells) || hasSentence && err == nil && slices.Contains(again, label)
}

// isNamed reports whether a record has the names that the flags or a model ask for.
func (f headingFinder) isNamed(r record) bool {
	has := func(name string) bool { return name != "" && slices.Contains(r.cells, name) }
	if f.hasModelNames(r) {
		return true
	}
	return slices.ContainsFunc(append(strings.Split(f.options.Columns+","+f.options.Drop, ","), f.options.Label), func(flag string) bool {
		name, explicit := strings.CutPrefix(flag, "name:")
		return has(name) && (explicit || !isNumber(name))
	})
}

// hasModelNames reports whether a record has all the names that a model needs, or else the first two and the last.
// Names that are numbers count only if there are several, and all are there.
func (f headingFinder) hasModelNames(r record) bool {
	wanted, cells := f.options.Trained.Columns, map[string]bool{}
	if len(wanted) == 0 {
		return false
	}
	for _, cell := range r.cells {
		cells[cell] = cell != ""
	}
	needed := slices.Clone(wanted)
	for i, column := range slices.Backward(f.options.Prepare) {
		if column.Unused {
			needed = slices.Delete(needed, i, i+1)
		}
	}
	if len(needed) > 0 && !slices.ContainsFunc(needed, func(name string) bool { return !cells[name] }) {
		return len(needed) > 2 || !slices.ContainsFunc(needed, isNumber)
	}
	return len(wanted) > 1 && cells[wanted[0]] && cells[wanted[1]] && cells[wanted[len(wanted)-1]] && !isNumber(wanted[0])
}

// isIndexed reports whether record i is a header as pandas writes it: an empty cell
// above the index, and then names or 0, 1, ….
func (f headingFinder) isIndexed(i int) bool {
	r := f.records[i]
	if f.width < 2 || r.cells[0] != "" || i+1 == len(f.records) || f.records[i+1].cells[0] == "" || r.filled() < f.width-1 {
		return false
	}
	numbers, _ := f.tally(r.cells)
	return countsFrom(0, numbers) || len(numbers) > 2 && countsFrom(1, r.cells[1:])
}

// hasRowNames reports whether the rows under record i start with names of their own, as R writes them.
func (f headingFinder) hasRowNames(i int) bool {
	var firsts []string
	for _, r := range f.records[i+1:] {
		if !f.isRemark(r) {
			firsts = append(firsts, r.cells[0])
		}
	}
	if len(firsts) == 0 || len(slices.Compact(slices.Sorted(slices.Values(firsts)))) < len(firsts) {
		return false
	}
	if len(f.records[i+1].quoted) > 0 && f.records[i+1].quoted[0] == 0 || !f.numeric[0] {
		return true
	}
	whole := !slices.ContainsFunc(firsts, func(cell string) bool { return strings.Trim(cell, "0123456789") != "" })
	return f.width > 2 && (countsFrom(0, firsts) || countsFrom(1, firsts) || whole && !f.spaced)
}

// namesOf returns a name for each column, from record i.
func (f headingFinder) namesOf(i int) ([]string, error) {
	r := f.records[i]
	names := slices.Clone(r.cells[:max(len(r.used()), min(len(r.cells), f.width))])
	if r.hashed && len(f.uncommented(r)) == f.width {
		names = f.uncommented(r)
	}
	cells := f.width // of a row, with the empty ones at its end
	if i+1 < len(f.records) {
		cells = max(cells, len(f.records[i+1].cells))
	}
	switch {
	case len(names) == f.width-1 && f.hasRowNames(i):
		names = append([]string{""}, names...)
	case len(names) < f.width || len(names) > cells:
		return nil, cellError(r.line, min(len(names), f.width)+1,
			"the header has %d names, but rows have %d cells: mend the file, or check -delimiter", len(names), f.width)
	}
	for c, name := range names {
		if !utf8.ValidString(name) { // Names only serve to be looked up, so a wrong guess shows.
			names[c], _ = charmap.Windows1252.NewDecoder().String(name)
		}
	}
	return names, nil
}

// uncommented returns the cells of a remark, without its #.
func (f headingFinder) uncommented(r record) []string {
	cells := slices.Clone(r.used())
	first := strings.TrimSpace(strings.TrimPrefix(cells[0], "#"))
	switch {
	case first != "":
		cells[0] = first
	case f.spaced:
		cells = cells[1:]
	}
	return cells
}

// titleLines returns how many lines of prose stand above rows that have no header. A
// row that has lost cells must not pass for a title, so a title has a word where rows have none.
func (f headingFinder) titleLines() (n int) {
	for _, r := range f.records[:min(f.firstRow, len(f.records)-1)] {
		prose := f.numeric[0] && !isNumber(r.cells[0]) && !spelling.IsGap(r.cells[0]) &&
			(r.filled() == 1 && f.width > 1 || len(r.cells) != f.width && (f.spaced || !r.hasNumber()))
		if !prose && !f.isRemark(r) {
			break
		}
		n = r.line + r.span - 1
	}
	return n
}

// countsFrom reports whether the cells are start, start + 1, ….
func countsFrom(start int, cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

// areEvenSteps reports whether the cells are three or more whole numbers that rise by the same step.
func areEvenSteps(cells []string) bool {
	var values []int
	for i, cell := range cells {
		v, err := strconv.Atoi(cell)
		if err != nil || i > 0 && v <= values[i-1] || i > 1 && v-values[i-1] != values[1]-values[0] {
			return false
		}
		values = append(values, v)
	}
	return len(values) >= 3
}
