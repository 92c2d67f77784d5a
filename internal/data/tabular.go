package data

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/data/typed"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A tabular turns the cells of a record into a row. A [table] and a [frame] both do so through it, so that a cell has one meaning in every format.
type tabular struct {
	dialect // zero for a frame
	shape
	layout
	options Options
	id      int // the column of an input that looks like one, or -1

	decimal    mark
	digits     map[int]bool // the columns whose type says that their digits are texts
	wordLabels bool         // a label so far has been a word, so that 1,000 and nan are words too

	inputGauge, labelGauge gauge

	record record
	// decoded has, by column, the numbers and vectors of the record that need no parsing. Other cells are null there. It may be nil.
	decoded []typed.Cell
	// typedNumbers says, by column, that the cell of the record spells a typed number, and so has a decimal point. It may be nil.
	typedNumbers []bool
	parsed       [][]float64 // room for the vector of each column
	values       []float64
	texts        []string
}

// tabularOf returns that of a format, or nil.
func tabularOf(f format) *tabular {
	switch f := f.(type) {
	case *table:
		return &f.tabular
	case *frame:
		return &f.tabular
	}
	return nil
}

// begin needs the shape and the layout, and takes a sample of the rows.
func (t *tabular) begin(rows []record) {
	t.values = make([]float64, t.inputCount())
	if t.vectors != nil {
		t.parsed = make([][]float64, t.columns)
	}
	if t.vectors != nil && t.decoded == nil {
		t.decoded = make([]typed.Cell, t.columns)
	}
	t.markTexts()
	t.startGauges()
	t.decimal, t.id = t.findDecimal(rows), -1
	if t.options.Width == 0 && !t.options.takesTables() && t.vectors == nil {
		t.id = t.findID(rows)
	}
}

