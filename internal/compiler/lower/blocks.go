package lower

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// between returns the buffer for the result of an early HD block.
func (b *builder) between(block, n int, complex bool) vector {
	return b.scratchVector([2]string{"even", "odd"}[block%2], "the result of an early HD block", n, complex)
}

// realSigns returns a table of signs for x.
func (b *builder) realSigns(label helper.Stream, x signal, scale, last float64) plan.Ref {
	signs := b.signTable(roundUp(x.live(), b.Lanes))
	b.Fill(helper.PutReals(signs, helper.Scaled(label.Signs(x.live()), scale, 1, last)))
	return signs
}

func (b *builder) signTable(n int) plan.Ref {
	return b.Table(b.Float, "signs", "the diagonals, with gamma, coef0 and the scale folded in", n)
}

// transformBlocks writes HD…HDx for one factor. Each HD is a block, and all but the last are scaled to be orthogonal.
func (f *factors) transformBlocks(dst plan.Ref, factor plan.Index, pairs bool) {
	g := *f // a copy, whose input is the result of the block before
	z := f.z
	for block := range f.blocks {
		out, label, scale := dst, f.stream("factor/%d/signs", factor), 1.0
		if block < f.blocks-1 {
			out, scale = f.between(block, f.size, f.allComplex).Ref, 1/math.Sqrt(float64(f.n))
			label = f.stream(fmt.Sprintf("factor/%%d/block/%d/signs", block), factor)
		}
		g.scale, g.last = g.scale*scale, g.last*scale
		switch last := block == f.blocks-1; {
		case z.complex:
			g.complexBlock(out, z, label)
		case last || f.allComplex:
			g.signedTransforms(out, 1, pairs && last, func(plan.Index) helper.Stream { return label })
		default:
			f.hadamard(out, g.x, f.realSigns(label, g.x, g.scale, g.last), stage.Hadamard{Size: f.size, Count: 1})
		}
		z = vector{out, f.n, f.allComplex, f.size}
		g.x, g.scale, g.last = signal{Ref: out, len: f.n}, 1, 1
	}
}

// complexBlock writes HDz for a complex z.
func (f *factors) complexBlock(dst plan.Ref, z vector, label helper.Stream) {
	signed := f.scratchVector("signed", "a complex vector times its signs", z.len, true)
	signs := vector{f.signTable(2 * signed.gap), z.len, true, signed.gap}
	f.Fill(helper.PutParts(signs.Ref, signs.gap, helper.Scaled(drawSigns(label, f.law, true, z.len), f.scale, 0, 0)))
	f.multiply(z.len, signed, z, signs)
	ones := f.ones(f.size)
	f.Loop(2, func(part plan.Index) {
		x := signal{Ref: signed.Add(part.Times(signed.gap)), len: z.len}
		f.hadamard(dst.Add(part.Times(f.size)), x, ones, stage.Hadamard{Size: f.size, Count: 1})
	})
}
