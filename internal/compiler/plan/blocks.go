package plan

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// between returns the buffer for the result of an early HD block.
func (b *builder) between(block, n int, complex bool) vector {
	return b.scratchVector([2]string{"even", "odd"}[block%2], "the result of an early HD block", n, complex)
}

// realSigns returns a table of signs for x.
func (b *builder) realSigns(label Label, x signal, scale, last float64) Ref {
	signs := b.signTable(roundUp(x.live(), b.Lanes))
	b.fill("PutReals", signs, Helper{"Scaled", []any{Draw{label, "Signs", []any{x.live()}}, scale, 1, last}})
	return signs
}

func (b *builder) signTable(n int) Ref {
	return b.table("signs", "the diagonals, with gamma, coef0 and the scale folded in", b.Float, n)
}

// transformBlocks writes HD…HDx for one factor. All blocks but the last are orthogonal.
func (f *factors) transformBlocks(dst Ref, factor Index, pairs bool) {
	g := *f // takes what each block leaves
	z := f.z
	for block := range f.blocks {
		out, label, scale := dst, f.label("factor/%d/signs", factor), 1.0
		if block < f.blocks-1 {
			out, scale = f.between(block, f.size, f.allComplex).Ref, 1/math.Sqrt(float64(f.n))
			label = f.label(fmt.Sprintf("factor/%%d/block/%d/signs", block), factor)
		}
		g.scale, g.last = g.scale*scale, g.last*scale
		switch last := block == f.blocks-1; {
		case z.complex:
			g.complexBlock(out, z, label)
		case last || f.allComplex:
			g.signedTransforms(out, 1, pairs && last, func(Index) Label { return label })
		default:
			f.hadamard(out, g.x, f.realSigns(label, g.x, g.scale, g.last), stage.Hadamard{Size: f.size, Count: 1})
		}
		z = vector{out, f.n, f.allComplex, f.size}
		g.x, g.scale, g.last = signal{Ref: out, len: f.n}, 1, 1
	}
}

// complexBlock writes HDz for a complex z.
func (f *factors) complexBlock(dst Ref, z vector, label Label) {
	signed := f.scratchVector("signed", "a complex vector times its signs", z.len, true)
	signs := vector{f.signTable(2 * signed.gap), z.len, true, signed.gap}
	f.fill("PutParts", signs.Ref, signs.gap, Helper{"Scaled", []any{Draw{label, f.law, []any{z.len}}, f.scale, 0, 0}})
	f.multiply(z.len, signed, z, signs)
	ones := f.constants([2]any{"ones", f.size}, f.size, func(r Ref) Helper { return Helper{"PutReals", []any{r, Helper{"Repeat", []any{f.size, 1}}}} })
	f.loop(2, func(part Index) {
		f.hadamard(dst.add(part.times(f.size)), signal{Ref: signed.add(part.times(signed.gap)), len: z.len}, ones, stage.Hadamard{Size: f.size, Count: 1})
	})
}
