package plan

import "github.com/sketchgen/sketchgen/internal/compiler/stage"

// Pool is the sink that adds up the features of many rows. Its program takes sums, and then a row.
//
// After [Builder.PoolStored], that row is features which its caller has stored. After [Builder.LinearFrom], the sums
// are of what that named, and the task [FinishPool] makes features of them. A method must choose alike on every back end.
type Pool struct{}

// A linearEnd is the last steps of a dense row, whose features are a linear function of some spans.
type linearEnd struct {
	start int // among the steps
	spans []Span
}

// LinearFrom says that all later steps of a row are linear in some spans of the scratch, and read
// nothing else of the row. A sum over rows then runs those steps only once. It must not be called within a loop.
func (b *Builder) LinearFrom(spans ...Span) {
	if store := b.Program(Row, Store{}); store != nil {
		b.linear = &linearEnd{len(withoutIdlePhases(store.Steps)), spans}
	}
}

// PoolStored says that a sum over rows should sketch them in batches first. That suits a method whose
// blocks share each load of the tables, which saves more than a store costs.
func (b *Builder) PoolStored() { b.poolStored = true }

// PoolsFeatures reports whether the program of [Pool] takes stored features, and not an input.
func (p *Plan) PoolsFeatures() bool { return p.Program(Row, Pool{}).Params[1] != p.Input }

func (Pool) derive(b *Builder, store *Program) *Program {
	sums := b.Argument("sums", b.Float, b.Output.Len)
	q := &Program{Name: "add", Batched: "pool", Params: []*Array{sums, b.Input}, Doc: "adds the features of the row x to sums"}
	b.send(&q.Steps, func() {
		switch {
		case b.linear != nil:
			q.Doc = "adds to sums what the features of the row x are a linear function of"
			b.poolEarly(store, sums)
		case b.poolStored:
			q.Params[1], q.Doc = b.Argument("x", b.Float, b.Output.Len), "adds a row of features, x, to sums"
			b.copy(adding, sums.Start(), q.Params[1].Start(), sums.Len)
		case b.canFuse(store):
			q.Steps = b.fuse(store.Steps, func(c Call) Call {
				c.Args[0].Array = sums
				return Call{adding(c.Stage), c.Args}
			})
		default:
			b.copy(adding, sums.Start(), b.throughScratch(store, "stored", storedDoc, sums.Len), sums.Len)
		}
	})
	return q
}

// poolEarly appends the steps before the linear end, which are one call by now, and adds the task for the rest.
func (b *Builder) poolEarly(store *Program, sums *Array) {
	sums.Len = 0
	for _, span := range b.linear.spans {
		sums.Len += span.Len
	}
	each := func(move func(sum Ref, span Span)) {
		sum := sums.Start()
		for _, span := range b.linear.spans {
			move(sum, span)
			sum = sum.Plus(span.Len)
		}
	}
	b.add(store.Steps[0])
	each(func(sum Ref, span Span) { b.copy(adding, sum, span.Ref, span.Len) })

	b.Task(FinishPool, "sets dst to the sum of the features of the rows that were added to sums", b.Output, sums, func(Ref, Ref) {
		each(func(sum Ref, span Span) { b.copy(storing, span.Ref, sum, span.Len) })
		for _, step := range store.Steps[1:] {
			b.add(step)
		}
	})
}

func adding(s stage.Stage) stage.Stage  { return stage.Added{Stage: s} }
func storing(s stage.Stage) stage.Stage { return s }

// copy moves n floats, by adding or by storing them.
func (b *Builder) copy(by func(stage.Stage) stage.Stage, dst, src Ref, n int) {
	b.Chunks(n, floatsPerCall, func(at Index, n int) {
		b.Call(by(stage.Sum{Len: n, Terms: 1, Lanes: b.Lanes}), dst.Add(at), src.Add(at))
	})
}
