package plan

import "github.com/sketchgen/sketchgen/internal/compiler/stage"

// Bypass is the sink that stores the rows of a large batch past the cache. It applies if
// rows are whole cache lines, and come from the stages that can outrun memory.
type Bypass struct{}

func (Bypass) derive(b *Builder, store *Program) *Program {
	line, page := b.Floats(b.Line), b.Floats(b.Page)
	if !b.Streams || b.Output.Len%line != 0 || !b.canFuse(store) {
		return nil
	}
	fast := true
	streamed := b.fuse(store.Steps, func(c Call) Call {
		fast = fast && outrunsMemory(c.Stage)
		if c.Args[0].At.isMultipleOf(b.Lanes) {
			c.Stage = stage.Streamed{Stage: c.Stage}
		}
		return c
	})
	if !fast {
		return nil
	}

	// A store to a page whose address is not yet translated holds up all later ones, so
	// each row touches the pages of a later one. Without that, streaming gains nothing.
	fetch := func(a *Array, ahead, step int) {
		b.Call(stage.Fetch{Ahead: ahead, Lines: min((a.Len+step-1)/step, 64), Step: step}, a.Start())
	}
	ahead := b.Capture(func() {
		b.Phase("Ask for the memory of later rows.")
		fetch(b.Input, max(b.Input.Len, page/2), line)
		fetch(b.Output, max(2*b.Output.Len, 4*page), page)
	})
	return &Program{
		Name: "streamRow", Params: store.Params, Steps: append(ahead, streamed...),
		Batched: "stream", Last: []Step{Call{Stage: stage.Fence{}}}, Fallback: store.Batched,
		Doc: "is " + store.Name + " with stores that bypass the cache, for a dst that starts at a cache line",
	}
}

func outrunsMemory(s stage.Stage) bool {
	switch s.(type) {
	case stage.Product, stage.RunProduct, stage.WalshProduct, stage.Zip:
		return true
	}
	return false
}
