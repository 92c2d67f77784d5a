package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A real signal of even length is packed as half as many complex numbers: even
// samples are real parts, and odd ones imaginary parts. Of the spectrum Z of
// those N numbers, D[k] = Z[k] − conj Z[N−k] is 2i times that of the odd samples.
// The stages of this file pair each Z[k] with that mirror, and want Z[N] = Z[0].

// These keys tell the tables of different lengths apart.
type (
	convolveKey int
	hartleyKey  int
)

func (b *builder) wrap(z vector) { b.Call(stage.Wrap{Len: z.len, Gap: z.gap}, z.Ref) }

// mirror returns the mirror of the last of n numbers from at.
func (v vector) mirror(at plan.Index, n int) plan.Ref { return v.Add(at.Times(-1)).Plus(v.len - n + 1) }

// convolve multiplies the wrapped spectrum x by y and by some more, each a step after the last, and leaves it wrapped.
func (b *builder) convolve(x, y vector, more, step int) {
	count := x.len/2 + 1
	gap := roundUp(count, b.Lanes)
	table := b.Constants(convolveKey(x.len), "unpacking", "the factors that multiply two packed spectra", 2*gap, func(r plan.Ref) plan.Helper {
		return helper.PutConvolveTable(r, gap, x.len)
	})
	middle := x.len%(2*b.Lanes) == 0 && count <= pointwiseChunk/2 // It would have a vector to itself.
	if middle {
		count--
	}
	b.Chunks(count, pointwiseChunk/2, func(at plan.Index, n int) {
		s := stage.Convolve{Len: n, Gap: x.gap, TableGap: gap, Lanes: b.Lanes, More: more, Step: step, Middle: middle}
		b.Call(s, x.Add(at), x.mirror(at, n), y.Add(at), y.mirror(at, n), table.Add(at))
	})
}

// hartley sets dst to twice the Hartley transform of the signal whose wrapped spectrum is z.
func (b *builder) hartley(dst plan.Ref, z vector) {
	gap := roundUp(z.len, b.Lanes)
	table := b.Constants(hartleyKey(z.len), "hartley", "the factors that turn a packed spectrum into a real one", 2*gap, func(r plan.Ref) plan.Helper {
		return helper.PutHartleyTable(r, gap, z.len)
	})
	b.Chunks(z.len, pointwiseChunk, func(at plan.Index, n int) {
		s := stage.Hartley{Len: n, Half: z.len, Gap: z.gap, TableGap: gap, Lanes: b.Lanes}
		b.Call(s, dst.Add(at), z.Add(at), z.mirror(at, n), table.Add(at))
	})
}
