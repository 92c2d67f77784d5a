package data

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// table reads the rows of a CSV file, or of one with another delimiter.
type table struct {
	dialect
	shape
	heading
	layout
	options Options
	lines   *lines
	skips   skips
	hashed  skipped // rows whose ids start with #, among plain numbers
	again   repeatedHeader
	totals  totals
	id      int  // the column of an input that looks like one, or -1
	ended   bool // no row is left

	decimal     mark
	quoteUnseen bool  // no quote has shown yet whether the file uses any
	wordLabels  bool  // a label so far has been a word, so that 1,000 and nan are words too
	empty       []int // columns with no name, and no value in the sample

	inputGauge, labelGauge gauge

	record record
	values []float64
	texts  []string
}

func openTable(l *lines, d dialect, o Options) (*table, error) {
	t := &table{dialect: d, options: o, lines: l, id: -1}
	sample := slices.Clone(l.ahead)
	if len(sample) > 0 && (d.wordVectors > 0 || excelDelimiter.MatchString(sample[0])) {
		sample[0] = "" // That line describes the file.
	}
	records := d.records(sample)
	if len(records) == 0 {
		return nil, ErrNoRows
	}
	t.shape = shapeOf(records, o)
	if t.width > maxWidth {
		return nil, cellError(records[0].line, maxWidth+1, "a row may have at most %d numbers: use LIBSVM", maxWidth)
	}
	var err error
	if d.wordVectors == 0 {
		t.heading, err = findHeading(records, t.shape, d, o)
		if err != nil {
			return nil, err
		}
	}
	t.width = max(t.width, len(t.names))
	t.numeric = append(t.numeric, make([]bool, t.width-len(t.numeric))...)
	t.worded = append(t.worded, make([]bool, t.width-len(t.worded))...)
	t.quoteUnseen = quotesOptional(d.delimiter, o) && d.quote != 0 && !slices.ContainsFunc(records, usesQuotes)
	t.passHeading(records, sample[0] != l.ahead[0])

	t.firstRowLine = t.start + 1
	rows := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.line <= t.start || t.isRemark(r) })
	if i := slices.IndexFunc(records, func(r record) bool { return r.line == t.headerLine }); i >= 0 {
		t.again = newRepeatedHeader(records[i], rows, t.shape)
		rows = slices.DeleteFunc(rows, t.again.isHeader)
	}
	if o.onlyLabels && d.delimiter == ',' && t.names == nil && !occurs('.', sample) {
		o.Targets = false // 1,5 may be one label.
	}
	t.layout, err = arrange(o, t.width, t.names, t.spareColumns(rows))
	if err != nil {
		return nil, err
	}
	t.values = make([]float64, t.inputCount())
	t.markTexts()
	t.startGauges()
	t.decimal = t.findDecimal(rows)
	if o.Width == 0 && !o.takesTables() {
		t.id = t.findID(rows)
	}
	return t, nil
}

// markTexts takes the word of the flags or of a model that a column holds texts or numbers, whatever its cells look like.
func (t *table) markTexts() {
	t.coded = t.coded || t.names != nil && isCodeName(t.names[0])
	texts := slices.Concat(t.categorical, t.prose, slices.Collect(maps.Keys(t.dates)))
	for i := range t.inputCount() {
		column := t.options.column(i)
		switch c := t.source(i); {
		case column.Unused || t.options.Raw:
		case t.options.isText(i):
			texts = append(texts, c)
		case c == 0:
			t.coded = false
		}
	}
	for _, c := range texts {
		t.numeric[c], t.worded[c] = false, true
	}
}

func usesQuotes(r record) bool { return len(r.quoted) > 0 || r.flawed }

// passHeading drops the lines above the rows, and records those that say nothing of the columns.
func (t *table) passHeading(records []record, described bool) {
	if described {
		t.start = max(t.start, 1)
	}
	for _, r := range records {
		switch {
		case r.line > t.start || r.line == t.headerLine:
		case r.hashed:
			t.skips.add(skipRemark, r.line)
		default:
			t.skips.add(skipTitle, r.line)
		}
	}
	t.lines.drop(t.start)
}

// spareColumns returns those that are no data: the index that pandas or R writes, the words of word vectors, and empty ones.
func (t *table) spareColumns(rows []record) (spare []int) {
	if t.wordVectors > 0 && t.width == t.vectorLength+1 && t.options.Label == "" && t.options.Width != t.width {
		return []int{0}
	}
	leading := true
	for c := range t.width {
		unnamed := t.names != nil && (t.names[c] == "" || strings.HasPrefix(t.names[c], "Unnamed: "))
		empty := !slices.ContainsFunc(rows, func(r record) bool { return c < len(r.cells) && r.cells[c] != "" })
		switch {
		case empty && (unnamed || leading && t.names == nil && len(rows) > 1):
			spare, t.empty = append(spare, c), append(t.empty, c)
		case leading && unnamed && c < t.width-1:
			spare = append(spare, c)
		default:
			leading = false
		}
	}
	return spare
}

