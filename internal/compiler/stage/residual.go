package stage

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Residual is the stage that sets dst to x, less a center if there is one. It also
// takes the sum dst·dst and, with two Kinds of sums, dst·center. dst may be x.
type Residual struct {
	Len      int
	Centered bool
	Kinds    int
}

// Name implements [Stage].
func (Residual) Name() string { return "Residual" }

func (r Residual) String() string {
	if r.Centered {
		return "subtracts the center from " + plural(r.Len, "input") + ", and measures what is left"
	}
	return "copies " + plural(r.Len, "input") + ", and sums their squares"
}

// Formula implements [Stage].
func (r Residual) Formula() string {
	sums := []string{"sums[0] = dst·dst", "sums[1] = dst·center"}
	return lines(fmt.Sprintf("dst[j] = x[j]%s, for j < %d", when(r.Centered, " − center[j]"), r.Len), strings.Join(sums[:r.Kinds], ", "))
}

// Params implements [Stage].
func (r Residual) Params() []machine.Param {
	params := []machine.Param{param.Dst.Write(r.Len), param.Sums.Write(r.Kinds), param.X.Read(r.Len)}
	if r.Centered {
		params = append(params, param.Center.Read(r.Len))
	}
	return params
}

func (r Residual) emit(e emitter) {
	// Several sums of each kind hide the latency of a multiply-add.
	ways := min(max(2, e.Registers/4/r.Kinds), ceilDiv(r.Len, e.Lanes))
	sums := make([][]machine.Vector, r.Kinds)
	for kind := range sums {
		for i := range ways {
			sums[kind] = append(sums[kind], named(e, e.Zero(), []string{"square", "product"}[kind], i))
		}
	}
	block := ways * e.Lanes
	e.sweep("block", r.Len, block, e.ifDeclared(each(block, param.Dst, param.X, param.Center)), func(n int) {
		rests := make([]machine.Vector, ceilDiv(n, e.Lanes))
		for i := range rests {
			at := i * e.Lanes
			x := named(e, e.Load(min(n-at, e.Lanes), e.at(param.X, at)), "input")
			rest, center := x, x
			if r.Centered {
				center = named(e, e.Load(min(n-at, e.Lanes), e.at(param.Center, at)), "mean")
				rest = named(e, e.Sub(x, center), "rest")
			}
			for kind, factors := range [][2]machine.Vector{{rest, rest}, {rest, center}}[:r.Kinds] {
				e.MulAddTo(sums[kind][i], factors[0], factors[1])
			}
			rests[i] = rest
		}
		for i, rest := range rests {
			e.storeFirst(n-i*e.Lanes, rest, param.Dst, i*e.Lanes)
		}
	})
	for kind := range sums {
		e.storeFirst(1, e.sumOfLanes(e.sumOf(sums[kind])), param.Sums, kind)
	}
}
