// Package listing writes the comment above an assembly function, alike for every architecture.
package listing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// The most columns of text in a comment, and those of a heading in its table.
const width, headingWidth = 114, 10

// A Row of the table has a heading, such as "pointers", and items. One with no items is left out.
type Row struct {
	Heading string
	Items   []string
}

// Header returns the comment of a routine: what it does, its formula, and a table.
func Header(r stage.Routine, table ...Row) string {
	var rows []string
	for _, row := range table {
		heading := row.Heading
		for _, line := range wrap(row.Items, "; ", width-headingWidth) {
			rows, heading = append(rows, fmt.Sprintf("%-*s%s", headingWidth, heading, line)), ""
		}
	}
	summary := wrap(strings.Fields(fmt.Sprintf("%s %s.", r.Name, r.Stage)), " ", width)
	comment := ""
	for _, line := range slices.Concat(summary, indented(strings.Split(r.Stage.Formula(), "\n")), indented(rows)) {
		comment += strings.TrimRight("// "+line, " ") + "\n"
	}
	return comment
}

// Cost says what one call asks of the vector unit.
func Cost(operations, loads, stores int) string {
	var parts []string
	add := func(n int, noun string) {
		if n > 1 {
			noun += "s"
		}
		if n > 0 {
			parts = append(parts, fmt.Sprint(n, " ", noun))
		}
	}
	add(operations, "vector operation")
	add(loads, "load")
	add(stores, "store")
	return cmp.Or(strings.Join(parts, ", "), "no vector operations")
}

// wrap joins items into lines of at most so many columns.
func wrap(items []string, separator string, columns int) (lines []string) {
	for _, item := range items {
		last := len(lines) - 1
		if last >= 0 && len(lines[last]+separator+item) <= columns {
			lines[last] += separator + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}

// indented sets lines off as a paragraph.
func indented(lines []string) (paragraph []string) {
	for i, line := range lines {
		if i == 0 {
			paragraph = append(paragraph, "")
		}
		paragraph = append(paragraph, "  "+line)
	}
	return paragraph
}
