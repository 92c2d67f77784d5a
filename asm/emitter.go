package asm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/plan"
)

// file is the assembly of one unit.
type file struct {
	*build.Context
	unit
	data map[string]datum // by content
}

// emitter writes one function.
type emitter struct {
	*file
	fn       *ir.Function
	params   map[string]plan.Param
	pointers []*pointer
	hoisted  map[any]reg.Register
	prologue int // nodes at the head of fn that run before the body
	labels   int
}

// preemptibleFrame is the least frame for which the assembler adds a stack
// check. That check is where the runtime stops a goroutine; without it, a Go
// loop over leaf routines could hold up the garbage collector to its end.
const preemptibleFrame = 128

func (f *file) routine(r plan.Routine) error {
	e := &emitter{file: f, params: map[string]plan.Param{}, hoisted: map[any]reg.Register{}}
	var params []string
	for _, p := range r.Params {
		e.params[p.Name] = p
		params = append(params, fmt.Sprintf("%s *[%d]%s", p.Name, p.Len, p.Type))
	}
	f.Function(r.Name)
	f.SignatureExpr("func(" + strings.Join(params, ", ") + ")")
	f.AllocLocal(preemptibleFrame)
	result, err := f.Result()
	if err != nil {
		return err
	}
	functions := result.Functions()
	e.fn = functions[len(functions)-1]

	if err := e.stage(r.Stage); err != nil {
		return err
	}
	e.VZEROUPPER()
	e.RET()
	return nil
}

// hoist returns the register that load fills, and moves the load ahead of all
// loops. It calls load once for each key.
func hoist[R reg.Register](e *emitter, key any, load func() R) R {
	if r, ok := e.hoisted[key]; ok {
		return r.(R)
	}
	start := len(e.fn.Nodes)
	r := load()
	nodes := slices.Clone(e.fn.Nodes[start:])
	e.fn.Nodes = slices.Insert(e.fn.Nodes[:start], e.prologue, nodes...)
	e.prologue += len(nodes)
	e.hoisted[key] = r
	return r
}

// A pointer is a parameter in a register. Loops move the register and leave it
// moved; displacements make up for that.
type pointer struct {
	base  reg.Register
	size  int // of an element
	ahead int // bytes from where the pointer stands to where its register does
}

// param returns the pointer of the named parameter.
func (e *emitter) param(name string) *pointer {
	base := hoist(e, name, func() reg.Register { return e.Load(e.Param(name), e.GP64()) })
	p := &pointer{base: base, size: e.params[name].Type.Size()}
	e.pointers = append(e.pointers, p)
	return p
}

// at addresses element i.
func (p *pointer) at(i int) operand.Mem {
	return operand.Mem{Base: p.base, Disp: i*p.size - p.ahead}
}

// indexed addresses element i + index.
func (p *pointer) indexed(i int, index reg.Register) operand.Mem {
	return p.at(i).Idx(index, uint8(p.size))
}

// strides says how many elements each pointer advances in one turn of a loop.
type strides map[*pointer]int

// loop repeats body. Inside it, a pointer stands at the current turn;
// afterwards it stands where it did before.
func (e *emitter) loop(count int, by strides, body func()) {
	if count <= 1 {
		if count == 1 {
			body()
		}
		return
	}
	before := make([]int, len(e.pointers))
	for i, p := range e.pointers {
		before[i] = p.ahead
	}
	e.labels++
	top, left := fmt.Sprint("loop", e.labels), e.GP32()
	e.MOVL(operand.U32(count), left)
	e.Label(top)
	body()
	for i, p := range e.pointers {
		stride := by[p] * p.size
		if step := stride - (p.ahead - before[i]); step != 0 {
			e.ADDQ(operand.I32(step), p.base)
		}
		p.ahead = before[i] + count*stride
	}
	e.DECL(left)
	e.JNZ(operand.LabelRef(top))
}

// past runs body with each pointer standing where a loop of count turns ends.
func (e *emitter) past(count int, by strides, body func()) {
	shift := func(turns int) {
		for _, p := range e.pointers {
			p.ahead -= turns * by[p] * p.size
		}
	}
	shift(count)
	body()
	shift(-count)
}

// sweep covers n elements with runs of the given size, and then a shorter one.
func (e *emitter) sweep(n, size int, by strides, body func(n int)) {
	e.loop(n/size, by, func() { body(size) })
	if n%size > 0 {
		e.past(n/size, by, func() { body(n % size) })
	}
}
