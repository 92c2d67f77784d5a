package data

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/typed"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file tells from the sample of a frame what its columns are.

// settle decides what each column is.
func (f *frame) settle() error {
	f.fields = slices.Clone(f.rows.Columns())
	for _, name := range f.absent {
		f.fields = append(f.fields, typed.Column{Name: name})
	}
	if err := f.arrange(); err != nil {
		return err
	}
	if f.arrays { // Only those that are used need have the same rows.
		if err := f.readSample(); err != nil {
			return err
		}
	}
	f.record.cells, f.decoded = make([]string, f.columns), make([]typed.Cell, f.columns)
	f.typedNumbers = make([]bool, f.columns)
	f.spelledLists = map[int]bool{}
	f.findEpochs()
	f.noteOffsets()
	sample := f.spellSample()
	f.shape = shape{width: f.columns, mixed: f.options.takesTables()}
	f.tellColumns(sample)
	f.begin(sample)
	f.decimal = f.findDecimal(f.onlyTexts(sample))
	f.findDigits(sample)
	f.findDirect()
	return nil
}

// arrange sets the layout, and tells the file which columns it can skip.
func (f *frame) arrange() (err error) {
	l := layout{columns: len(f.fields), vectorColumns: vectorColumns{lengths: map[int]int{}, arrays: f.arrays}}
	var spare []int
	for c, field := range f.fields {
		if n := f.vectorLength(c); n > 0 && !f.options.onlyLabels {
			l.lengths[c] = n
		}
		if field.Opaque != "" || len(f.fields) > 1 && l.lengths[c] == 0 && isIndexName(field.Name) {
			spare = append(spare, c)
		}
		l.columnNames, l.hasNumbers = append(l.columnNames, field.Name), append(l.hasNumbers, f.shows(c, typed.Number) || f.arrays)
	}
	if slices.Equal(l.columnNames, []string{""}) {
		l.columnNames = nil
	}
	opaque := f.opaque()
	if len(opaque) > 0 && len(spare) == l.columns {
		return f.errOpaque(l, opaque...)
	}
	if f.layout, err = l.arranged(f.options, spare); err != nil {
		return err
	}
	if len(opaque) > 0 && !f.picked && !f.options.onlyLabels && (f.arrays || !f.options.takesTables()) { // It may well hold the vectors.
		return f.errOpaque(l, opaque...)
	}
	_, roles := f.roleRemarks()
	f.used = f.allBut(nil)
	if f.inputs != nil {
		f.used = slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.inputs, f.labels(), roles))))
	}
	if unread := slices.DeleteFunc(opaque, func(c int) bool { return !slices.Contains(f.used, c) }); len(unread) > 0 {
		return f.errOpaque(l, unread...)
	}
	for _, c := range f.used {
		holdsLists := f.fields[c].Length > 0 || len(f.fields[c].Lists) > 0 || f.shows(c, typed.List)
		if holdsLists && (f.isLabel(c) || slices.Contains(roles, c)) {
			return fmt.Errorf("column %s holds lists, but labels, groups, times and weights are single values: name another", l.name(c))
		}
	}
	for _, c := range f.allBut(f.used) {
		if c < len(f.fields)-len(f.absent) {
			f.rows.Skip(c)
		}
	}
	return nil
}

// vectorLength returns that of a column, or 0. Lists beyond the sample count where it has only lists and nulls.
func (f *frame) vectorLength(c int) int {
	var s vectorSurvey
	for _, r := range f.ahead {
		s.add(r.cell(c))
	}
	if counted := f.fields[c].Lists; len(counted) > 0 && s.others == 0 && s.texts == nil {
		s = vectorSurvey{fractions: s.fractions}
		for _, length := range slices.Sorted(maps.Keys(counted)) {
			s.addLists(length, counted[length])
		}
	}
	return max(f.fields[c].Length, s.length(f.options.Raw))
}