// readRow sets the inputs and the labels of a row from the record.
func (t *tabular) readRow() (Row, error) {
	cells, row := t.record.cells, Row{Value: t.values, Line: t.record.line}
	if err := t.readVectors(); err != nil {
		return row, err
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
	return row, err
}

// decodedInput returns input i, if it needs no parsing.
func (t *tabular) decodedInput(i int) (x float64, ok bool) {
	if t.decoded == nil {
		return 0, false
	}
	cell := &t.decoded[t.source(i)]
	if t.isInVector(i) {
		return cell.List[t.places[i]], true
	}
	return cell.Number, cell.Kind == typed.Number
}

// markTexts takes the word of the flags or of a model that a column holds texts or numbers, whatever its cells look like.
func (t *tabular) markTexts() {
	t.coded = t.coded || t.columnNames != nil && isCodeName(t.columnNames[0])
	texts := slices.Concat(t.categorical, t.prose, slices.Collect(maps.Keys(t.dates)))
	for i := range t.inputCount() {
		column := t.options.column(i)
		switch c := t.source(i); {
		case column.Unused || t.options.Raw || t.isInVector(i):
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

// findDecimal lets the first number of the sample decide that only one mark can read.
// Inputs have their say before labels.
func (t *tabular) findDecimal(rows []record) mark {
	decimal := marks[t.options.Decimal]
	consult := func(r record, c int) {
		if decimal == 0 && c < len(r.cells) {
			_, _ = parseNumber(digitsOf(r.cells[c]), &decimal)
		}
	}
	for _, r := range rows {
		for i := range t.values {
			if c := t.source(i); !t.isInVector(i) && (t.numeric[c] || !t.options.takesTables()) {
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

// number reads a cell of column c. Unless semicolons suggest decimal commas, 1.234 is not over a thousand.
func (t *tabular) number(cell string, c int) (float64, error) {
	if t.typedNumbers != nil && t.typedNumbers[c] {
		point := mark('.')
		return parseNumber(cell, &point)
	}
	v, err := parseNumber(cell, &t.decimal)
	if errors.Is(err, errAmbiguous) && t.delimiter != ';' && !strings.Contains(cell, ",") {
		t.decimal = '.'
		return parseNumber(cell, &t.decimal)
	}
	return v, err
}

func (t *tabular) contents() Contents {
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

// plainly returns a cell of the record, with a decimal point and no groups if it is a number. A whole one keeps all its digits.
func (t *tabular) plainly(c int) string {
	cell := t.record.cells[c]
	if t.numeric[c] && !isWhole(cell) {
		if v, err := t.number(cell, c); err == nil {
			return Category(v)
		}
	}
	return cell
}

// isAmongNumbers reports whether the other labels of column c are numbers. If the sample has only
// gaps there, a label such as None is more likely the first class of a sorted file.
func (t *tabular) isAmongNumbers(label string, c int) bool {
	if t.numeric[c] {
		return t.wordVectors == 0 && (!t.wordLabels || t.options.Use != Converting && spelling.IsGap(label))
	}
	return !t.worded[c] && !t.wordLabels && spelling.IsGap(label) && !slices.Contains([]string{"none", "-", "--"}, strings.ToLower(label))
}

func (t *tabular) readInputs(row *Row) (err error) {
	if t.options.takesTables() {
		return t.readCells(row)
	}
	if t.oneVector {
		copy(row.Value, t.decoded[t.source(0)].List)
		return nil
	}
	for i := range row.Value {
		x, ok := t.decodedInput(i)
		if !ok {
			x, err = t.readInput(i)
		}
		if err != nil {
			return t.refuse(t.source(i), err)
		}
		row.Value[i] = x
	}
	return nil
}

// spelled returns the text of a decoded input. It is empty unless a model needs it, as [Category] spells the number just as well.
func (t *tabular) spelled(i int, x float64) string {
	if t.options.isText(i) {
		return Category(x)
	}
	return ""
}

// readCells is readInputs for a table that may have gaps and texts.
func (t *tabular) readCells(row *Row) error {
	t.texts = slices.Grow(t.texts[:0], len(row.Value))[:len(row.Value)]
	row.Text = t.texts
	for i := range row.Value {
		if x, ok := t.decodedInput(i); ok {
			row.Text[i], row.Value[i] = t.spelled(i, x), x
			continue
		}
		c := t.source(i)
		cell := t.record.cells[c]
		row.Text[i], row.Value[i] = cell, math.NaN()
		switch {
		case t.options.column(i).Unused:
			continue
		case t.options.isText(i) && !utf8.ValidString(cell):
			return cellError(row.Line, c+1, "%s", spelling.NotUnicode(cell))
		case t.options.isText(i) || t.digits[c] || spelling.IsGap(cell) || t.isGivenGap(c, cell):
			continue
		}
		decimal := t.decimal
		v, err := t.readInput(i)
		if t.options.Raw && !t.numeric[c] { // A category such as 1,5 says nothing of the file's numbers.
			t.decimal = decimal
		}
		switch {
		case err == nil:
			row.Value[i], row.Text[i] = v, t.record.cells[c]
		case t.options.column(i).IsGap(cell):
		case !t.options.Raw, t.numeric[c] && errors.Is(err, errAmbiguous):
			return t.refuse(c, err)
		}
	}
	return nil
}

// readLabel keeps the text, but spells a number with a decimal point and no groups.
func (t *tabular) readLabel(cell string, c int) (string, error) {
	if t.delimiter != ' ' && t.delimiter != 0 {
		byApply := len(t.columnNames) > 1 && t.columnNames[0] == LabelColumn && strings.HasPrefix(t.columnNames[1], "z0")
		cell = unguard(cell, byApply)
	}
	_, plain := parsePlain(cell)
	word := !plain && !spelling.IsGap(cell) && !isNumber(cell) && (t.options.Use == Converting || !t.numeric[c] || !isAmount(cell))
	t.wordLabels = t.wordLabels || t.wordVectors > 0 || word
	if t.wordLabels || !t.numeric[c] || !isNumber(cell) || isBoolean(cell) || plain && !strings.Contains(cell, ".") {
		return strings.Clone(cell), nil
	}
	v, err := t.number(cell, c)
	if errors.Is(err, errNotNumber) || plain && t.decimal == '.' {
		return strings.Clone(cell), nil
	}
	return strconv.FormatFloat(v, 'f', -1, 64), err
}

// in names column c after a cell in a message, if it has a name.
func (t *tabular) in(c int) string {
	if t.columnNames == nil {
		return ""
	}
	return fmt.Sprintf(" in %.40q", t.columnNames[c])
}

// refuse explains why cell c of the record is no number.
func (t *tabular) refuse(c int, err error) error {
	line, cell, name := t.record.line, t.record.cells[c], t.in(c)
	switch {
	case !errors.Is(err, errAmbiguous) && !errors.Is(err, errNotNumber):
		return err
	case errors.Is(err, errAmbiguous):
		return cellError(line, c+1, "%s%s is ambiguous, as its mark may be decimal or set off thousands: "+
			"give -decimal point or -decimal comma", cell, name)
	case spelling.IsGap(cell):
		return cellError(line, c+1, "the value%s is missing: fill it in, drop the row, or leave the column out with -columns", name)
	case isVector(cell):
		return cellError(line, c+1, "%.40q%s is a list, but no vector, as the lists of its column differ in length or have only one number: leave it out with -drop", cell, name)
	case strings.HasPrefix(cell, "[") && t.delimiter == ',' && !strings.HasSuffix(cell, "]"):
		return cellError(line, c+1, "%.40q%s is not a number: if it starts a vector, put that in quotes, or part the cells by tabs", cell, name)
	case isNumber(cell), t.inputGauge.seen != nil && spelling.Unit(cell) != "" && isNumber(digitsOf(cell)):
		return cellError(line, c+1, "%s%s has another decimal mark than the rest of the file: mend it, or give -decimal", cell, name)
	case spelling.Unit(cell) != "" && t.inputGauge.seen == nil:
		return cellError(line, c+1, "%.40q%s is not a number, as it has %q in it: save plain numbers", cell, name, spelling.Unit(cell))
	}
	return cellError(line, c+1, "%.40q%s is not a number: mend it, name the column with -label, or leave it out with -columns", cell, name)
}