// findDecimal lets the first number of the sample decide that only one mark can read.
// Inputs have their say before labels.
func (t *table) findDecimal(rows []record) mark {
	decimal := marks[t.options.Decimal]
	consult := func(r record, c int) {
		if decimal == 0 && c < len(r.cells) {
			_, _ = parseNumber(digitsOf(r.cells[c]), &decimal)
		}
	}
	for _, r := range rows {
		for i := range t.values {
			if c := t.source(i); t.numeric[c] || !t.options.takesTables() {
				consult(r, c)
			}
		}
	}
	for _, r := range rows {
		for _, c := range t.labels() {
			if t.numeric[c] {
				consult(r, c)
			}
		}
	}
	return decimal
}

// number reads a cell. Unless semicolons suggest decimal commas, 1.234 is not over a thousand.
func (t *table) number(cell string) (float64, error) {
	v, err := parseNumber(cell, &t.decimal)
	if errors.Is(err, errAmbiguous) && t.delimiter != ';' && !strings.Contains(cell, ",") {
		t.decimal = '.'
		return parseNumber(cell, &t.decimal)
	}
	return v, err
}

func (t *table) contents() Contents {
	c := t.layout.contents()
	c.declared = t.wordVectors
	c.Seen, c.LabelsSeen, c.LabelUnits = t.inputGauge.seen, t.labelGauge.seen, t.labelGauge.units
	if !t.options.takesTables() {
		c.Units = t.inputGauge.units
	}
	for i := 0; i < c.Width && t.options.Raw; i++ {
		c.Numbers = append(c.Numbers, t.source(i)+1)
	}
	return c
}

func (t *table) describe() account {
	a := account{format: "a table", inputs: len(t.values), remarks: slices.Concat(t.remarks(), t.amountRemarks(), t.skips.remarks())}
	if t.hashed.count > 0 {
		a.remarks = append(a.remarks, fmt.Sprintf("took the # of %s for part of an id (put a space after it for a remark)", list("line", t.hashed.first, t.hashed.count)))
	}
	if t.width > 1 {
		a.traits = append(a.traits, t.named().words)
	}
	if t.decimal == ',' {
		a.traits = append(a.traits, "decimal commas")
	}
	switch {
	case t.wordVectors > 0:
		a.traits = append(a.traits, "counts on line 1")
	case t.names != nil:
		a.traits = append(a.traits, fmt.Sprint("a header on line ", t.headerLine))
	default:
		a.traits = append(a.traits, "no header")
	}
	if t.quote == 0 && t.wordVectors == 0 {
		a.traits = append(a.traits, "quotes as text")
	}
	return a
}

// settleQuote chooses the dialect anew at the first quote of a file, and splits the line again.
func (t *table) settleQuote() error {
	sample, err := t.lines.sample()
	if err != nil {
		return err
	}
	t.dialect, _ = withBestQuote(t.delimiter, sample, t.width, t.options)
	t.quoteUnseen = false
	return t.split(t.lines, &t.record)
}

// checkSpan refuses a quoted cell whose lines could each be a row: two stray quotes would swallow them.
func (t *table) checkSpan() error {
	r := t.record
	plain := dialect{delimiter: t.delimiter}.records(t.lines.ahead[:r.span])
	if slices.ContainsFunc(plain, func(line record) bool { return !t.isRow(line) }) {
		return nil
	}
	return cellError(r.line, 1, "it is ambiguous whether lines %d to %d are rows with stray quotes, or one row with a long cell: "+
		"give -quote none or -quote double", r.line, r.line+r.span-1)
}

