package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// SumSquares is the stage that sets sum[0] to the sum of the squares of x.
type SumSquares struct{ Len int }

// Name implements [Stage].
func (SumSquares) Name() string { return "SumSquares" }

func (s SumSquares) String() string { return "sums the squares of " + plural(s.Len, "input") }

// Params implements [Stage].
func (s SumSquares) Params() []machine.Param {
	return []machine.Param{{Name: "sum", Len: 1, Access: machine.Write}, {Name: "x", Len: s.Len}}
}

// Scale is the stage that sets dst to x × by[0] × by[1].
type Scale struct{ Len int }

// Name implements [Stage].
func (Scale) Name() string { return "Scale" }

func (s Scale) String() string { return "scales " + plural(s.Len, "float") }

// Params implements [Stage].
func (s Scale) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Len: s.Len, Access: machine.Write}, {Name: "x", Len: s.Len}, {Name: "by", Len: 2}}
}

func (e emitter) sumSquares(s SumSquares) {
	// Several sums hide the latency of a multiply-add.
	sums := make([]machine.Value, min(4, (s.Len+e.Lanes-1)/e.Lanes))
	for i := range sums {
		sums[i] = e.Zero()
	}
	run := len(sums) * e.Lanes
	e.sweep(s.Len, run, machine.Strides{"x": run}, func(n int) {
		for at := 0; at < n; at += e.Lanes {
			v := e.Load(min(n-at, e.Lanes), e.at("x", at))
			e.AddTo(sums[at/e.Lanes], v, v)
		}
	})
	for len(sums) > 1 {
		sums = append(sums[2:], e.Add(sums[0], sums[1]))
	}
	e.storeFirst(1, e.lanesTotal(sums[0]), "sum", 0)
}

func (e emitter) scale(s Scale) {
	first, second := e.Broadcast(e.at("by", 0)), e.Broadcast(e.at("by", 1))
	e.sweep(s.Len, e.Lanes, each(e.Lanes, "dst", "x"), func(n int) {
		e.storeFirst(n, e.Mul(e.Mul(e.Load(n, e.at("x", 0)), first), second), "dst", 0)
	})
}
