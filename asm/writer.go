package asm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A writer writes one function. It is a [machine.Machine] whose values are avo's virtual registers.
type writer struct {
	*build.Context
	unit
	routine   stage.Routine
	fn        *ir.Function
	constants *pool

	values   []*value // by their machine.Register
	pointers []*pointer
	loops    []loop
	depth    int // of the loops that are open

	hoisted  map[any]machine.Register
	prologue int // nodes at the head of fn that run before the body
}

// preemptibleFrame is the least frame for which the assembler adds a stack
// check. That check is where the runtime stops a goroutine; without it, a Go
// loop over leaf routines could hold up the garbage collector to its end.
const preemptibleFrame = 128

// write returns the writer of a routine, with all its instructions in virtual registers.
func (u unit) write(r stage.Routine, constants *pool) (*writer, error) {
	m := &writer{
		Context: build.NewContext(), unit: u, routine: r, constants: constants,
		values: []*value{nil}, hoisted: map[any]machine.Register{},
	}
	var params []string
	for _, p := range r.Params {
		params = append(params, p.Name+" "+p.GoType())
		m.pointers = append(m.pointers, &pointer{Param: p, register: m.GP64()})
	}
	m.Function(r.Name)
	m.SignatureExpr("func(" + strings.Join(params, ", ") + ")")
	m.AllocLocal(preemptibleFrame)
	file, err := m.Result()
	if err != nil {
		return nil, err
	}
	m.fn = file.Functions()[0]

	if err := stage.Emit(m, u.Target, r.Stage); err != nil {
		return nil, err
	}
	m.VZEROUPPER()
	m.RET()
	m.moveTo(0, m.loadPointers)
	_, err = m.Result()
	return m, err
}

// moveTo puts the nodes that emit makes at an earlier position, and returns their count.
func (m *writer) moveTo(position int, emit func()) int {
	start := len(m.fn.Nodes)
	emit()
	nodes := slices.Clone(m.fn.Nodes[start:])
	m.fn.Nodes = slices.Insert(m.fn.Nodes[:start], position, nodes...)
	return len(nodes)
}

// hoist returns the register that load fills, and moves the load ahead of all loops. It
// calls load once for each key. holds says what is in the register, for the function's header.
func (m *writer) hoist(key any, holds string, load func() reg.Register) machine.Register {
	if m.hoisted[key] == 0 {
		m.prologue += m.moveTo(m.prologue, func() { m.hoisted[key] = m.define(load()) })
		v := m.values[m.hoisted[key]]
		v.holds, v.lasting = holds, true
	}
	return m.hoisted[key]
}

// A pointer is a parameter in a register. Loops move the register and leave it
// moved; displacements make up for that.
type pointer struct {
	machine.Param
	register reg.Register
	used     bool
	ahead    int // bytes from where the parameter starts to where its register stands
}

func (m *writer) loadPointers() {
	for _, p := range m.pointers {
		if !p.used {
			continue
		}
		argument := m.Param(p.Name)
		if p.Form == machine.Slice {
			argument = argument.Base()
		}
		m.Context.Load(argument, p.register)
	}
}

func (m *writer) address(place machine.Place) operand.Mem {
	p := m.pointers[place.Param]
	p.used = true
	at := operand.Mem{Base: p.register, Disp: place.Offset*p.Type.Size() - p.ahead}
	if place.Index != 0 {
		return at.Idx(m.use(machine.Register(place.Index)), uint8(p.Type.Size()))
	}
	return at
}

// addressOnEntry is address for an instruction that is hoisted, and so runs before any pointer moves.
func (m *writer) addressOnEntry(place machine.Place) operand.Mem {
	return m.address(place).Offset(m.pointers[place.Param].ahead)
}

func (m *writer) Comment(text string) { m.Context.Comment(text) }

// A loop is a [machine.Loop] with its label and its counter.
type loop struct {
	*machine.Loop
	label   string
	counter reg.Register
}

func (m *writer) Loop(l *machine.Loop, body func()) {
	before := make([]int, len(m.pointers))
	for i, p := range m.pointers {
		before[i] = p.ahead
	}
	label, counter := m.label(l.Noun), m.GP32()
	m.loops = append(m.loops, loop{l, label, counter})
	m.MOVL(operand.I32(l.Count), counter)
	m.Label(label)
	m.depth++
	body()
	m.depth--
	for i, p := range m.pointers {
		stride := l.Strides[i] * p.Type.Size()
		step := stride - (p.ahead - before[i]) // Loops within have moved it by the rest.
		if step != 0 {
			p.used = true
			m.ADDQ(operand.I32(step), p.register)
		}
		p.ahead = before[i] + l.Count*stride
	}
	m.DECL(counter)
	m.JNZ(operand.LabelRef(label))
	m.Context.Comment() // a blank line
}

// label returns eachRow for the first loop over rows, eachRow2 for the second, and so on.
func (m *writer) label(noun string) string {
	label, number := "each"+strings.ToUpper(noun[:1])+noun[1:], 1
	for _, l := range m.loops {
		if l.Noun == noun {
			number++
		}
	}
	if number > 1 {
		return fmt.Sprint(label, number)
	}
	return label
}
