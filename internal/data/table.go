package data

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// table reads the rows of a CSV file, or of one with another delimiter.
type table struct {
	*Reader
	cells
	shape
	layout
	decimal mark
	values  []float64
}

func (r *Reader) openTable(l *lines, labels bool) (format, error) {
	t, o := &table{Reader: r, cells: cells{lines: l, delimiter: delimiters[r.options.Delimiter]}}, r.options
	if t.delimiter == 0 {
		t.delimiter = sniffDelimiter(l.ahead)
	}
	if labels && t.delimiter == ',' && marks[o.Decimal] == ',' {
		t.delimiter = ';'
	}
	records, err := split(l.ahead, t.delimiter)
	if len(records) < 2 && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if t.shape, err = sniffShape(records, o, labels); err != nil {
		return nil, err
	}
	if t.width > maxWidth {
		return nil, cellError(t.start+1, maxWidth+1, "a row may have at most %d numbers: use LIBSVM", maxWidth)
	}
	for c, name := range t.names {
		if !utf8.ValidString(name) { // Names only serve to be looked up, so a wrong guess shows.
			t.names[c], _ = charmap.Windows1252.NewDecoder().String(name)
		}
	}
	skip := t.spareColumns()
	if labels {
		if t.width-len(skip) != 1 {
			return nil, fmt.Errorf("its rows have %d columns, but a file of labels has one: save one label for each row; for decimal commas, give -decimal comma", t.width)
		}
		for t.layout = (layout{inputs: []int{}}); slices.Contains(skip, t.label); {
			t.label++
		}
	} else if t.layout, err = r.arrange(t.width, t.names, skip...); err != nil {
		return nil, err
	}
	t.values = make([]float64, r.Width)
	t.sniffDecimal()
	l.ahead, l.number = l.ahead[t.start:], t.start
	return t, nil
}

// spareColumns returns those that are no data: the index that pandas writes, and
// empty ones at either end.
func (t *table) spareColumns() (skip []int) {
	empty := func(c int) bool {
		return (t.names == nil || t.names[c] == "") && (t.names != nil || len(t.data) > 1) &&
			!slices.ContainsFunc(t.data, func(r record) bool { return c < len(r.cells) && r.cells[c] != "" })
	}
	first := 0
	for ; first < t.width-1 && (empty(first) || t.names != nil && (t.names[first] == "" || strings.HasPrefix(t.names[first], "Unnamed: 0"))); first++ {
		skip = append(skip, first)
	}
	for c := t.width - 1; c > first && empty(c); c-- {
		skip = append(skip, c)
	}
	return skip
}

// sniffDecimal lets any cell of the sample decide. Where only points occur, and
// no semicolons suggest otherwise, 1.234 is not over a thousand.
func (t *table) sniffDecimal() {
	t.decimal = marks[t.options.Decimal]
	commas := t.delimiter == ';'
	for _, r := range t.data {
		for c := 0; c < len(r.cells) && t.decimal == 0; c++ {
			if c == t.label || t.inputs == nil || len(t.inputs) > 100 || slices.Contains(t.inputs, c) {
				_, err := parseNumber(r.cells[c], &t.decimal)
				commas = commas || errors.Is(err, errAmbiguous) && strings.Contains(r.cells[c], ",")
			}
		}
	}
	if t.decimal == 0 && !commas && (t.delimiter == ',' || slices.ContainsFunc(t.data, func(r record) bool { return strings.Contains(strings.Join(r.cells, ""), ".") })) {
		t.decimal = '.'
	}
}

func (t *table) next() (Row, error) {
	record, line, err := t.cells.next()
	for err == nil && (isBlank(record) || isComment(record) && (len(record) != t.width || t.numeric[0] && t.label != 0 && !isMissing(record[0]) && filled(record) == 1)) {
		record, line, err = t.cells.next()
	}
	if err != nil {
		return Row{}, err
	}
	row := Row{Value: t.values, Line: line}
	for len(record) > t.width && record[len(record)-1] == "" {
		record = record[:len(record)-1]
	}
	if len(record) != t.width {
		return row, cellError(line, min(len(record), t.width)+1, "the row has %d cells, but the others have %d: mend it, or check that the file is whole", len(record), t.width)
	}
	for i := range row.Value {
		c := t.layout.source(i)
		if row.Value[i], err = parseNumber(record[c], &t.decimal); err != nil {
			return row, t.refuse(line, c, record[c], err)
		}
	}
	if i := t.options.firstUnusable(row.Value); i >= 0 {
		return row, cellError(line, t.layout.source(i)+1, "%s", t.options.unusable(row.Value[i]))
	}
	if t.label >= 0 {
		if row.Label, err = t.readLabel(record[t.label]); err != nil {
			return row, t.refuse(line, t.label, record[t.label], err)
		}
		if why := badLabel(row.Label); why != "" {
			return row, cellError(line, t.label+1, "%s", why)
		}
	}
	return row, nil
}

// readLabel keeps the text, but gives a number a decimal point.
func (t *table) readLabel(cell string) (string, error) {
	if !t.numeric[t.label] || t.decimal == '.' && !strings.Contains(cell, ",") || !strings.ContainsAny(cell, ".,") {
		return strings.Clone(unguard(cell)), nil
	}
	v, err := parseNumber(cell, &t.decimal)
	if errors.Is(err, errNotNumber) {
		return strings.Clone(unguard(cell)), nil
	}
	return strconv.FormatFloat(v, 'g', -1, 64), err
}

func (t *table) refuse(line, c int, cell string, err error) error {
	name := ""
	if t.names != nil {
		name = fmt.Sprintf(" in %.40q", t.names[c])
	}
	switch {
	case errors.Is(err, errAmbiguous):
		return cellError(line, c+1, "%s%s is ambiguous, as its mark may be decimal or set off thousands: give -decimal point or -decimal comma", cell, name)
	case isMissing(cell):
		return cellError(line, c+1, "the value%s is missing: fill it in, drop the row, or leave the column out with -columns", name)
	case isNumber(cell):
		return cellError(line, c+1, "%s%s has another decimal mark than the rest of the file: mend it, or give -decimal", cell, name)
	}
	return cellError(line, c+1, "%.40q%s is not a number: mend it, name the column with -label, or leave it out with -columns", cell, name)
}
