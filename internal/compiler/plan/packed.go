package plan

import "github.com/sketchgen/sketchgen/internal/compiler/stage"

// A real signal of even length is packed as half as many complex numbers: even
// samples are real parts, and odd ones imaginary parts. Of the spectrum Z of
// those N numbers, D[k] = Z[k] − conj Z[N−k] is 2i times that of the odd samples.
// The stages of this file pair each Z[k] with that mirror, and want Z[N] = Z[0].

func (b *builder) wrap(z vector) { b.call(stage.Wrap{Len: z.len, Gap: z.gap}, z.Ref) }

// mirror returns the mirror of the last of n numbers from at.
func (v vector) mirror(at Index, n int) Ref { return v.add(at.times(-1)).plus(v.len - n + 1) }

// convolve multiplies the wrapped spectrum x by y, and leaves it wrapped.
func (b *builder) convolve(x, y vector) {
	count := x.len/2 + 1
	gap := roundUp(count, b.Lanes)
	table := b.constants([2]any{"convolve", x.len}, 2*gap, func(r Ref) Helper { return Helper{"PutConvolveTable", []any{r, gap, x.len}} })
	b.chunks(count, pointwiseChunk/2, func(at Index, n int) {
		b.call(stage.Convolve{Len: n, Gap: x.gap, TableGap: gap, Lanes: b.Lanes}, x.add(at), x.mirror(at, n), y.add(at), y.mirror(at, n), table.add(at))
	})
}

// hartley sets dst to twice the Hartley transform of the signal whose wrapped spectrum is z.
func (b *builder) hartley(dst Ref, z vector) {
	gap := roundUp(z.len, b.Lanes)
	table := b.constants([2]any{"hartley", z.len}, 2*gap, func(r Ref) Helper { return Helper{"PutHartleyTable", []any{r, gap, z.len}} })
	b.chunks(z.len, pointwiseChunk, func(at Index, n int) {
		b.call(stage.Hartley{Len: n, Half: z.len, Gap: z.gap, TableGap: gap, Lanes: b.Lanes}, dst.add(at), z.add(at), z.mirror(at, n), table.add(at))
	})
}
