package asm

import "github.com/sketchgen/sketchgen/internal/plan"

func (e *emitter) sumSquares(s plan.SumSquares) {
	sum, x := e.param("sum"), e.param("x")
	// Several sums hide the latency of a multiply-add.
	sums := make([]vec, min(4, (s.Len+e.Lanes-1)/e.Lanes))
	for i := range sums {
		sums[i] = e.zero()
	}
	run := len(sums) * e.Lanes
	e.sweep(s.Len, run, strides{x: run}, func(n int) {
		for at := 0; at < n; at += e.Lanes {
			v := e.loadFirst(min(n-at, e.Lanes), x.at(at))
			e.addTo(sums[at/e.Lanes], v, v)
		}
	})
	for len(sums) > 1 {
		sums = append(sums[2:], e.add(sums[0], sums[1]))
	}
	e.storeFirst(1, e.total(sums[0]), sum.at(0))
}

func (e *emitter) scale(s plan.Scale) {
	dst, x, by := e.param("dst"), e.param("x"), e.param("by")
	first, second := e.broadcast(by.at(0)), e.broadcast(by.at(1))
	e.sweep(s.Len, e.Lanes, strides{dst: e.Lanes, x: e.Lanes}, func(n int) {
		e.store(e.mul(e.mul(e.loadFirst(n, x.at(0)), first), second), dst.at(0))
	})
}
