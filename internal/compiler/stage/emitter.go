package stage

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// An emitter is what a stage writes its algorithm with: a machine, its target, and
// places and loops in terms of the stage's own parameters.
type emitter struct {
	machine.Machine
	machine.Target
	params []machine.Param
	*position
}

// A position is how far the code has come through the parameters.
type position struct {
	innermost *machine.Loop
	offsets   []int // of each parameter, past the loops that have ended
}

// find returns the position of a parameter, or −1.
func (e emitter) find(h param.Handle) int {
	return slices.IndexFunc(e.params, func(p machine.Param) bool { return p.Name == h.String() })
}

func (e emitter) resolve(h param.Handle) int {
	i := e.find(h)
	if i < 0 {
		refuse("uses the parameter %s, which it does not declare", h)
	}
	return i
}

// at returns the place of element i of a parameter, counted from where the loops have moved it.
func (e emitter) at(h param.Handle, i int) machine.Place {
	p := e.resolve(h)
	return machine.Place{Param: p, Offset: e.offsets[p] + i, Loop: e.innermost}
}

// indexed is at for element i + index. below is as in [machine.Place].
func (e emitter) indexed(h param.Handle, i int, index machine.Index, below int) machine.Place {
	place := e.at(h, i)
	place.Index, place.Below = index, below
	return place
}

func (e emitter) load(h param.Handle, i int) machine.Vector { return e.Hold(e.at(h, i)) }

func (e emitter) store(v machine.Operand, h param.Handle, i int) { e.Store(e.Lanes, v, e.at(h, i)) }

// storeFirst stores the first n lanes. n may be out of range on either side.
func (e emitter) storeFirst(n int, v machine.Operand, h param.Handle, i int) {
	if n > 0 {
		e.Store(min(n, e.Lanes), v, e.at(h, i))
	}
}

func (e emitter) constant(name string, value func(lane int) float64) machine.Constant {
	lanes := make([]float64, e.Lanes)
	for i := range lanes {
		lanes[i] = value(i)
	}
	return machine.Constant{Name: name, Lanes: lanes}
}

// splat returns the constant that has x in every lane.
func (e emitter) splat(name string, x float64) machine.Constant {
	return e.constant(name, func(int) float64 { return x })
}

// named gives v a name in the generated code, and returns it.
func named[V ~int](e emitter, v V, name ...any) V {
	e.SetName(machine.Register(v), fmt.Sprint(name...))
	return v
}

func (e emitter) commentf(format string, args ...any) { e.Comment(fmt.Sprintf(format, args...)) }

// strides says how many elements each parameter advances in one turn of a loop.
type strides map[param.Handle]int

// each returns the strides by which all the parameters advance alike.
func each(stride int, params ...param.Handle) strides {
	by := strides{}
	for _, p := range params {
		by[p] = stride
	}
	return by
}

// ifDeclared drops the strides of the optional parameters that this stage lacks.
func (e emitter) ifDeclared(by strides) strides {
	maps.DeleteFunc(by, func(h param.Handle, _ int) bool { return e.find(h) < 0 })
	return by
}

func (e emitter) byPosition(by strides) []int {
	all := make([]int, len(e.offsets))
	for h, stride := range by {
		all[e.resolve(h)] = stride
	}
	return all
}

// loop repeats body count times. noun says what one turn covers. Afterwards each
// parameter starts where it did before.
func (e emitter) loop(noun string, count int, by strides, body func()) {
	e.repeat(noun, count, e.byPosition(by), body)
}

// repeat is loop with a stride for each parameter, in order.
func (e emitter) repeat(noun string, count int, by []int, body func()) {
	l := &machine.Loop{Noun: noun, Count: count, Strides: by, Outer: e.innermost}
	if count == 1 {
		body()
	} else if count > 1 {
		e.innermost = l
		e.Loop(l, body)
		e.innermost = l.Outer
	}
}

// past runs body with each parameter starting where a loop of count turns ends.
func (e emitter) past(count int, by strides, body func()) {
	before := slices.Clone(e.offsets)
	for p, stride := range e.byPosition(by) {
		e.offsets[p] += count * stride
	}
	body()
	e.offsets = before
}

// sweep covers n elements with pieces of the given size, and then a shorter one.
// noun says what a piece is.
func (e emitter) sweep(noun string, n, size int, by strides, body func(n int)) {
	e.loop(noun, n/size, by, func() { body(size) })
	if n%size == 0 {
		return
	}
	if n > size {
		e.commentf("A last, partial %s.", noun)
	}
	e.past(n/size, by, func() { body(n % size) })
}
