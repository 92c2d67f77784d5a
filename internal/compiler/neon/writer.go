package neon

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A writer is the [machine.Machine] that makes a function.
type writer struct {
	machine.Lookups // nil: the target has none, so no stage asks for them
	machine.Target
	*function

	block  *block
	values []*value // by their machine.Register

	pool          *pool
	keepConstants bool
	prologue      *block            // what is loaded ahead of all loops
	kept          map[any]*register // by that
	loops         map[string]int    // how many have each noun
	narrowed      map[*register]*register
}

// A value is what a stage holds a number for.
type value struct {
	*register
	block *block // that it was made in
	// element says that only lane 0 is loaded, and stands for all. A multiplication can take it so.
	element bool
	// apart says that a tally keeps a sum for each lane.
	apart bool
}

func write(t machine.Target, r stage.Routine, constants *pool, keepConstants bool) (*function, error) {
	if t != Targets(t.Float)[0] && !slices.Contains(Comparers(), t) {
		return nil, errors.New("the back end " + t.Name + " is not NEON")
	}
	f := &function{Routine: r, body: new(block), target: t}
	m := &writer{
		Target: t, function: f, block: f.body, values: []*value{nil}, pool: constants, keepConstants: keepConstants,
		prologue: new(block), kept: map[any]*register{}, loops: map[string]int{}, narrowed: map[*register]*register{},
	}
	err := stage.Emit(m, t, r.Stage)
	f.body.code = append(m.prologue.code, f.body.code...)
	return f, err
}

func (m *writer) emit(i instruction) *instruction {
	m.block.code = append(m.block.code, &i)
	return &i
}

// apply emits an instruction on lanes of the float's size, and returns its result.
func (m *writer) apply(op *opcode, operands ...*register) *register {
	return m.applyWith(op, m.Float.Size(), 0, operands...)
}

// applyWith is apply for lanes of any size, and with a constant.
func (m *writer) applyWith(op *opcode, size, n int, operands ...*register) *register {
	return m.emit(instruction{opcode: op, results: []*register{{}}, operands: operands, size: size, n: n}).results[0]
}

// update emits an instruction that changes its result.
func (m *writer) update(op *opcode, result *register, operands ...*register) *instruction {
	return m.emit(instruction{opcode: op, results: []*register{result}, operands: operands, size: m.Float.Size()})
}

func (m *writer) define(r *register) machine.Register {
	m.values = append(m.values, &value{register: r, block: m.block})
	return machine.Register(len(m.values) - 1)
}

// vector hands a register to the stage.
func (m *writer) vector(r *register) machine.Vector { return machine.Vector(m.define(r)) }

// use returns a value, and notes if it lasts through a loop.
func use[V ~int](m *writer, id V) *value {
	v := m.values[id]
	if v.block != m.block && v.holds != "" && !v.general {
		v.role = held
	}
	return v
}

// register returns an operand as a whole vector in a register, which must not be changed.
func (m *writer) register(v machine.Operand) *register {
	switch v := v.(type) {
	case machine.Vector:
		value := use(m, v)
		if value.element {
			return m.apply(spread, value.register)
		}
		return value.register
	case machine.Place:
		return m.load(load, vectorBytes, m.addressOf(v))
	case machine.Constant:
		return m.constant(m.floats(v))
	}
	panic(fmt.Sprintf("neon: %T is no operand", v))
}

// fresh returns a copy of an operand, which may be changed.
func (m *writer) fresh(v machine.Operand) *register {
	if c, ok := v.(machine.Constant); ok {
		return m.loadConstant(m.floats(c))
	}
	r := m.register(v)
	if id, ok := v.(machine.Vector); ok && !m.values[id].element {
		return m.apply(copyVector, r)
	}
	return r
}

// variable returns the register of a vector that is about to be changed.
func (m *writer) variable(id machine.Vector) *register {
	v := use(m, id)
	if v.element && v.block != m.block {
		panic("neon: a loop changes a broadcast from outside it")
	}
	v.register, v.element = m.register(id), false
	return v.register
}

// hoist returns the register that load fills, and puts the load ahead of all loops. It calls load once for each key.
func (m *writer) hoist(key any, holds string, load func() *register) *register {
	if m.kept[key] == nil {
		inner := m.block
		m.block = m.prologue
		r := load()
		m.block, m.kept[key], r.holds, r.role = inner, r, holds, held
	}
	return m.kept[key]
}

func (m *writer) Loop(l *machine.Loop, body func()) {
	outer := m.block
	m.loops[l.Noun]++
	inner := &block{loop: l, label: "each" + strings.ToUpper(l.Noun[:1]) + l.Noun[1:]}
	if m.loops[l.Noun] > 1 {
		inner.label += fmt.Sprint(m.loops[l.Noun])
	}
	m.emit(instruction{loop: inner})
	m.block = inner
	body()
	m.block = outer
	clear(m.narrowed) // Those that were made in the loop are gone.
}

func (m *writer) Comment(text string) { m.emit(instruction{comment: text}) }

// SetName keeps the first name, without its number: the header lists sum0 to sum7 as one range.
func (m *writer) SetName(id machine.Register, name string) {
	v := m.values[id]
	v.holds = cmp.Or(v.holds, strings.TrimRight(name, "0123456789"))
}
