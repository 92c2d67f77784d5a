package portable

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A writer writes a stage in Go. It is a [machine.Machine] of one lane.
type writer struct {
	machine.Bytewise // nil: the target has no vectors of bytes, so no stage asks for them

	float  machine.Type
	params []machine.Param

	block    []*statement // the one that is being written
	values   []*value     // by their machine.Register
	indices  map[machine.Place]machine.Index
	bounds   map[machine.Index]int // that their types put on indices
	accesses map[*machine.Loop][]access

	lacks string // an operation that was asked for, and makes no sense in one lane
}

// A value is a variable, or a constant or an element that is written out wherever it is used.
type value struct {
	*expr
	declaration *statement // of a variable
}

func (m *writer) add(s *statement) { m.block = append(m.block, s) }

func (m *writer) define(e *expr, declaration *statement) machine.Register {
	m.values = append(m.values, &value{e, declaration})
	return machine.Register(len(m.values) - 1)
}

// declare adds a variable to a declaration.
func (m *writer) declare(s *statement, name, typ string) machine.Register {
	v := &variable{wanted: name, typ: typ}
	s.declares = append(s.declares, v)
	return m.define(&expr{variable: v}, s)
}

// let declares a variable. Until the stage names it, it is named after its first variable operand.
func (m *writer) let(typ string, e *expr) machine.Register {
	s := &statement{values: []*expr{e}}
	m.add(s)
	return m.declare(s, nameIn(e), typ)
}

func nameIn(e *expr) (name string) {
	e.each(func(e *expr) {
		if e.variable != nil && e.variable.typ != "int" {
			name = cmp.Or(name, e.variable.wanted)
		}
	})
	return cmp.Or(name, "value")
}

func (m *writer) letFloat(e *expr) machine.Vector { return machine.Vector(m.let(m.float.String(), e)) }

// read returns the expression for one use of a value.
func read[V ~int](m *writer, id V) *expr {
	e := m.values[id].expr
	if e.variable != nil {
		e.variable.reads++
	}
	return e
}

func (m *writer) operand(v machine.Operand) *expr {
	switch v := v.(type) {
	case machine.Vector:
		return read(m, v)
	case machine.Place:
		return m.element(v)
	case machine.Constant:
		return m.literal(v.Lanes[0])
	}
	panic(fmt.Sprintf("portable: %T is no operand", v))
}

// literal writes x with as many digits as the precision needs.
func (m *writer) literal(x float64) *expr {
	return text(strconv.FormatFloat(x, 'g', -1, 8*m.float.Size()))
}

// narrow converts to the target's float.
func (m *writer) narrow(e *expr) *expr { return text(m.float.String()+"(%s)", e) }

func (m *writer) assign(target *expr, operator string, value *expr) {
	m.add(&statement{targets: []*expr{target}, operator: operator, values: []*expr{value}})
}

// nest adds a for or an if, whose block has the statements that body adds.
func (m *writer) nest(head *expr, body func()) {
	outer := m.block
	m.block = nil
	body()
	nested := &statement{head: head, block: m.block}
	m.block = outer
	m.add(nested)
}

func (m *writer) Loop(l *machine.Loop, body func()) {
	var before []*statement
	m.nest(text(fmt.Sprintf("for %s := range %d", counter(l), l.Count)), func() {
		body()
		before = m.runs(l)
		m.block = append(m.windows(l), m.block...)
	})
	m.block = slices.Insert(m.block, len(m.block)-1, before...)
}

func (m *writer) Comment(text string) { m.add(&statement{comment: text}) }

func (m *writer) SetName(r machine.Register, name string) {
	if v := m.values[r].variable; v != nil {
		v.wanted = name
	}
}
