package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/typed"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file is about columns that hold a whole vector in each cell. To the flags such a column
// is one. To a model it is an input for each number, with a name such as embedding[0].

// vectorColumns are those of a layout.
type vectorColumns struct {
	lengths map[int]int // of each column of vectors
	// arrays says that the columns are the arrays of an archive, which need not belong together.
	arrays bool
	// hasNumbers says which columns hold plain numbers.
	hasNumbers []bool

	vectors   []int // the columns that are spread over inputs
	flattened []int // those of them that have shown lists within lists
	places    []int // of each input in the vector of its column, or -1; nil if there are no such columns
	// oneVector says that the inputs are the numbers of one column, in order.
	oneVector bool
	// ownColumns is how many the file has, in a layout that has more for the numbers of its vectors. Otherwise it is 0.
	ownColumns int
}

// hasOnlyVectorsOf reports whether a file has one column of vectors, or is itself a matrix of that width.
func (l layout) hasOnlyVectorsOf(width int) bool {
	return len(l.lengths) == 1 || len(l.lengths) == 0 && l.columns == width
}

// settleInputs spreads the vectors over inputs, and puts the inputs in the order of any model's.
func (l *layout) settleInputs(o Options) (err error) {
	l.expectVectors(o.Trained.Columns)
	if len(l.lengths) > 0 && o.Trained.Columns != nil && l.columnNames != nil {
		err = l.matchSpread(o)
	} else if err = l.pickVectors(o); err == nil && o.Trained.Columns != nil {
		err = l.matchModel(o.Trained.Columns, o.Prepare)
	}
	l.oneVector = len(l.vectors) == 1 && len(l.places) == l.lengths[l.vectors[0]]
	for i, place := range l.places {
		l.oneVector = l.oneVector && place == i
	}
	return err
}

// expectVectors takes a model's word that a column holds vectors, where the sample shows none, as when all are gaps.
func (l *layout) expectVectors(inputs []string) {
	if l.lengths == nil { // The format has no such columns.
		return
	}
	lengths := map[string]int{}
	for _, name := range inputs {
		if column := vectorOf(name); name == placeName(column, lengths[column]) {
			lengths[column]++
		}
	}
	for c, name := range l.columnNames {
		if lengths[name] > 1 && l.lengths[c] == 0 && !slices.Contains(inputs, name) && !slices.Contains(l.columnNames, placeName(name, 0)) {
			l.lengths[c] = lengths[name]
		}
	}
}

// pickVectors takes the one column of vectors. The columns beside it stay only if they are asked for, or if the rows may be a table's.
func (l *layout) pickVectors(o Options) error {
	if len(l.lengths) == 0 {
		return nil
	}
	inputs := l.inputs
	if inputs == nil {
		inputs = l.allBut(nil)
	}
	vectors := slices.DeleteFunc(slices.Clone(inputs), func(c int) bool {
		return l.lengths[c] == 0 || slices.Contains(l.categorical, c) || slices.Contains(l.prose, c)
	})
	fitsWidth := func(c int) bool { return l.lengths[c] == o.Width }
	switch {
	case len(vectors) == 0, o.Prepare != nil && o.Width == len(inputs): // The model takes the cells as texts.
		return nil
	case o.Columns != "", o.takesTables() && !l.arrays && !slices.ContainsFunc(vectors, fitsWidth):
	case len(vectors) > 1:
		return l.askWhich(vectors)
	default:
		numbers := slices.DeleteFunc(slices.Clone(inputs), func(c int) bool { return l.lengths[c] > 0 || !l.hasNumbers[c] })
		if c := vectors[0]; len(numbers) > l.lengths[c] && !fitsWidth(c) {
			return fmt.Errorf("it has vectors of %d numbers in column %s, but also %d columns of numbers: give -drop %.80s to read those, or -columns %.80[4]s to read the vectors",
				l.lengths[c], l.name(c), len(numbers), l.flagName(c))
		}
		inputs, l.picked = vectors, true
	}
	l.inputs, l.vectors = nil, vectors
	for _, c := range inputs {
		if !slices.Contains(vectors, c) {
			l.inputs, l.places = append(l.inputs, c), append(l.places, -1)
			continue
		}
		for place := range l.lengths[c] {
			l.inputs, l.places = append(l.inputs, c), append(l.places, place)
		}
	}
	return nil
}

func (l layout) askWhich(vectors []int) error {
	var choices []string
	for _, c := range vectors[:min(len(vectors), mostListed)] {
		choices = append(choices, fmt.Sprintf("%s (%s)", l.name(c), count(l.lengths[c], "number")))
	}
	longest := slices.MaxFunc(vectors, func(a, b int) int { return l.lengths[a] - l.lengths[b] })
	return fmt.Errorf("it has vectors in %s: say which to read, as with -columns %.80s", list("column", choices, len(vectors)), l.flagName(longest))
}

