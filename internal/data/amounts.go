package data

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file reads amounts: numbers with a unit, or in brackets. A column has one unit, which
// a training file shows and a later file must keep to.

// mostWithUnits is how many inputs a table may have, and still have amounts. No spec has room for the units of more.
const mostWithUnits = 8192

// A gauge follows the units of some columns: the inputs, or the labels.
type gauge struct {
	seen     []spelling.Units
	units    []string  // of each column: those of the model, or else the first that was seen
	fixed    bool      // they are the model's
	unitless []skipped // the plain numbers of each column that has a fixed unit
	plain    []bool    // the column has shown plain numbers and needs no unit, so that more of them tell nothing
}

func newGauge(columns int, fixed bool, units []string) gauge {
	g := gauge{make([]spelling.Units, columns), make([]string, columns), fixed, make([]skipped, columns), make([]bool, columns)}
	copy(g.units, units)
	return g
}

// startGauges needs the layout.
func (t *tabular) startGauges() {
	o := &t.options
	t.labelGauge = newGauge(len(t.labels()), o.Trained.Regression, o.Trained.LabelUnits)
	if t.inputCount() > mostWithUnits {
		return
	}
	later := o.Prepare != nil || o.Use == Predicting || o.Training != nil || o.Trained.Columns != nil || o.Trained.Units != nil
	t.inputGauge = newGauge(t.inputCount(), later && !o.Raw, o.Trained.Units)
	for i := range min(len(o.Prepare), t.inputCount()) {
		t.inputGauge.units[i] = o.Prepare[i].Unit
	}
}

func isAmount(cell string) bool {
	_, ok := spelling.ReadAmount(cell)
	return ok
}

// digitsOf returns those of an amount, and any other cell as it is.
func digitsOf(cell string) string {
	if a, ok := spelling.ReadAmount(cell); ok {
		return a.Digits
	}
	return cell
}

// quantity reads a number or an amount of column c. A plain number has the zero amount. byComma says that training had decimal commas.
func (t *tabular) quantity(cell string, c int, byComma bool) (x float64, a spelling.Amount, err error) {
	x, err = t.number(cell, c)
	if !errors.Is(err, errNotNumber) || slices.Contains(t.categorical, c) {
		return x, a, err
	}
	a, ok := spelling.ReadAmount(cell)
	switch {
	case !ok || a.MayBeCode() && !t.numeric[c] && t.worded[c] && t.options.Prepare == nil:
		return 0, spelling.Amount{}, err
	case t.decimal == 0 && (byComma || a.IsMoney()): // 1.234 € is more likely over a thousand than 1.234 is.
		x, err = parseNumber(a.Digits, &t.decimal)
	default:
		x, err = t.number(a.Digits, c)
	}
	if a.Negative {
		x = 0 - x
	}
	return x, a, err
}

// readInput returns the number of input i. Its error is errNotNumber or errAmbiguous, or else has its place.
func (t *tabular) readInput(i int) (float64, error) {
	g, c := &t.inputGauge, t.source(i)
	cell, column := t.record.cells[c], t.options.column(i)
	if g.seen == nil || t.options.Raw && !t.numeric[c] && g.seen[i].Words { // A column of texts is spared the search for units.
		return t.number(cell, c)
	}
	if g.plain[i] {
		if x, err := t.number(cell, c); err == nil {
			return x, nil
		}
	}
	x, a, err := t.quantity(cell, c, column.Decimal == "comma")
	switch {
	case err != nil:
		g.seen[i].Words = true
		return x, err
	case slices.Contains(column.GapNumbers, x): // A placeholder needs no unit.
		return x, nil
	case a.Digits != "" && t.isGivenGap(c, Category(x)) && t.options.takesTables():
		t.record.cells[c] = "" // The text of the row is a gap too.
		return math.NaN(), nil
	}
	if err = t.measure(g, i, c, x, a); err == nil && g.seen[i].Mixed() && !g.fixed && !t.options.Raw {
		err = cellError(t.record.line, c+1, "%.40q%s %s: convert the column to one unit, or leave it out with -drop", cell, t.in(c), g.seen[i].Mixture())
	}
	g.plain[i] = g.seen[i].First.Line > 0 && g.seen[i].First.Unit+g.units[i] == ""
	return x, err
}

