package portable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A variable holds a value of the stage.
type variable struct {
	wanted string // the name that it should have
	name   string // the name that it has been given
	typ    string

	reads   int
	updated bool // after its declaration
}

// An expr is a variable, or else text with a %s for each of its operands.
type expr struct {
	variable *variable
	format   string
	operands []*expr

	operator string // if it is a binary operation
}

func text(format string, operands ...*expr) *expr { return &expr{format: format, operands: operands} }

// precedences has those of Go.
var precedences = map[string]int{"+": 4, "-": 4, "*": 5, "/": 5, "&": 5, ">>": 5}

func binary(a *expr, operator string, b *expr) *expr {
	if size, negative := strings.CutPrefix(b.format, "-"); negative && operator == "+" {
		operator, b = "-", text(size)
	}
	return &expr{format: "%s " + operator + " %s", operands: []*expr{a, b}, operator: operator}
}

// String keeps the order of the operations, on which their rounding depends.
func (e *expr) String() string {
	if e.variable != nil {
		return cmp.Or(e.variable.name, e.variable.wanted)
	}
	operands := make([]any, len(e.operands))
	for i, o := range e.operands {
		operands[i] = o.String()
		inner, outer := precedences[o.operator], precedences[e.operator]
		if inner > 0 && (inner < outer || inner == outer && i > 0) {
			operands[i] = "(" + o.String() + ")"
		}
	}
	return fmt.Sprintf(e.format, operands...)
}

// each visits e and all that is within it.
func (e *expr) each(visit func(*expr)) {
	visit(e)
	for _, o := range e.operands {
		o.each(visit)
	}
}

// with returns e with a value in place of a variable.
func (e *expr) with(v *variable, value *expr) *expr {
	if e.variable == v {
		return value
	}
	changed := *e
	changed.operands = allWith(e.operands, v, value)
	return &changed
}

func allWith(all []*expr, v *variable, value *expr) []*expr {
	changed := make([]*expr, len(all))
	for i, e := range all {
		changed[i] = e.with(v, value)
	}
	return changed
}

// A statement declares variables, assigns to targets, opens a block, or is a comment.
type statement struct {
	declares []*variable // with the values, or with zero if there are none
	targets  []*expr
	operator string // between the targets and the values
	values   []*expr

	head  *expr // of a for or an if
	block []*statement

	comment string
}

// each visits the expressions of s and of its block.
func (s *statement) each(visit func(*expr)) {
	for _, e := range slices.Concat(s.targets, s.values) {
		e.each(visit)
	}
	if s.head != nil {
		s.head.each(visit)
	}
	for _, inner := range s.block {
		inner.each(visit)
	}
}

func (s *statement) mentions(v *variable) (found bool) {
	s.each(func(e *expr) { found = found || e.variable == v })
	return found
}

// line returns a declaration or an assignment.
func (s *statement) line() string {
	if s.declares == nil {
		return list(s.targets) + " " + s.operator + " " + list(s.values)
	}
	return list(expressions(s.declares)) + " := " + list(s.values)
}

func expressions(variables []*variable) (all []*expr) {
	for _, v := range variables {
		all = append(all, &expr{variable: v})
	}
	return all
}

func list(all []*expr) string {
	texts := make([]string, len(all))
	for i, e := range all {
		texts[i] = e.String()
	}
	return strings.Join(texts, ", ")
}
