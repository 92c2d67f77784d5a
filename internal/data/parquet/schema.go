package parquet

import (
	"errors"
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A schema flattens Parquet's tree of fields into columns. The file stores a chunk of values for each leaf of that tree.
type schema struct {
	columns []typed.Column
	cursors []*cursor
	leaves  int

	rest  []format.SchemaElement // the tree, depth first
	notes notes
}

// A branch is the way from the root to a field.
type branch struct {
	names []string
	depth int
	levels
	listed bool // it has entered a list, whose inner names mean nothing to a user
}

// levels are how Parquet stores nulls and lists. A value's definition level counts the optional and repeated
// fields above it that are there, and its repetition level is 0 if it starts a row.
type levels struct {
	defined, repeated byte // the greatest of each
	item              byte // the least definition level of a list's item, which may be null
}

var errSchema = errors.New("its schema is malformed")

func readSchema(elements []format.SchemaElement, n notes) (*schema, error) {
	if len(elements) == 0 {
		return nil, errSchema
	}
	s := &schema{rest: elements[1:], notes: n}
	for range elements[0].NumChildren.V {
		if err := s.addField(branch{}); err != nil {
			return nil, err
		}
	}
	if len(s.rest) > 0 {
		return nil, errSchema
	}
	return s, nil
}

func (s *schema) addField(b branch) error {
	const maxDepth = 100
	if len(s.rest) == 0 || b.depth > maxDepth {
		return errSchema
	}
	e := &s.rest[0]
	s.rest, b = s.rest[1:], b.through(e)
	if e.NumChildren.V == 0 && e.Type.Valid {
		s.addLeaf(e, b)
		return nil
	}
	first := len(s.columns)
	for range e.NumChildren.V {
		if err := s.addField(b); err != nil {
			return err
		}
	}
	if b.listed && e.NumChildren.V > 1 { // a map, or a list of structs
		s.columns, s.cursors = append(s.columns[:first], typed.Column{Name: b.name(), Opaque: "lists of records"}), append(s.cursors[:first], nil)
	}
	return nil
}

// through returns the branch that goes on to a field.
func (b branch) through(e *format.SchemaElement) branch {
	b.depth++
	if !b.listed {
		b.names = append(b.names, e.Name)
	}
	switch e.RepetitionType.V {
	case format.Optional:
		b.defined++
	case format.Repeated:
		b.defined, b.repeated, b.item = b.defined+1, b.repeated+1, b.defined+1
	}
	_, isList := e.LogicalType.Value.(*format.ListType)
	isOldList := e.ConvertedType.Valid && (e.ConvertedType.V == deprecated.List || e.ConvertedType.V == deprecated.Map)
	b.listed = b.listed || b.repeated > 0 || isList || isOldList
	return b
}

func (b branch) name() string { return strings.Join(b.names, ".") }

func (s *schema) addLeaf(e *format.SchemaElement, b branch) {
	column := typed.Column{Name: b.name()}
	c := &cursor{leaf: s.leaves, levels: b.levels, valueType: typeOf(e, s.notes.zones[column.Name])}
	if ticks := s.notes.ticks[column.Name]; ticks > 0 && c.physical == format.Int64 {
		c.valueType = c.ofDurations(ticks)
	}
	column.Reading = c.reading
	switch {
	case c.cell == nil:
		c, column.Opaque = nil, "bytes"
	case b.repeated > 0 && c.numbers == nil:
		c, column.Opaque = nil, "lists of other things than numbers"
	}
	s.columns, s.cursors, s.leaves = append(s.columns, column), append(s.cursors, c), s.leaves+1
}
