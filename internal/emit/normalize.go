package emit

import "github.com/sketchgen/sketchgen/internal/plan"

func (e emitter) sumSquares(s plan.SumSquares) {
	// Several sums hide the latency of a multiply-add.
	sums := make([]Value, min(4, (s.Len+e.Lanes-1)/e.Lanes))
	for i := range sums {
		sums[i] = e.Zero()
	}
	run := len(sums) * e.Lanes
	e.sweep(s.Len, run, Strides{"x": run}, func(n int) {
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

func (e emitter) scale(s plan.Scale) {
	first, second := e.Broadcast(e.at("by", 0)), e.Broadcast(e.at("by", 1))
	e.sweep(s.Len, e.Lanes, each(e.Lanes, "dst", "x"), func(n int) {
		e.storeFirst(n, e.Mul(e.Mul(e.Load(n, e.at("x", 0)), first), second), "dst", 0)
	})
}
