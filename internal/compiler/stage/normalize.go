package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// SumSquares is the stage that sets sum[0] to the sum of the squares of x.
type SumSquares struct{ Len int }

// Name implements [Stage].
func (SumSquares) Name() string { return "SumSquares" }

func (s SumSquares) String() string { return "sums the squares of " + plural(s.Len, "input") }

// Formula implements [Stage].
func (s SumSquares) Formula() string { return fmt.Sprintf("sum[0] = Σⱼ x[j]², for j < %d", s.Len) }

// Params implements [Stage].
func (s SumSquares) Params() []machine.Param {
	return []machine.Param{param.Sum.Write(1), param.X.Read(s.Len)}
}

func (s SumSquares) emit(e emitter) {
	// Several sums hide the latency of a multiply-add.
	sums := make([]machine.Vector, min(4, ceilDiv(s.Len, e.Lanes)))
	for i := range sums {
		sums[i] = named(e, e.Zero(), "sum", i)
	}
	block := len(sums) * e.Lanes
	e.sweep("block", s.Len, block, strides{param.X: block}, func(n int) {
		for at := 0; at < n; at += e.Lanes {
			v := named(e, e.Load(min(n-at, e.Lanes), e.at(param.X, at)), "input")
			e.MulAddTo(sums[at/e.Lanes], v, v)
		}
	})
	e.storeFirst(1, e.sumOfLanes(e.sumOf(sums)), param.Sum, 0)
}

// Scale is the stage that multiplies x by one factor and then by another.
type Scale struct{ Len int }

// Name implements [Stage].
func (Scale) Name() string { return "Scale" }

func (s Scale) String() string { return "scales " + plural(s.Len, "float") }

// Formula implements [Stage].
func (s Scale) Formula() string {
	return fmt.Sprintf("dst[j] = x[j] × factors[0] × factors[1], for j < %d", s.Len)
}

// Params implements [Stage].
func (s Scale) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(s.Len), param.X.Read(s.Len), param.Factors.Read(2)}
}

func (s Scale) emit(e emitter) {
	first := named(e, e.Broadcast(e.at(param.Factors, 0)), "factor0")
	second := named(e, e.Broadcast(e.at(param.Factors, 1)), "factor1")
	e.sweep("vector", s.Len, e.Lanes, each(e.Lanes, param.Dst, param.X), func(n int) {
		e.storeFirst(n, e.Mul(e.Mul(e.Load(n, e.at(param.X, 0)), first), second), param.Dst, 0)
	})
}
