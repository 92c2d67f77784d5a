package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Signs sets dst to the signs of random projections.
func (b node) Signs(s sketch.Signs) sinks {
	b.normalizeRow(b.xs) // Signs are the same at any length, and at this one no projection leaves the range.
	return sketch.VisitDirections(s.Directions, signs{b, stage.Function{Kind: stage.Sign, Scale: 1 / math.Sqrt(float64(s.Output))}})
}

// signs lowers a [sketch.Signs] for each kind of directions.
type signs struct {
	node
	sign stage.Function
}

func (b signs) Matrix(d sketch.Matrix) sinks {
	x := b.xs[0]
	p := &products{builder: b.builder, dst: b.dst, then: b.sign, wholeRow: b.isRoot}
	p.addMatrix(matrix{x: x, count: 1, scale: 1, last: 1}, func(plan.Index) helper.Rows {
		return drawRows(b.stream("weights"), d.Law, false, x.len)
	})
	p.build()
	return sinks{plan.Bits{}}
}

func (b signs) Stacks(d sketch.Stacks) sinks {
	z, _ := b.directions(b.xs[0], b.dst.len, d.Blocks)
	b.Phase("Take the sign of each projection.")
	b.apply(b.sign, b.dst.len, b.dst.Ref, z)
	return sinks{plan.Bits{}}
}