// flagName returns what a flag calls a column.
func (l layout) flagName(c int) string { return cmp.Or(l.header(c), fmt.Sprint(c+1)) }

// matchSpread is matchModel on a layout that has a further column for each number of a vector.
func (l *layout) matchSpread(o Options) error {
	spread, among := *l, l.allBut(l.labels())
	if l.picked {
		among = l.inputs
	}
	spread.columnNames, spread.inputs = slices.Clone(l.columnNames), nil
	owners, places := l.allBut(nil), slices.Repeat([]int{-1}, l.columns)
	for _, c := range among {
		if l.lengths[c] == 0 || slices.Contains(o.Trained.Columns, l.columnNames[c]) {
			spread.inputs = append(spread.inputs, c)
			continue
		}
		for place := range l.lengths[c] {
			spread.inputs, spread.columnNames = append(spread.inputs, len(owners)), append(spread.columnNames, placeName(l.columnNames[c], place))
			owners, places = append(owners, c), append(places, place)
		}
	}
	spread.columns, spread.ownColumns = len(owners), l.columns
	if err := spread.matchModel(o.Trained.Columns, o.Prepare); err != nil {
		return err
	}
	l.inputs, l.picked, l.match = nil, spread.picked, spread.match
	needed := map[int]int{}
	for _, s := range spread.inputs {
		c := owners[s]
		l.inputs, l.places = append(l.inputs, c), append(l.places, places[s])
		if places[s] >= 0 && needed[c] == 0 {
			l.vectors = append(l.vectors, c)
		}
		needed[c] = max(needed[c], places[s]+1)
	}
	if i := slices.IndexFunc(l.vectors, func(c int) bool { return needed[c] != l.lengths[c] }); i >= 0 {
		c := l.vectors[i]
		return fmt.Errorf("the vectors of column %s have %d numbers, but the model's have %d: make them as in training", l.name(c), l.lengths[c], needed[c])
	}
	return nil
}

func placeName(column string, place int) string { return fmt.Sprintf("%s[%d]", column, place) }

// vectorOf undoes [placeName], and returns any other name as it is.
func vectorOf(name string) string {
	if at := strings.LastIndexByte(name, '['); at >= 0 && strings.HasSuffix(name, "]") {
		return name[:at]
	}
	return name
}

func (l *layout) isInVector(i int) bool { return l.places != nil && l.places[i] >= 0 }

// inputName needs a file with names.
func (l *layout) inputName(i int) string {
	if l.isInVector(i) {
		return placeName(l.columnNames[l.source(i)], l.places[i])
	}
	return l.columnNames[l.source(i)]
}

func (t *tabular) errRagged(c int) error {
	return cellError(t.record.line, c+1, "the lists within the list%s are null or differ in length, so they make no vector: "+
		"save flat lists, or leave the column out with -drop", t.in(c))
}

// readVectors decodes those of the record that are texts, and checks them all.
func (t *tabular) readVectors() error {
	for _, c := range t.vectors {
		cell, text := &t.decoded[c], t.record.cells[c]
		var err error
		if text != "" || t.delimiter != 0 {
			t.parsed[c], err = parseVector(t.parsed[c][:0], text)
			cell.List, cell.Nesting = t.parsed[c], nestingOf(text)
		}
		if cell.Nesting != typed.Flat && !slices.Contains(t.flattened, c) {
			t.flattened = append(t.flattened, c)
		}
		switch {
		case err != nil && !spelling.IsGap(text) && !t.isGivenGap(c, text):
			return cellError(t.record.line, c+1, "%.40q%s %v, or leave the column out with -drop", strings.Join(strings.Fields(text), " "), t.in(c), err)
		case cell.Nesting == typed.Ragged:
			return t.errRagged(c)
		case len(cell.List) == 0 && t.options.takesTables():
			t.parsed[c] = t.parsed[c][:0]
			for range t.lengths[c] {
				t.parsed[c] = append(t.parsed[c], math.NaN())
			}
			cell.List = t.parsed[c]
		case len(cell.List) == 0:
			return cellError(t.record.line, c+1, "the vector%s is missing: fill it in, drop the row, or leave the column out with -drop", t.in(c))
		case len(cell.List) != t.lengths[c]:
			return cellError(t.record.line, c+1, "the vector%s has %s, but the others have %d: save vectors of one length, or leave the column out with -drop",
				t.in(c), count(len(cell.List), "number"), t.lengths[c])
		}
	}
	return nil
}
