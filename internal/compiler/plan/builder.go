package plan

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// builder appends steps to the programs of a plan.
type builder struct {
	*Plan
	into  []*[]Step // the programs that take the next step
	loops []int     // the counts of the enclosing loops, outermost first

	scope []Label // of the parts that are being built, outermost first
	tape  *tape

	batchInput  Ref
	batchOutput *Array

	once  map[any]Ref // constant tables
	first []Step      // the steps that fill them
}

func (b *builder) add(step Step) {
	for _, program := range b.into {
		*program = append(*program, step)
	}
}

// only sends the steps of body to one program for a row, if that is being built.
func (b *builder) only(program *[]Step, body func()) {
	if slices.Contains(b.into, program) {
		b.redirect(program, body)
	}
}

// setup sends the steps of body to the constructor.
func (b *builder) setup(body func()) { b.redirect(&b.Setup, body) }

func (b *builder) redirect(program *[]Step, body func()) {
	into := b.into
	b.into = []*[]Step{program}
	body()
	b.into = into
}

// fill has the constructor call a helper.
func (b *builder) fill(helper string, args ...any) {
	if b.tape == nil || !b.tape.full {
		b.Setup = append(b.Setup, Helper{helper, args})
	}
}

// call appends a stage, and proves that it stays inside its arrays.
func (b *builder) call(s stage.Stage, args ...Ref) {
	params := b.params(s)
	if len(args) != len(params) {
		panic(fmt.Sprintf("plan: %s takes %d arguments, not %d", s.Name(), len(params), len(args)))
	}
	for i, p := range params {
		a := args[i]
		if lo, hi := a.At.bounds(); a.Array.Type != p.Type || lo < 0 || hi+p.Len > a.Array.Len {
			panic(fmt.Sprintf("plan: %s of %#v does not fit %+v at %d to %d", p.Name, s, *a.Array, lo, hi))
		}
		b.SetupScratch = b.SetupScratch || b.into[0] == &b.Setup && a.Array.Role == Scratch
	}
	b.add(Call{s, args})
}

// nest wraps the steps that body adds to each program.
func (b *builder) nest(wrap func(body []Step) Step, body func()) {
	programs := b.programs()
	before := make([]int, len(programs))
	for i, p := range programs {
		before[i] = len(*p)
	}
	body()
	for i, p := range programs {
		if added := slices.Clone((*p)[before[i]:]); len(added) > 0 {
			*p = append((*p)[:before[i]], wrap(added))
		}
	}
}

// loop repeats the steps that body appends.
func (b *builder) loop(count int, body func(i Index)) {
	switch {
	case count == 1:
		body(constant(0))
	case count > 1:
		depth := len(b.loops)
		b.loops = append(b.loops, count)
		b.nest(func(steps []Step) Step { return Loop{count, steps} }, func() { body(b.counter(depth)) })
		b.loops = b.loops[:depth]
	}
}

// tiles repeats body for the rows of a batch.
func (b *builder) tiles(rows int, body func(first Index)) {
	depth := len(b.loops)
	b.loops = append(b.loops, b.Block-rows+1)
	b.nest(func(steps []Step) Step { return Tiles{rows, steps} }, func() { body(b.counter(depth)) })
	b.loops = b.loops[:depth]
}

// nonzeros repeats body for each block of the entries of a sparse x.
func (b *builder) nonzeros(n Nonzeros, x input, body func()) {
	n.Start, n.Len, n.Body = x.start, x.len, b.aside(body)
	b.add(n)
}

// aside returns the steps that body would add to the program Sparse.
func (b *builder) aside(body func()) []Step {
	before := len(b.Sparse)
	body()
	steps := slices.Clone(b.Sparse[before:])
	b.Sparse = b.Sparse[:before]
	return steps
}

func (b *builder) label(format string, numbers ...Index) Label {
	return Label{format, numbers, b.scope}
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
func (b *builder) table(name, doc string, t machine.Type, n int) Ref {
	if b.tape != nil && b.tape.full {
		b.tape.next++
		return b.tape.tables[b.tape.next-1]
	}
	a := find(&b.Tables, Array{Name: name, Doc: doc, Role: Table, Type: t})
	at := constant(a.Len)
	for depth, count := range slices.Backward(b.loops) {
		at = b.counter(depth).times(n).add(at)
		n *= count
	}
	if a.Len += n; b.tape != nil {
		b.tape.tables = append(b.tape.tables, Ref{a, at})
	}
	return Ref{a, at}
}

// A tape records the tables of a part, so that it can run again on the same ones.
type tape struct {
	tables []Ref
	full   bool
	next   int
}

// reusing builds a part: with new tables the first time, and then with those.
func (b *builder) reusing(t *tape, part func()) {
	b.tape, t.next = t, 0
	part()
	b.tape, t.full = nil, true
}

// constants returns floats that do not depend on the seed. They are reserved and
// filled once for each key, ahead of all else and outside of any loop.
func (b *builder) constants(key any, n int, fill func(Ref) Helper) Ref {
	if r, ok := b.once[key]; ok {
		return r
	}
	a := find(&b.Tables, Array{Name: "turns", Doc: "twiddle factors and other constants", Role: Table, Type: b.Float})
	r := Ref{a, constant(a.Len)}
	a.Len += roundUp(n, b.Lanes)
	b.first, b.once[key] = append(b.first, fill(r)), r
	return r
}

// scratch returns the start of the named buffer, grown to hold n floats.
// Asking for a name again reuses its memory.
func (b *builder) scratch(name, doc string, n int) Ref { return b.scratchOf(b.Float, name, doc, n) }

func (b *builder) scratchOf(t machine.Type, name, doc string, n int) Ref {
	a := find(&b.Scratch, Array{Name: name, Doc: doc, Role: Scratch, Type: t})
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
