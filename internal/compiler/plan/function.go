package plan

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// apply appends f for n numbers. The arguments are dst, src and its tables.
func (b *builder) apply(f stage.Function, n int, args ...Ref) {
	b.chunks(n, pointwiseChunk, func(at Index, n int) {
		f.Len, f.Lanes = n, b.Lanes
		moved := make([]Ref, len(args))
		for i, arg := range args {
			moved[i] = arg.add(at)
		}
		b.call(f, moved...)
	})
}

// pack builds the program Bits. Nothing writes the padding of its features, so that stays zero.
func (b *builder) pack() {
	words := ceilDiv(b.Output.Len, 64)
	b.Features = b.scratch("features", "the signs, before they are packed", 64*words)
	dst := Ref{Array: &Array{Name: "dst", Role: Argument, Type: machine.Uint64, Len: words}}
	b.redirect(&b.Bits, func() {
		b.chunks(words, pointwiseChunk/64, func(at Index, n int) { b.call(stage.Pack{Words: n}, dst.add(at), b.Features.add(at.times(64))) })
	})
}
