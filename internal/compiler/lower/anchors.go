package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Anchors sets dst to (Wx ⊙ Wx)/√(3M). The fourth moment of a normal number is 3.
func (b node) Anchors(s sketch.Anchors) sinks {
	p := &products{builder: b.builder, dst: b.dst, wholeRow: b.isRoot}
	m := liftedMatrix(b.xs[0], s.Polynomial, 2, 1/root(3*float64(b.dst.len), 4))
	p.addMatrix(m, func(plan.Index) helper.Rows { return b.stream("factor/0/weights").NormalRows(m.live()) })
	p.build()
	return nil
}