// isIndexName reports whether pandas has made up a column's name, for an index that had none.
func isIndexName(name string) bool {
	return strings.HasPrefix(name, "__index_level_") || name == "Unnamed: 0" || name == "__null_dask_index__"
}

// opaque returns the columns that cannot be read.
func (f *frame) opaque() (columns []int) {
	for c, field := range f.fields {
		if field.Opaque != "" {
			columns = append(columns, c)
		}
	}
	return columns
}

func (f *frame) errOpaque(l layout, columns ...int) error {
	var all []string
	for _, c := range columns {
		all = append(all, fmt.Sprintf("column %s holds %s", l.name(c), f.fields[c].Opaque))
	}
	return fmt.Errorf("%.2000s, which cannot be read: save the inputs as numbers, as texts or as lists of numbers, or pick others with -columns", strings.Join(all, ", and "))
}

// shows reports whether the sample has a cell of some kind in column c.
func (f *frame) shows(c int, kind typed.Kind) bool {
	return slices.ContainsFunc(f.ahead, func(r typedRow) bool { return r.cell(c).Kind == kind })
}

// spellSample returns the sample as a table would have it, without its vectors.
func (f *frame) spellSample() []record {
	records := make([]record, len(f.ahead))
	for i, r := range f.ahead {
		records[i] = record{cells: make([]string, f.columns), line: r.line}
		for _, c := range f.used {
			if !slices.Contains(f.vectors, c) {
				records[i].cells[c] = f.spell(c, r.cell(c))
			}
		}
	}
	return records
}

// onlyTexts returns the sample without its typed numbers, which say nothing of how the texts are written.
func (f *frame) onlyTexts(sample []record) []record {
	texts := slices.Clone(sample)
	for i, r := range f.ahead {
		texts[i].cells = slices.Clone(texts[i].cells)
		for c, cell := range r.cells {
			if cell.Kind == typed.Number {
				texts[i].cells[c] = ""
			}
		}
	}
	return texts
}

// findDigits keeps texts such as postal codes from being taken for numbers, where the columns are still to be told apart.
// A text with a fraction or a unit is a number all the same, as programs often store prices so and no flag would say it.
func (f *frame) findDigits(sample []record) {
	f.digits = map[int]bool{}
	for _, c := range f.used {
		isQuantity := func(r record) bool {
			cell := r.cells[c]
			return strings.Trim(cell, "0123456789") != "" && !spelling.IsGap(cell) && (isNumber(cell) || isAmount(cell))
		}
		hasRole := c+1 == f.order || c+1 == f.weight || c+1 == f.group
		mayBeClasses := f.options.Use == Learning && f.isLabel(c) && len(f.more) == 0
		mayBeCategories := f.options.Raw && !f.isLabel(c)
		if (mayBeClasses || mayBeCategories) && !hasRole && !f.shows(c, typed.Number) {
			f.digits[c] = !slices.ContainsFunc(sample, isQuantity)
		}
		hasNumerals := f.numeric[c] && f.shows(c, typed.Text) && !f.amounts[c]
		staysText := f.digits[c] || slices.Contains(f.categorical, c)
		if f.options.Raw && hasNumerals && !staysText {
			f.numerals = append(f.numerals, c)
		}
	}
}

// findDirect finds the inputs whose numbers mean nothing but themselves.
func (f *frame) findDirect() {
	o := &f.options
	f.direct = make([]bool, f.columns)
	for i := range f.inputCount() {
		c := f.source(i)
		if f.isInVector(i) || o.column(i).Unused {
			continue
		}
		_, isDate := f.dates[c]
		_, isEpoch := f.epochs[c]
		isText := o.isText(i) || isDate || isEpoch || slices.Contains(f.categorical, c) || slices.Contains(f.prose, c)
		hasUnit := f.inputGauge.units != nil && f.inputGauge.units[i] != "" || f.shows(c, typed.Text)
		f.direct[c] = !isText && !hasUnit && f.gaps == nil && c+1 != f.order
	}
}
