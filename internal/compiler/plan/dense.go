package plan

import (
	"math"

	"github.com/sketchgen/sketchgen/spec"
)

// denseProduct sets dst to (W₀x ⊙ … ⊙ Wₚx)/√M for explicit random matrices.
func (b *builder) denseProduct(dst vector, xs []input, s spec.Spec) {
	p := &products{builder: b, dst: dst}
	if s.Law == spec.Rademacher && b.Choices > 0 {
		p.bits = log2(b.Choices)
	}
	share := 1 / root(float64(dst.len), 2*s.Degree)
	label := func(f Index) Label { return b.label("factor/%d/weights", f) }
	if s.Method == spec.Anchors { // One matrix twice. The fourth moment of a normal is 3.
		share, label = 1/root(3*float64(dst.len), 4), func(Index) Label { return b.label("factor/0/weights") }
	}
	if p.bits > 0 && dst.complex { // Bits stand for ±1, and a complex sign has ±1/√2.
		share /= math.Sqrt2
	}
	for k, x := range xs {
		m := matrix{x: x, one: s.Coef0 > 0, count: s.Degree / len(xs)}
		m.scale, m.last = liftScales(s, share)
		p.addMatrix(m, func(f Index) any { return Draw{label(f.plus(k)), rowsOf(s), []any{m.live()}} })
	}
	p.build()
}

// liftScales returns the weight of an input in a factor with the given share of
// the scale, and the weight of the last entry, which is the constant if there is one.
func liftScales(s spec.Spec, share float64) (scale, last float64) {
	if scale = share * math.Sqrt(s.Gamma); s.Coef0 > 0 {
		return scale, share * math.Sqrt(s.Coef0)
	}
	return scale, scale
}

// rowsOf returns the method of draw.Stream that gives the rows of a matrix.
func rowsOf(s spec.Spec) string {
	laws := [2]string{"NormalRows", "ComplexNormalRows"}
	switch {
	case s.Method == spec.Orthogonal:
		laws = [2]string{"OrthogonalRows", "UnitaryRows"}
	case s.Law == spec.Rademacher:
		laws = [2]string{"SignRows", "ComplexSignRows"}
	case s.Law == spec.Circle:
		return "PhaseRows"
	}
	return laws[twice(1, s.Field.IsComplex())-1]
}
