package plan

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A Builder appends steps to the programs of a plan. It builds those for a dense and for a
// sparse row together, because most of their steps are the same.
type Builder struct {
	*Plan
	into  []*[]Step // the programs that take the next step
	loops []int     // the counts of the enclosing loops, outermost first
	parts []Text    // the labels of the parts that are being built, outermost first

	constants     map[any]Ref
	fillConstants []Step
	shared        *SharedTables // of the part that is being built, or nil
	linear        *linearEnd
	poolStored    bool
}

// NewBuilder starts a plan for rows of so many inputs and output floats. Its steps go to a
// program for each source, whose sink is [Store].
func NewBuilder(t machine.Target, inputs, outputs int, sources ...Source) *Builder {
	b := &Builder{Plan: &Plan{Target: t}, constants: map[any]Ref{}}
	b.Input, b.Output = b.Argument("x", t.Float, inputs), b.Argument("dst", t.Float, outputs)
	for _, source := range sources {
		q := &Program{Source: source, Sink: Store{}}
		switch source {
		case Row:
			q.Name, q.Batched, q.Params, q.Doc = "sketch", "run", []*Array{b.Output, b.Input}, "sets dst to the features of the row x"
		case SparseRow:
			q.Name, q.Params, q.Doc = "sparse", []*Array{b.Output}, "sets dst to the features of the row that has each value at its index"
		default:
			panic(fmt.Sprintf("plan: source %d is not one of a single row", source))
		}
		b.Programs, b.into = append(b.Programs, q), append(b.into, &q.Steps)
	}
	return b
}

// TakeBlocks adds the program for tile to block rows at once, and returns its arrays.
// It gets only the steps that are sent to it by [Builder.ForBlocks].
func (b *Builder) TakeBlocks(tile, block int) (dst, x *Array) {
	b.Tile, b.Block = tile, block
	dst, x = b.Argument("dst", b.Float, block*b.Output.Len), b.Argument("x", b.Float, block*b.Input.Len)
	b.Programs = append(b.Programs, &Program{
		Source: Block, Sink: Store{}, Name: "batch", Params: []*Array{dst, x}, Inner: true,
		Doc: fmt.Sprintf("sketches from %d to %d rows together, so that they share each load of the tables", tile, block),
	})
	return dst, x
}

// Finish returns the plan, with a program from a dense row to each sink that suits the back end.
func (b *Builder) Finish(sinks ...Sink) *Plan {
	b.Setup = slices.Concat(b.fillConstants, b.Setup)
	b.nameTables()
	for _, q := range b.Programs {
		q.Steps = withoutIdlePhases(q.Steps)
	}
	if store := b.Program(Row, Store{}); store != nil {
		b.derive(store, sinks)
	}
	return b.Plan
}

func (b *Builder) add(step Step) {
	for _, steps := range b.into {
		*steps = append(*steps, step)
	}
}

// send makes steps the only program that body adds to.
func (b *Builder) send(steps *[]Step, body func()) {
	outer := b.into
	b.into = []*[]Step{steps}
	body()
	b.into = outer
}

// Only sends the steps of body to the program of one source, if that is being built.
func (b *Builder) Only(source Source, body func()) {
	if q := b.Program(source, Store{}); q != nil && slices.Contains(b.into, &q.Steps) {
		b.send(&q.Steps, body)
	}
}

// ForDense sends the steps of body to whatever is being built, apart from the program for a sparse row.
func (b *Builder) ForDense(body func()) {
	outer, sparse := b.into, b.Program(SparseRow, Store{})
	b.into = slices.DeleteFunc(slices.Clone(outer), func(steps *[]Step) bool { return sparse != nil && steps == &sparse.Steps })
	if len(b.into) > 0 {
		body()
	}
	b.into = outer
}

// ForBlocks sends the steps of body to the program for blocks of rows, if there is one.
func (b *Builder) ForBlocks(body func()) {
	if q := b.Program(Block, Store{}); q != nil {
		b.send(&q.Steps, body)
	}
}

// InSetup sends the steps of body to the constructor.
func (b *Builder) InSetup(body func()) { b.send(&b.Setup, body) }