func (t *table) next() (Row, error) {
	if err := t.nextRecord(); err != nil {
		return Row{}, err
	}
	cells, row := t.record.cells, Row{Value: t.values, Line: t.record.line}
	if len(cells) < t.width || len(t.record.used()) > t.width {
		return row, cellError(row.Line, min(len(cells), t.width)+1,
			"the row has %d cells, but the others have %d: mend it, or check that the file is whole", len(cells), t.width)
	}
	for _, c := range t.empty {
		if cells[c] != "" && !t.picked {
			return row, cellError(row.Line, c+1, "%.40q stands in a column that is empty above: "+
				"remove it, or pick the inputs with -columns", cells[c])
		}
	}
	if err := t.readInputs(&row); err != nil {
		return row, err
	}
	if i := t.options.firstUnusable(row.Value); i >= 0 {
		return row, cellError(row.Line, t.source(i)+1, "%s", t.options.unusable(row.Value[i]))
	}
	err := t.readLabels(&row, func(c int) (string, error) {
		if t.isGivenGap(c, cells[c]) {
			return "", nil
		}
		label, err := t.readLabel(cells[c], c)
		if err != nil {
			return "", t.refuse(c, err)
		}
		return t.options.checkLabel(label, t.isAmongNumbers(label, c), row.Line, c)
	})
	if err == nil {
		err = t.readLabelAmounts(&row)
	}
	if err == nil && t.options.Use != Converting && t.label >= 0 {
		row.sums = t.addUp(row)
	}
	if err == nil && !row.sums {
		err = t.readStanding(&row, t.plainly)
	}
	return row, err
}

// plainly returns a cell of the record, with a decimal point and no groups if it is a number. A whole one keeps all its digits.
func (t *table) plainly(c int) string {
	cell := t.record.cells[c]
	if t.numeric[c] && !isWhole(cell) {
		if v, err := t.number(cell); err == nil {
			return Category(v)
		}
	}
	return cell
}

// isAmongNumbers reports whether the other labels of column c are numbers. If the sample has only
// gaps there, a label such as None is more likely the first class of a sorted file.
func (t *table) isAmongNumbers(label string, c int) bool {
	if t.numeric[c] {
		return t.wordVectors == 0 && (!t.wordLabels || t.options.Use != Converting && spelling.IsGap(label))
	}
	return !t.worded[c] && !t.wordLabels && spelling.IsGap(label) && !slices.Contains([]string{"none", "-", "--"}, strings.ToLower(label))
}

func (t *table) readInputs(row *Row) (err error) {
	if t.options.takesTables() {
		return t.readCells(row)
	}
	for i := range row.Value {
		row.Value[i], err = t.readInput(i)
		if err != nil {
			return t.refuse(t.source(i), err)
		}
	}
	return nil
}

// readLabel keeps the text, but spells a number with a decimal point and no groups.
func (t *table) readLabel(cell string, c int) (string, error) {
	if t.delimiter != ' ' {
		byApply := len(t.names) > 1 && t.names[0] == LabelColumn && strings.HasPrefix(t.names[1], "z0")
		cell = unguard(cell, byApply)
	}
	_, plain := parsePlain(cell)
	word := !plain && !spelling.IsGap(cell) && !isNumber(cell) && (t.options.Use == Converting || !t.numeric[c] || !isAmount(cell))
	t.wordLabels = t.wordLabels || t.wordVectors > 0 || word
	if t.wordLabels || !t.numeric[c] || !isNumber(cell) || isBoolean(cell) || plain && !strings.Contains(cell, ".") {
		return strings.Clone(cell), nil
	}
	v, err := t.number(cell)
	if errors.Is(err, errNotNumber) || plain && t.decimal == '.' {
		return strings.Clone(cell), nil
	}
	return strconv.FormatFloat(v, 'f', -1, 64), err
}

// in names column c after a cell in a message, if it has a name.
func (t *table) in(c int) string {
	if t.names == nil {
		return ""
	}
	return fmt.Sprintf(" in %.40q", t.names[c])
}

// refuse explains why cell c of the record is no number.
func (t *table) refuse(c int, err error) error {
	line, cell, name := t.record.line, t.record.cells[c], t.in(c)
	switch {
	case !errors.Is(err, errAmbiguous) && !errors.Is(err, errNotNumber):
		return err
	case errors.Is(err, errAmbiguous):
		return cellError(line, c+1, "%s%s is ambiguous, as its mark may be decimal or set off thousands: "+
			"give -decimal point or -decimal comma", cell, name)
	case spelling.IsGap(cell):
		return cellError(line, c+1, "the value%s is missing: fill it in, drop the row, or leave the column out with -columns", name)
	case isNumber(cell), t.inputGauge.seen != nil && spelling.Unit(cell) != "" && isNumber(digitsOf(cell)):
		return cellError(line, c+1, "%s%s has another decimal mark than the rest of the file: mend it, or give -decimal", cell, name)
	case spelling.Unit(cell) != "" && t.inputGauge.seen == nil:
		return cellError(line, c+1, "%.40q%s is not a number, as it has %q in it: save plain numbers", cell, name, spelling.Unit(cell))
	}
	return cellError(line, c+1, "%.40q%s is not a number: mend it, name the column with -label, or leave it out with -columns", cell, name)
}
