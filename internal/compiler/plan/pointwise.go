package plan

import "github.com/sketchgen/sketchgen/internal/compiler/stage"

// pointwiseChunk bounds the work of one call of a stage that streams through memory.
const pointwiseChunk = 8192

// sum sets n floats of dst to the sum of up to two terms.
func (b *builder) sum(n int, dst Ref, terms ...Ref) { b.combine(stage.Sum{}, n, dst, terms...) }

func (b *builder) combine(s stage.Sum, n int, dst Ref, terms ...Ref) {
	s.Terms, s.Lanes = len(terms), b.Lanes
	b.chunks(n, 2*pointwiseChunk, func(at Index, n int) {
		args := []Ref{dst.add(at)}
		for _, term := range terms {
			args = append(args, term.add(at))
		}
		s.Len = n
		b.call(s, args...)
	})
}

// zip interleaves the parts of z into n floats.
func (b *builder) zip(n int, dst Ref, z vector) {
	b.chunks(n, 2*pointwiseChunk, func(at Index, n int) {
		b.call(stage.Zip{Len: n, Lanes: b.Lanes}, dst.add(at), z.add(at.half()), z.im().add(at.half()))
	})
}

// assign copies z, whose parts lie apart, to dst. A real dst takes the real part.
func (b *builder) assign(dst, z vector) {
	if dst.complex && dst.gap == 0 {
		b.zip(2*dst.len, dst.Ref, z)
		return
	}
	b.sum(dst.len, dst.Ref, z.Ref)
	if dst.complex {
		b.sum(dst.len, dst.im(), z.im())
	}
}

func (b *builder) multiply(n int, dst, x, y vector) {
	b.chunks(n, pointwiseChunk, func(at Index, n int) {
		b.call(stage.Multiply{Len: n, DstGap: dst.gap, AGap: x.gap, BGap: y.gap}, dst.add(at), x.add(at), y.add(at))
	})
}
