package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// pointwiseChunk bounds the work of one call of a stage that streams through memory.
const pointwiseChunk = 8192

// sum sets n floats of dst to the sum of up to two terms.
func (b *builder) sum(n int, dst plan.Ref, terms ...plan.Ref) {
	b.combine(stage.Sum{}, n, dst, terms...)
}

func (b *builder) combine(s stage.Sum, n int, dst plan.Ref, terms ...plan.Ref) {
	s.Terms, s.Lanes = len(terms), b.Lanes
	b.Chunks(n, 2*pointwiseChunk, func(at plan.Index, n int) {
		args := []plan.Ref{dst.Add(at)}
		for _, term := range terms {
			args = append(args, term.Add(at))
		}
		s.Len = n
		b.Call(s, args...)
	})
}

// zip interleaves the parts of z into n floats.
func (b *builder) zip(n int, dst plan.Ref, z vector) {
	b.Chunks(n, 2*pointwiseChunk, func(at plan.Index, n int) {
		b.Call(stage.Zip{Len: n, Lanes: b.Lanes}, dst.Add(at), z.Add(at.Half()), z.im().Add(at.Half()))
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
	b.Chunks(n, pointwiseChunk, func(at plan.Index, n int) {
		b.Call(stage.Multiply{Len: n, DstGap: dst.gap, AGap: x.gap, BGap: y.gap}, dst.Add(at), x.Add(at), y.Add(at))
	})
}

// apply appends f for n numbers. The arguments are dst, src and its tables.
func (b *builder) apply(f stage.Function, n int, args ...plan.Ref) {
	b.Chunks(n, pointwiseChunk, func(at plan.Index, n int) {
		f.Len, f.Lanes = n, b.Lanes
		moved := make([]plan.Ref, len(args))
		for i, arg := range args {
			moved[i] = arg.Add(at)
		}
		b.Call(f, moved...)
	})
}
