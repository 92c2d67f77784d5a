package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Multiply is the stage that sets dst[j] = a[j] × b[j], for complex numbers whose
// parts lie the gaps apart, or for reals if those are 0. dst may be a.
type Multiply struct{ Len, DstGap, AGap, BGap int }

// Name implements [Stage].
func (Multiply) Name() string { return "Multiply" }

func (m Multiply) String() string { return "computes " + plural(m.Len, "product") }

// Formula implements [Stage].
func (m Multiply) Formula() string {
	return lines(fmt.Sprintf("dst[j] = a[j] × b[j], for j < %d", m.Len), when(m.AGap != 0, fmt.Sprintf(
		"All are complex. An imaginary part lies %d after its real part in dst, %d in a and %d in b.",
		m.DstGap, m.AGap, m.BGap)))
}

// Params implements [Stage].
func (m Multiply) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(m.DstGap + m.Len), param.A.Read(m.AGap + m.Len), param.B.Read(m.BGap + m.Len)}
}

func (m Multiply) emit(e emitter) {
	e.sweep("vector", m.Len, e.Lanes, each(e.Lanes, param.Dst, param.A, param.B), func(n int) {
		load := func(h param.Handle, gap int) number {
			z := number{re: e.Load(n, e.at(h, 0))}
			if gap != 0 {
				z.im = e.Load(n, e.at(h, gap))
			}
			return e.hold(z, h)
		}
		product := e.hold(e.times(load(param.A, m.AGap), load(param.B, m.BGap)), "product")
		e.storeNumber(n, product, param.Dst, 0, m.DstGap)
	})
}

// Outer is the stage that sets dst[j×Gap + k] to a[j] × b[k], for j below Rows and
// k below Len. b is padded to whole vectors.
type Outer struct{ Rows, Len, Gap, Lanes int }

// Name implements [Stage].
func (Outer) Name() string { return "OuterProduct" }

func (o Outer) String() string {
	return fmt.Sprintf("multiplies each of %s by each of %d", plural(o.Rows, "number"), o.Len)
}

// Formula implements [Stage].
func (o Outer) Formula() string {
	return fmt.Sprintf("dst[%s + k] = a[j] × b[k], for j < %d and k < %d", times(o.Gap, "j"), o.Rows, o.Len)
}

// Params implements [Stage].
func (o Outer) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Write((o.Rows-1)*o.Gap + o.Len), param.A.Read(o.Rows), param.B.Read(roundUp(o.Len, o.Lanes)),
	}
}

func (o Outer) emit(e emitter) {
	e.loop("row", o.Rows, strides{param.Dst: o.Gap, param.A: 1}, func() {
		factor, block := named(e, e.Broadcast(e.at(param.A, 0)), "factor"), 4*e.Lanes
		e.sweep("block", o.Len, block, each(block, param.Dst, param.B), func(n int) {
			for at := 0; at < n; at += e.Lanes {
				e.storeFirst(n-at, named(e, e.Mul(factor, e.at(param.B, at)), "product"), param.Dst, at)
			}
		})
	})
}
