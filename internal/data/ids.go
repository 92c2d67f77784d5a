package data

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// idName matches id, user_id, userId, ID 2 and the like, but not paid.
var idName = regexp.MustCompile(`(?i:(^|[^\pL])(id|uuid|index|idx|key|row|rownames|no|nr)($|[^\pL]))|\p{Ll}I[dD]$`)

// IsIDName reports whether a column's name says that it identifies rows.
func IsIDName(name string) bool { return idName.MatchString(name) }

// CheckNoID refuses a table of vectors that seems to have the rows' ids among its inputs.
// A command asks where nothing else says how long a vector is.
func (r *Reader) CheckNoID() error {
	t, ok := r.format.(*table)
	if !ok || t.id < 0 {
		return nil
	}
	return fmt.Errorf("%s: column %s looks like an id, and would count as part of each vector: "+
		"name it with -label or -drop, or pick all inputs with -columns", r.Name, t.name(t.id))
}

// findID returns an input whose whole numbers all differ, or -1. Its name must be an id's, or it must
// stand at either end of a row of fractions.
func (t *table) findID(rows []record) int {
	const fewestRows, shortestVector = 10, 8
	rows = slices.DeleteFunc(slices.Clone(rows), func(r record) bool { return len(r.cells) < t.width })
	inputs := t.inputCount()
	if len(rows) < fewestRows || inputs < 2 || t.options.Columns != "" {
		return -1
	}
	var distinct []int
	fractional := 0
	for i := range inputs {
		cells := make([]string, len(rows))
		for k, r := range rows {
			cells[k] = strings.TrimSuffix(r.cells[t.source(i)], ".0")
		}
		slices.Sort(cells)
		switch {
		case slices.ContainsFunc(cells, func(cell string) bool { return !isWhole(cell) }):
			fractional++
		case len(slices.Compact(cells)) == len(rows):
			distinct = append(distinct, i)
		}
	}
	for _, i := range distinct {
		named := t.names != nil && IsIDName(t.names[t.source(i)])
		if named || (i == 0 || i == inputs-1) && fractional == inputs-1 && fractional >= shortestVector {
			return t.source(i)
		}
	}
	return -1
}
