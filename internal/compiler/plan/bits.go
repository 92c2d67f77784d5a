package plan

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Bits is the sink that keeps one bit of each feature: whether it is positive.
type Bits struct{}

func (Bits) derive(b *Builder, store *Program) *Program {
	words := (b.Output.Len + 63) / 64
	dst := b.Argument("dst", machine.Uint64, words)
	q := &Program{Name: "signBits", Params: []*Array{dst, b.Input}, Doc: "sets a bit of dst for each feature of x that is positive"}
	b.send(&q.Steps, func() {
		// Nothing writes the padding of this buffer, so its bits stay zero.
		features := b.throughScratch(store, "features", "the signs, before they are packed", 64*words)
		b.Chunks(words, floatsPerCall/128, func(at Index, n int) {
			b.Call(stage.Pack{Words: n}, dst.Start().Add(at), features.Add(at.Times(64)))
		})
	})
	return q
}
