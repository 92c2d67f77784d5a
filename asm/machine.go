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

// file is the assembly of one unit.
type file struct {
	*build.Context
	unit
	data map[string]operand.Mem // by content
}

// A writer writes one function. It is an [machine.Machine] whose values are
// registers and places.
type writer struct {
	*file
	fn       *ir.Function
	pointers []*pointer
	hoisted  map[any]reg.Register
	prologue int // nodes at the head of fn that run before the body
	labels   int
	depth    int // of loops
}

type value = machine.Value

// preemptibleFrame is the least frame for which the assembler adds a stack
// check. That check is where the runtime stops a goroutine; without it, a Go
// loop over leaf routines could hold up the garbage collector to its end.
const preemptibleFrame = 128

func (f *file) routine(r stage.Routine) error {
	var params []string
	for _, p := range r.Params {
		params = append(params, p.Name+" "+p.GoType())
	}
	f.Function(r.Name)
	f.SignatureExpr("func(" + strings.Join(params, ", ") + ")")
	f.AllocLocal(preemptibleFrame)
	result, err := f.Result()
	if err != nil {
		return err
	}
	functions := result.Functions()
	m := &writer{file: f, fn: functions[len(functions)-1], hoisted: map[any]reg.Register{}}
	for _, p := range r.Params {
		m.pointers = append(m.pointers, &pointer{name: p.Name, size: p.Type.Size()})
	}
	if err := stage.Emit(m, f.Target, r.Stage); err != nil {
		return err
	}
	m.VZEROUPPER()
	m.RET()
	return nil
}

// hoist returns the register that load fills, and moves the load ahead of all
// loops. It calls load once for each key.
func hoist[R reg.Register](m *writer, key any, load func() R) R {
	if r, ok := m.hoisted[key]; ok {
		return r.(R)
	}
	start := len(m.fn.Nodes)
	r := load()
	nodes := slices.Clone(m.fn.Nodes[start:])
	m.fn.Nodes = slices.Insert(m.fn.Nodes[:start], m.prologue, nodes...)
	m.prologue += len(nodes)
	m.hoisted[key] = r
	return r
}

// A pointer is a parameter in a register. Loops move the register and leave it
// moved; displacements make up for that.
type pointer struct {
	name  string
	size  int // of an element
	ahead int // bytes from where the parameter starts to where its register stands
}

func (m *writer) base(p *pointer) reg.Register {
	return hoist(m, p, func() reg.Register { return m.Context.Load(m.Param(p.name), m.GP64()) })
}

// A place is an address, and the size of the element there.
type place struct {
	operand.Mem
	size int
}

func address(v value) operand.Mem { return v.(place).Mem }

func (m *writer) At(param string, i int) value {
	p := m.pointers[slices.IndexFunc(m.pointers, func(p *pointer) bool { return p.name == param })]
	return place{operand.Mem{Base: m.base(p), Disp: i*p.size - p.ahead}, p.size}
}

func (m *writer) Indexed(param string, i int, index value, _ int) value {
	p := m.At(param, i).(place)
	return place{p.Idx(index.(reg.Register), uint8(p.size)), p.size}
}

func (m *writer) Comment(text string) { m.Context.Comment(text) }

func (m *writer) Loop(count int, by machine.Strides, body func()) {
	before := make([]int, len(m.pointers))
	for i, p := range m.pointers {
		before[i] = p.ahead
	}
	m.labels++
	top, left := fmt.Sprint("loop", m.labels), m.GP32()
	m.MOVL(operand.U32(count), left)
	m.Label(top)
	m.depth++
	body()
	m.depth--
	for i, p := range m.pointers {
		stride := by[p.name] * p.size
		if step := stride - (p.ahead - before[i]); step != 0 {
			m.ADDQ(operand.I32(step), m.base(p))
		}
		p.ahead = before[i] + count*stride
	}
	m.DECL(left)
	m.JNZ(operand.LabelRef(top))
}
