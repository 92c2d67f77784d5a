package lower

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// directions returns the projections of x on m unit vectors or more: the rows of
// independent orthogonal matrices HD…HD, each of n rows.
func (b *builder) directions(x input, m, blocks int) (z plan.Ref, n int) {
	n = max(sketch.ShortestStack, powerOfTwo(x.len))
	stacks := ceilDiv(m, n)
	z = b.scratch("projections", "the input along each direction", stacks*n)
	in, scale := signal{Ref: x.Ref, len: x.len}, 1/math.Sqrt(float64(n))
	b.Phase("Rotate the input at random, by rounds of sign flips and Hadamard transforms.")
	for block := range blocks { // Block by block, so that no transform waits for the one before.
		h := stage.Hadamard{Size: n, Count: stacks, Apart: block > 0}
		width := roundUp(in.len, b.Lanes)
		signs := b.signTable(stacks * width)
		b.Loop(stacks, func(stack plan.Index) {
			label := b.stream(fmt.Sprintf("stack/%%d/block/%d/signs", block), stack)
			b.Fill(helper.PutReals(signs.Add(stack.Times(width)), helper.Scaled(label.Signs(in.len), scale, 0, 0)))
		})
		b.hadamard(z, in, signs, h)
		in = signal{Ref: z, len: n}
	}
	return z, n
}
