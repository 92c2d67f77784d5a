package plan

import (
	"fmt"
	"slices"
)

// builder appends steps to a plan.
type builder struct {
	*Plan
	loops []int // the counts of the enclosing loops, outermost first
}

// call appends a stage, and proves that it stays inside its arrays.
func (b *builder) call(s Stage, args ...Ref) {
	params := b.params(s)
	if len(args) != len(params) {
		panic(fmt.Sprintf("plan: %s takes %d arguments, not %d", s.Name(), len(params), len(args)))
	}
	for i, p := range params {
		if a := args[i]; a.Array.Type != p.Type || a.At.max()+p.Len > a.Array.Len {
			panic(fmt.Sprintf("plan: %s of %#v does not fit %+v at %d", p.Name, s, *a.Array, a.At.max()))
		}
	}
	b.Steps = append(b.Steps, Call{s, args})
}

// loop repeats the steps that body appends.
func (b *builder) loop(count int, body func(i Index)) {
	switch {
	case count == 1:
		body(constant(0))
	case count > 1:
		outer, depth := b.Steps, len(b.loops)
		b.Steps, b.loops = nil, append(b.loops, count)
		body(b.counter(depth))
		loop := Loop{count, b.Steps}
		b.Steps, b.loops = outer, b.loops[:depth]
		b.Steps = append(b.Steps, loop)
	}
}

func (b *builder) counter(depth int) Index {
	return Index{Terms: []Term{{Depth: depth, Stride: 1, count: b.loops[depth]}}}
}

// chunks covers [0, n) with runs of the given size and then a shorter one.
func (b *builder) chunks(n, size int, body func(at Index, n int)) {
	b.loop(n/size, func(i Index) { body(i.times(size), size) })
	if rest := n % size; rest > 0 {
		body(constant(n-rest), rest)
	}
}

// table reserves n elements of the named table, afresh for each turn of the
// enclosing loops.
func (b *builder) table(name, doc string, t Type, n int) Ref {
	a := find(&b.Tables, Array{Name: name, Doc: doc, Role: Table, Type: t})
	at := constant(a.Len)
	for depth, count := range slices.Backward(b.loops) {
		at = b.counter(depth).times(n).add(at)
		n *= count
	}
	a.Len += n
	return Ref{a, at}
}

// scratch returns the start of the named buffer, grown to hold n floats.
// Asking for a name again reuses its memory.
func (b *builder) scratch(name, doc string, n int) Ref {
	a := find(&b.Scratch, Array{Name: name, Doc: doc, Role: Scratch, Type: b.Float})
	a.Len = max(a.Len, n)
	return Ref{Array: a}
}

// scratchVector returns room for n numbers, each part padded to whole vectors.
func (b *builder) scratchVector(name, doc string, n int, complex bool) vector {
	v := vector{len: n, complex: complex}
	part := roundUp(n, b.Lanes)
	if complex {
		v.gap = part
	}
	v.Ref = b.scratch(name, doc, twice(part, complex))
	return v
}

// find returns the array with the name of a, which it adds if there is none.
func find(arrays *[]*Array, a Array) *Array {
	if i := slices.IndexFunc(*arrays, func(b *Array) bool { return b.Name == a.Name }); i >= 0 {
		return (*arrays)[i]
	}
	*arrays = append(*arrays, &a)
	return &a
}

// floats returns how many floats fill the given bytes.
func (b *builder) floats(bytes int) int { return bytes / b.Float.Size() }
