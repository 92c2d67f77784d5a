package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// table reads the rows of a CSV file, or of one with another delimiter.
type table struct {
	tabular
	heading
	lines  *lines
	skips  skips
	hashed skipped // rows whose ids start with #, among plain numbers
	again  repeatedHeader
	totals totals
	ended  bool // no row is left

	quoteUnseen bool  // no quote has shown yet whether the file uses any
	empty       []int // columns with no name, and no value in the sample
}

func openTable(l *lines, d dialect, o Options) (*table, error) {
	t := &table{tabular: tabular{dialect: d, options: o}, lines: l}
	sample := slices.Clone(l.ahead)
	if len(sample) > 0 && (d.wordVectors > 0 || excelDelimiter.MatchString(sample[0])) {
		sample[0] = "" // That line describes the file.
	}
	records := d.records(sample)
	if len(records) == 0 {
		return nil, ErrNoRows
	}
	lengths := vectorLengths(records, o)
	o.Header = cmp.Or(o.Header, headerAboveVectors(records[0], lengths))
	maskVectors(records, lengths)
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
	t.layout, err = layout{columns: t.width, columnNames: t.names, vectorColumns: vectorColumns{lengths: lengths, hasNumbers: t.numeric}}.arranged(o, t.spareColumns(rows))
	if err != nil {
		return nil, err
	}
	for c := range lengths {
		t.numeric[c], t.worded[c] = false, true
	}
	t.begin(rows)
	return t, nil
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
	cells, line := t.record.cells, t.record.line
	if len(cells) < t.width || len(t.record.used()) > t.width {
		return Row{}, cellError(line, min(len(cells), t.width)+1,
			"the row has %d cells, but the others have %d: mend it, or check that the file is whole", len(cells), t.width)
	}
	for _, c := range t.empty {
		if cells[c] != "" && !t.picked {
			return Row{}, cellError(line, c+1, "%.40q stands in a column that is empty above: "+
				"remove it, or pick the inputs with -columns", cells[c])
		}
	}
	row, err := t.readRow()
	if err == nil && t.options.Use != Converting && t.label >= 0 {
		row.sums = t.addUp(row)
	}
	if err == nil && !row.sums {
		err = t.readStanding(&row, t.plainly)
	}
	return row, err
}
