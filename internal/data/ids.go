package data

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// numberedThing matches the names of what people number as #1042.
var numberedThing = regexp.MustCompile(`(?i)^#?\s*(order|ticket|invoice|issue|case|ref(erence)?)([ _-]?(number|#))?$`)

// isCodeName reports whether a column's name says that its numbers are no amounts.
func isCodeName(name string) bool { return spelling.IsIDName(name) || numberedThing.MatchString(name) }

// CheckNoID refuses a table of vectors that seems to have the rows' ids among its inputs.
// A command asks where nothing else says how long a vector is.
func (r *Reader) CheckNoID() error {
	t := tabularOf(r.format)
	if t == nil || t.id < 0 {
		return nil
	}
	return fmt.Errorf("%s: column %s looks like an id, and would count as part of each vector: "+
		"name it with -label or -drop, or pick all inputs with -columns", r.Name, t.name(t.id))
}

// findID returns an input of whole numbers, or -1. Its name must be an id's, or its numbers must all differ and stand at
// either end of a row. The other inputs must be a vector, unless it has both such a name and such numbers: nearly
// all of them have fractions, or they are many and the id counts the rows.
func (t *tabular) findID(rows []record) int {
	const fewestRows, shortestVector, longVector = 10, 3, 8
	rows = slices.DeleteFunc(slices.Clone(rows), func(r record) bool { return len(r.cells) < t.width })
	inputs := t.inputCount()
	if len(rows) < fewestRows || inputs < 2 || t.options.Columns != "" {
		return -1
	}
	whole := map[int][]float64{}
	for i := range inputs {
		if numbers := t.wholeNumbers(rows, t.source(i)); numbers != nil {
			whole[i] = numbers
		}
	}
	fractions := inputs-len(whole) >= max(shortestVector*len(whole), longVector*(len(whole)-1))
	for _, i := range slices.Sorted(maps.Keys(whole)) {
		cells := map[string]bool{} // Long ids differ where their floats do not.
		for _, r := range rows {
			cells[r.cells[t.source(i)]] = true
		}
		numbers, distinct := whole[i], len(cells) == len(rows)
		counts := distinct && slices.IsSorted(numbers) && numbers[len(rows)-1]-numbers[0] < float64(len(rows))
		isVector := fractions || counts && inputs > longVector
		named := t.columnNames != nil && spelling.IsIDName(t.columnNames[t.source(i)])
		if named && (distinct || isVector) || distinct && isVector && (i == 0 || i == inputs-1) {
			return t.source(i)
		}
	}
	return -1
}

// wholeNumbers returns the numbers of column c if all are whole, however they are written; or else nil.
func (t *tabular) wholeNumbers(rows []record, c int) (numbers []float64) {
	for _, r := range rows {
		x, ok := parseWith(r.cells[c], cmp.Or(t.decimal, '.'))
		if !ok || x != math.Round(x) || math.Abs(x) >= 1e15 && !isWhole(r.cells[c]) { // Every large float is whole.
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}