// Capture returns the steps that body adds for a row, and adds them to no program.
func (b *Builder) Capture(body func()) (steps []Step) {
	b.send(&steps, body)
	return steps
}

// Phase says what the next steps are for, in a sentence with a %d for each number.
func (b *Builder) Phase(format string, numbers ...Index) { b.add(Phase{Text{format, numbers}}) }

// Do has each row call a helper.
func (b *Builder) Do(h Helper) { b.add(h) }

// Call appends a stage, and proves that it stays inside its arrays and writes no table or input.
func (b *Builder) Call(s stage.Stage, args ...Ref) {
	params := b.params(s)
	if len(args) != len(params) {
		panic(fmt.Sprintf("plan: %s takes %d arguments, not %d", s.Name(), len(params), len(args)))
	}
	for i, p := range params {
		a := args[i].Array
		if lo, hi := args[i].At.Bounds(); a.Type != p.Type || lo < 0 || hi+p.Len > a.Len {
			panic(fmt.Sprintf("plan: %v of %#v does not fit %+v at %d to %d", p.Name, s, *a, lo, hi))
		}
		if sparse := b.Program(SparseRow, Store{}); a == b.Input && sparse != nil && slices.Contains(b.into, &sparse.Steps) {
			panic(fmt.Sprintf("plan: %#v reads the dense input in the program for a sparse row", s))
		}
		if p.Len == 0 { // Go allows no pointer to the end of an array.
			args[i] = a.Start()
		}
		if p.Access != machine.Read && (a == b.Input || a.Role == Deferred || a.Role == Table && b.into[0] != &b.Setup) {
			panic(fmt.Sprintf("plan: %v of %#v writes %s, which rows may only read", p.Name, s, a.Name))
		}
	}
	b.add(Call{s, args})
}

// Loop repeats the steps that body appends, in every program that it appends to.
func (b *Builder) Loop(count int, body func(i Index)) {
	switch {
	case count == 1:
		body(At(0))
	case count > 1:
		b.nest(count, func(steps []Step) Step { return Loop{count, steps} }, body)
	}
}

// Chunks covers [0, n) with runs of the given size and then a shorter one.
func (b *Builder) Chunks(n, size int, body func(at Index, n int)) {
	b.Loop(n/size, func(i Index) { body(i.Times(size), size) })
	if rest := n % size; rest > 0 {
		body(At(n-rest), rest)
	}
}

// Tiles repeats body for the rows of a block, so many at a time.
func (b *Builder) Tiles(rows int, body func(first Index)) {
	b.nest(b.Block-rows+1, func(steps []Step) Step { return Tiles{rows, steps} }, body)
}

// Nonzeros repeats body for each block of the entries of a sparse row.
func (b *Builder) Nonzeros(n Nonzeros, body func()) {
	n.Body = b.Capture(body)
	b.add(n)
}

// nest gives body a new counter, below count, and wraps the steps that it adds to each program.
func (b *Builder) nest(count int, wrap func(body []Step) Step, body func(i Index)) {
	all := slices.Concat([]*[]Step{&b.Setup}, b.into)
	for _, q := range b.Programs {
		all = append(all, &q.Steps)
	}
	before := map[*[]Step]int{}
	for _, steps := range all {
		before[steps] = len(*steps)
	}
	depth := len(b.loops)
	b.loops = append(b.loops, count)
	body(b.counter(depth))
	b.loops = b.loops[:depth]
	for steps, start := range before {
		added := slices.Clone(withoutIdlePhases((*steps)[start:]))
		*steps = (*steps)[:start]
		if len(added) > 0 {
			*steps = append(*steps, wrap(added))
		}
	}
}

func (b *Builder) counter(depth int) Index {
	return Index{Terms: []Term{{Depth: depth, Stride: 1, count: b.loops[depth]}}}
}

// Stream returns the stream of a label, in the part that is being built.
func (b *Builder) Stream(format string, numbers ...Index) Stream {
	return Stream{Text{format, numbers}, b.parts}
}

// Part builds a part of a sketch with a seed of its own, which the label derives.
func (b *Builder) Part(label Text, body func()) {
	outer := b.parts
	b.parts = append(slices.Clone(outer), label)
	body()
	b.parts = outer
}
