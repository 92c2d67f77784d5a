package output

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// tables is what the templates know of the key tables.
type tables struct {
	*prepare.Tables
	First int   // the input of the first sum
	Bins  []int // how many edges each axis of numbers has
	// Cells says that some axis has one, and Words that some axis has none.
	Cells, Words bool
	Lookups      []string // a statement for each table

	edges  []float64 // of those axes, end to end
	placed []prepare.PlacedAxis
}

// newTables returns nil for columns that have none.
func newTables(columns []prepare.Column) *tables {
	t := &tables{Tables: prepare.TablesOf(columns)}
	if t.Tables == nil {
		return nil
	}
	t.First = prepare.Inputs(columns) - t.Sums()
	for place, a := range t.Axes {
		t.placed = append(t.placed, prepare.PlacedAxis{Axis: a, Place: place, Bins: len(t.Bins)})
		t.Cells, t.Words = t.Cells || a.Bits == 0, t.Words || a.Bits > 0
		if a.Edges != nil {
			t.Bins, t.edges = append(t.Bins, len(a.Edges)), append(t.edges, a.Edges...)
		}
	}
	return t
}

// axesOf returns those whose cells the code of a column sets.
func (t *tables) axesOf(column int) (axes []prepare.PlacedAxis) {
	for i := 0; t != nil && i < len(t.placed); i++ {
		if a := t.placed[i]; a.Column == column && a.Bits == 0 {
			axes = append(axes, a)
		}
	}
	return axes
}

// writeLookups sets them. marks says that the code has the array unseen.
func (t *tables) writeLookups(private string, fields []field, marks bool) {
	for i, table := range t.Tables.Tables {
		key, first := "0", t.Axes[table.Sides[0].Axis]
		var names []string
		for _, side := range table.Sides {
			a := t.Axes[side.Axis]
			key = fmt.Sprintf("%sJoin(%s, %s)", private, key, strings.TrimSuffix(fmt.Sprintf("cells[%d]>>%d", side.Axis, side.Shift), ">>0"))
			names = append(names, strings.TrimSpace(fields[a.Column].Field.Field+" "+a.Part))
		}
		f, lookup := fields[first.Column], fmt.Sprintf("tables[%d].addTo(sums[:], %s, 1)", i, key)
		if t.Sums() == 1 { // The sum then stays in a register.
			lookup = fmt.Sprintf("sums[0] += tables[%d].number(%s)", i, key)
		}
		lookup += " // " + strings.Join(names, " × ")
		switch {
		case first.Bits > 0:
			text := fmt.Sprintf("%sUnlessGap(row.%s, %s)", private, f.Field.Field, quote.All(f.Gaps()))
			lookup = fmt.Sprintf("tables[%d].addWords(sums[:], tokens[:], %s, %d)", i, text, first.Bits)
		case marks && len(table.Sides) == 1 && f.Categories != nil:
			lookup += fmt.Sprintf("\nunseen[%d] = unseen[%[1]d] && tables[%d].find(%s) == 0", first.Column, i, key)
		}
		t.Lookups = append(t.Lookups, lookup)
	}
}

// Counts returns the items of a literal of the entries of each table.
func (t *tables) Counts() string {
	var counts []int
	for _, table := range t.Tables.Tables {
		counts = append(counts, table.Len)
	}
	return literals(counts, "%d")
}

// EdgeCounts is likewise for the bins.
func (t *tables) EdgeCounts() string { return literals(t.Bins, "%d") }

// appendTo declares the numbers of the tables.
func (t *tables) appendTo(code []byte, private string) []byte {
	if t == nil {
		return code
	}
	var entries []byte
	for _, table := range t.Tables.Tables {
		entries = table.AppendEntries(entries)
	}
	if t.Bins != nil {
		code = appendRows(code, private+"TableEdges", [][]float64{t.edges}, binary.Size(0.0))
	}
	return appendBase64(code, private+"TableEntries", "the key and the numbers of each entry of each table", len(entries), func(packed []byte) { copy(packed, entries) })
}
