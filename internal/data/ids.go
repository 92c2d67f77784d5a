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

// findID returns an input of whole numbers, or -1. Its name must be an id's, or its numbers must all differ and stand at
// either end of a row. Unless it has both such a name and such numbers, nearly all other inputs must have fractions.
func (t *table) findID(rows []record) int {
	const fewestRows, shortestVector = 10, 3
	rows = slices.DeleteFunc(slices.Clone(rows), func(r record) bool { return len(r.cells) < t.width })
	inputs := t.inputCount()
	if len(rows) < fewestRows || inputs < 2 || t.options.Columns != "" {
		return -1
	}
	var whole []int
	distinct := map[int]bool{}
	for i := range inputs {
		cells := make([]string, len(rows))
		for k, r := range rows {
			cells[k] = strings.TrimSuffix(r.cells[t.source(i)], ".0")
		}
		slices.Sort(cells)
		if !slices.ContainsFunc(cells, func(cell string) bool { return !isWhole(cell) }) {
			whole, distinct[i] = append(whole, i), len(slices.Compact(cells)) == len(rows)
		}
	}
	isVector := inputs-len(whole) >= max(shortestVector*len(whole), 8*(len(whole)-1))
	for _, i := range whole {
		named := t.names != nil && IsIDName(t.names[t.source(i)])
		if named && (distinct[i] || isVector) || distinct[i] && isVector && (i == 0 || i == inputs-1) {
			return t.source(i)
		}
	}
	return -1
}
