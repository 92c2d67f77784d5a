package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// DenseProduct sets dst to (W₀x ⊙ … ⊙ Wₚx)/√M for explicit random matrices.
func (b node) DenseProduct(s sketch.DenseProduct) sinks {
	p := &products{builder: b.builder, dst: b.dst, wholeRow: b.isRoot}
	share := 1 / root(float64(b.dst.len), 2*s.Degree)
	if s.Law == sketch.Rademacher && b.Choices > 0 {
		p.bits = log2(b.Choices)
	}
	p.bytes = s.Law == sketch.Rademacher && p.bytesPay(s.Degree/len(b.xs))
	if (p.bits > 0 || p.bytes) && b.dst.complex { // Bits stand for ±1, and a complex sign has ±1/√2.
		share /= math.Sqrt2
	}
	for k, x := range b.xs {
		m := liftedMatrix(x, s.Polynomial, s.Degree/len(b.xs), share)
		p.addMatrix(m, func(f plan.Index) helper.Rows {
			return drawRows(b.stream("factor/%d/weights", f.Plus(k)), s.Law, b.dst.complex, m.live())
		})
	}
	p.build()
	return nil
}
