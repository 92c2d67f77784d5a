package jsonl

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A parser flattens a row into cells. Each value that is neither an object nor a short array of such is a column.
type parser struct {
	scanner
	// Skim asks only for the columns and the lengths of their lists: all cells are null.
	Skim bool
	// IsNeeded, if it is set, picks the keys that still become columns once there are very many. Crowded says that others were passed over.
	IsNeeded func(key string) bool
	Crowded  bool

	columns []typed.Column
	places  map[string]int // of the columns, by name
	cells   []typed.Cell
	lists   [][]float64 // room for each column
	seen    []bool      // in this row
	skipped []bool

	path []byte // the name of the current value
	// skimmed has the lists of this row. They count only once it is whole, as it may be parsed again with more text.
	skimmed []skimmedList
}

type skimmedList struct{ column, length int }

const (
	maxDepth = 64
	// maxColumns is reached only where keys are data, such as words or ids.
	maxColumns = 1 << 16
	// manyColumns is where [parser.IsNeeded] has its say. Each column costs time in every row.
	manyColumns = 1 << 12
	// passedOver stands for the column of a key that has none.
	passedOver = -1
	// mostItems is how many objects or arrays an array may have, and be flattened. A longer one is a text.
	mostItems = 8
)

func (p *parser) parseRow() error {
	clear(p.cells)
	clear(p.seen)
	p.path, p.skimmed = p.path[:0], p.skimmed[:0]
	if err := p.value(0); err != nil {
		return err
	}
	for _, list := range p.skimmed {
		column := &p.columns[list.column]
		if column.Lists == nil {
			column.Lists = map[int]int{}
		}
		column.Lists[list.length]++
	}
	return nil
}

func (p *parser) value(depth int) error {
	c, err := p.peek()
	switch {
	case err != nil:
		return err
	case depth > maxDepth:
		return errDeep
	case c == '{':
		return p.object(depth)
	case c == '[':
		return p.array(depth)
	}
	token, err := p.token()
	if err != nil {
		return err
	}
	column, err := p.column()
	if err == nil && p.isWanted(column) {
		p.cells[column] = cellOf(token)
	}
	return err
}

func (p *parser) object(depth int) error {
	parent := len(p.path)
	return p.members(func(key []byte) error {
		if p.path = p.path[:parent]; parent > 0 {
			p.path = append(p.path, '.')
		}
		p.path = append(p.path, unquote(key)...)
		return p.value(depth + 1)
	})
}

// array makes a list of numbers, or a column of each item, or else a text.
func (p *parser) array(depth int) error {
	start := p.at
	if isList, err := p.list(); isList || err != nil {
		return err
	}
	p.at = start
	items, nested := 0, 0
	err := p.items(func() error {
		if c, _ := p.peek(); c == '{' || c == '[' { // An error comes again.
			nested++
		}
		items++
		return p.skipValue(depth + 1)
	})
	if err != nil {
		return err
	}
	if depth > 0 && (nested < items || items > mostItems) {
		column, err := p.column()
		if err == nil && p.isWanted(column) {
			p.cells[column] = typed.Cell{Kind: typed.Text, Text: string(p.text[start:p.at])}
		}
		return err
	}
	parent, i := len(p.path), int64(-1)
	p.at = start
	return p.items(func() error {
		i++
		p.path = append(strconv.AppendInt(append(p.path[:parent], '['), i, 10), ']')
		return p.value(depth + 1)
	})
}

var errNoList = errors.New("not a list of numbers")

// list reads an array if it has only numbers and nulls. An empty one is null.
func (p *parser) list() (isList bool, err error) {
	var numbers []float64
	length := 0
	column, known := p.places[string(p.path)]
	if known {
		numbers = p.lists[column][:0]
	}
	wanted := !p.Skim && (!known || !p.skipped[column])
	err = p.items(func() error {
		if c, _ := p.peek(); c == '{' || c == '[' || c == '"' || c == 't' || c == 'f' { // An error comes again.
			return errNoList
		}
		token, err := p.token()
		if length++; err == nil && wanted {
			numbers = append(numbers, numberOf(token))
		}
		return err
	})
	if errors.Is(err, errNoList) {
		return false, nil
	}
	if err == nil {
		column, err = p.column()
	}
	switch {
	case err != nil || column == passedOver || length == 0:
	case p.Skim:
		p.skimmed = append(p.skimmed, skimmedList{column, length})
	case wanted:
		p.lists[column], p.cells[column] = numbers, typed.Cell{Kind: typed.List, List: numbers}
	}
	return true, err
}

// column returns the one of the current value, which may be new.
func (p *parser) column() (int, error) {
	c, known := p.places[string(p.path)]
	switch {
	case known && p.seen[c]:
		return 0, fmt.Errorf("the key %.40q is there twice: keep one", p.path)
	case !known && len(p.columns) >= manyColumns && p.IsNeeded != nil && !p.IsNeeded(string(p.path)):
		p.Crowded = true
		return passedOver, nil
	case !known && len(p.columns) == maxColumns:
		return 0, fmt.Errorf("the rows have over %d different keys: name the inputs with -columns, or save one object for each row, with the same keys in each", maxColumns)
	case !known:
		c = len(p.columns)
		p.places[string(p.path)] = c
		p.columns, p.cells = append(p.columns, typed.Column{Name: string(p.path)}), append(p.cells, typed.Cell{})
		p.lists, p.seen, p.skipped = append(p.lists, nil), append(p.seen, false), append(p.skipped, false)
	}
	p.seen[c] = true
	return c, nil
}

func (p *parser) isWanted(column int) bool {
	return column != passedOver && !p.Skim && !p.skipped[column]
}

func cellOf(token []byte) typed.Cell {
	switch token[0] {
	case '"':
		return typed.Cell{Kind: typed.Text, Text: string(unquote(token))}
	case 't', 'f':
		return typed.Bool(token[0] == 't')
	case 'n':
		return typed.Cell{}
	}
	c := typed.Cell{Kind: typed.Number, Number: numberOf(token)}
	if math.Abs(c.Number) >= typed.MostExact {
		c.Text = string(token)
	}
	return c
}

// numberOf takes a number, or null. Too large a number is infinite.
func numberOf(token []byte) float64 {
	if token[0] == 'n' {
		return math.NaN()
	}
	x, _ := strconv.ParseFloat(string(token), 64) // The scanner has checked it.
	return x
}