// measure adds the number x in column c of the record to entry i of a gauge, and refuses a unit that is not the model's.
func (t *tabular) measure(g *gauge, i, c int, x float64, a spelling.Amount) error {
	seen, cell, line := &g.seen[i], t.record.cells[c], t.record.line
	seen.Add(spelling.UnitCell{Text: cell, Unit: a.Unit, Line: line}, x)
	if a.Digits != "" {
		seen.Amounts, seen.Brackets = true, seen.Brackets || a.Negative && strings.Contains(cell, "(")
		seen.Decimal = markNames[t.decimal]
	}
	switch unit := g.units[i]; {
	case !g.fixed:
		g.units[i] = seen.First.Unit
	case a.Unit == unit, a.Unit == "" && (x == 0 || x-x != 0):
	case unit == "":
		return cellError(line, c+1, "%.40q%s has a unit, but the model knows of none: save plain numbers in the unit of training, or train again", cell, t.in(c))
	case a.Unit == "" && strings.ContainsAny(unit, "%‰"):
		return cellError(line, c+1, "%.40q%s has no %.40[3]q as in training, so it is ambiguous whether it is a fraction: write the column with %.40[3]q", cell, t.in(c), unit)
	case a.Unit == "":
		g.unitless[i].add(line)
	case !spelling.SameUnit(a.Unit, unit):
		return cellError(line, c+1, "%.40q%s is not in %.40[3]q, the unit of training: convert the column to %.40[3]q", cell, t.in(c), unit)
	}
	return nil
}

var markNames = map[mark]string{'.': "point", ',': "comma"}

// readLabelAmounts sets the numerals of a row. For a regression that was fitted before, they replace its labels.
func (t *tabular) readLabelAmounts(row *Row) error {
	if t.options.Use == Converting || t.label < 0 {
		return nil
	}
	g, numerals := &t.labelGauge, row.Labels()
	for k, c := range t.labels() {
		if numerals[k] == "" {
			continue
		}
		decimal, cell := t.decimal, t.record.cells[c]
		if strings.HasPrefix(cell, "'") { // The label has lost the apostrophe that guarded it.
			cell = numerals[k]
		}
		x, a, err := t.quantity(cell, c, false)
		if !t.numeric[c] || a.Digits == "" { // A class such as 1,5 says nothing of the file's numbers.
			t.decimal = decimal
		}
		switch y, plain := Number(numerals[k]); {
		case plain:
			x = y
		case err != nil:
			continue
		case a.Digits != "" && t.isGivenGap(c, Category(x)):
			row.Label, row.More, row.numerals = "", nil, nil
			return nil
		case a.Digits != "":
			numerals[k], row.numerals = Category(x), numerals
		}
		if err := t.measure(g, k, c, x, a); err != nil {
			return err
		}
	}
	if g.fixed && row.numerals != nil {
		row.Label, row.More, row.numerals = numerals[0], numerals[1:], nil
	}
	return nil
}

// Numerals returns the labels of a row with each amount as a plain number. The labels themselves keep their units, as they may be classes.
func (r Row) Numerals() []string {
	if r.numerals != nil {
		return r.numerals
	}
	return r.Labels()
}

// amountRemarks says which inputs were read as amounts.
func (t *tabular) amountRemarks() (remarks []string) {
	var readings []string
	columns := map[string][]int{}
	for i := range t.inputGauge.seen {
		if u := &t.inputGauge.seen[i]; u.Amounts && (!t.options.Raw || !u.Words && !u.Mixed()) {
			shown := spelling.Units{First: spelling.UnitCell{Unit: t.inputGauge.units[i]}, Brackets: u.Brackets}
			reading := shown.Reading()
			if columns[reading] == nil {
				readings = append(readings, reading)
			}
			columns[reading] = append(columns[reading], t.source(i))
		}
	}
	for _, reading := range readings {
		remarks = append(remarks, fmt.Sprintf("took %s for %s", t.list(columns[reading]), reading))
	}
	return remarks
}

// unitWarnings names the columns that lack the unit that they had in training.
func (r *Reader) unitWarnings() (warnings []string) {
	t := tabularOf(r.format)
	warn := func(g *gauge, column func(i int) int) {
		for i, rows := range g.unitless {
			if rows.count > 0 {
				warnings = append(warnings, fmt.Sprintf("%s: column %s has no unit in %s, from row %s on: those numbers are taken to be in %.40q, as in training.",
					r.Name, t.name(column(i)), count(rows.count, "row"), rows.first[0], g.units[i]))
			}
		}
	}
	if t != nil {
		warn(&t.inputGauge, t.source)
		warn(&t.labelGauge, func(k int) int { return t.labels()[k] })
	}
	if r.labels != nil {
		warnings = append(warnings, r.labels.unitWarnings()...)
	}
	return warnings
}

// countAmounts counts those in column c of some rows. Digits in brackets count only if the column has another number in any of all.
func countAmounts(rows, all []record, c int) (amounts int) {
	plain := func(r record) bool { return isNumber(r.cells[c]) && !spelling.IsGap(r.cells[c]) }
	codes := 0
	for _, r := range rows {
		if a, ok := spelling.ReadAmount(r.cells[c]); ok && a.MayBeCode() {
			codes++
		} else if ok {
			amounts++
		}
	}
	if codes > 0 && (amounts > 0 || slices.ContainsFunc(all, plain)) {
		return amounts + codes
	}
	return amounts
}
