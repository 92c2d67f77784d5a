package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Reflect is the stage that mixes each a[j] with b[j], by a reflection of their plane. It is its own inverse.
type Reflect struct {
	Len      int
	Cos, Sin float64
}

// Name implements [Stage].
func (Reflect) Name() string { return "Reflect" }

func (r Reflect) String() string { return "reflects " + plural(r.Len, "pair") + " of entries" }

// Formula implements [Stage].
func (r Reflect) Formula() string {
	return fmt.Sprintf("a[j], b[j] = %.6g × a[j] + %.6g × b[j], %.6[2]g × a[j] − %.6[1]g × b[j], for j < %[3]d", r.Cos, r.Sin, r.Len)
}

// Params implements [Stage].
func (r Reflect) Params() []machine.Param {
	return []machine.Param{param.A.Update(r.Len), param.B.Update(r.Len)}
}

func (r Reflect) emit(e emitter) {
	cos, sin := e.Keep(e.splat("cos", r.Cos)), e.Keep(e.splat("sin", r.Sin))
	block := 4 * e.Lanes
	e.sweep("block", r.Len, block, each(block, param.A, param.B), func(n int) {
		// All loads come before any store, so that a machine may merge those of neighbours.
		var as, bs []machine.Vector
		for at := 0; at < n; at += e.Lanes {
			a := named(e, e.Load(min(n-at, e.Lanes), e.at(param.A, at)), "first")
			b := named(e, e.Load(min(n-at, e.Lanes), e.at(param.B, at)), "second")
			as = append(as, named(e, e.MulAddTo(e.Mul(a, cos), b, sin), "newA"))
			bs = append(bs, named(e, e.MulSubTo(e.Mul(a, sin), b, cos), "newB"))
		}
		for i, v := range as {
			e.storeFirst(n-i*e.Lanes, v, param.A, i*e.Lanes)
		}
		for i, v := range bs {
			e.storeFirst(n-i*e.Lanes, v, param.B, i*e.Lanes)
		}
	})
}
