package plan

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A streamed row is whole cache lines. These are bytes.
const cacheLine, pageSize = 64, 4096

// addStream derives the programs Stream and Flush from Dense, if its features come
// from the stages that can outrun memory.
func (p *Plan) addStream() {
	fits := p.Lanes > 1 && p.Batch == nil && p.Output.Len*p.Float.Size()%cacheLine == 0 && !p.readsOutput(p.Dense)
	stream := redirect(p.Dense, p.Output, p.Output, func(c Call) Call {
		switch c.Stage.(type) {
		case stage.Product, stage.Zip:
		default:
			fits = false
		}
		at := c.Args[0].At
		if at.Const%p.Lanes != 0 || slices.ContainsFunc(at.Terms, func(t Term) bool { return t.Stride%p.Lanes != 0 || t.Wrap%p.Lanes != 0 }) {
			return c
		}
		return Call{stage.Streamed{Stage: c.Stage}, c.Args}
	})
	if !fits {
		return
	}
	// A store to a page whose address is not yet translated holds up all later ones, so
	// each row touches the pages of a later one. Without that, streaming gains nothing.
	line, page := cacheLine/p.Float.Size(), pageSize/p.Float.Size()
	fetch := func(a *Array, ahead, step int) Step {
		return Call{stage.Fetch{Ahead: ahead, Lines: min((a.Len+step-1)/step, 64), Step: step}, []Ref{{Array: a}}}
	}
	p.Stream = append([]Step{fetch(p.Input, max(p.Input.Len, page/2), line), fetch(p.Output, max(2*p.Output.Len, 4*page), page)}, stream...)
	p.Flush = []Step{Call{Stage: stage.Fence{}}}
}
