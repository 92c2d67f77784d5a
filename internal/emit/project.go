package emit

import "github.com/sketchgen/sketchgen/internal/plan"

// sums holds the accumulators of a matrix product, by row and vector.
type sums [][]Value

func (e emitter) project(p plan.Project) {
	vectors := 2 * p.Panels
	if p.Count > 0 && !p.Complex { // The last panel may be half empty.
		vectors = (p.Count + e.Lanes - 1) / e.Lanes
	}
	acc := make(sums, p.Rows)
	for r := range acc {
		acc[r] = make([]Value, vectors)
		for v := range acc[r] {
			acc[r][v] = e.Zero()
		}
	}
	// weight returns the offset of vector v of a step.
	weight := func(step, v int) int { return v/2*p.PanelGap + (2*step+v%2)*e.Lanes }
	switch {
	case p.Sparse:
		e.sparseSums(p, acc[0], weight)
	case p.Bits > 0:
		e.bitSums(p, acc[0], weight)
	default:
		e.floatSums(p, acc, weight)
	}
	e.epilogue(p, acc)
}

func (e emitter) floatSums(p plan.Project, acc sums, weight func(step, v int) int) {
	step := func(x func(row int) Value) {
		w := make([]Value, len(acc[0]))
		for v := range w {
			if w[v] = e.at("weights", weight(0, v)); p.Rows > 1 {
				w[v] = e.Load(e.Lanes, w[v])
			}
		}
		for r := range acc {
			input := x(r)
			for v := range w {
				e.AddTo(acc[r][v], input, w[v])
			}
		}
	}
	by := func(steps int) Strides { return Strides{"x": steps * max(1, p.XStep), "weights": steps * 2 * e.Lanes} }
	steps := func(n int) {
		e.loop(n, by(1), func() { step(func(r int) Value { return e.Broadcast(e.at("x", r*p.XGap)) }) })
	}
	if p.Ahead > 0 {
		outer := by(p.Ahead)
		outer["ahead"] = 64 / e.Float.Size()
		e.sweep(p.Len, p.Ahead, outer, func(n int) {
			e.Prefetch(e.at("ahead", 0))
			steps(n)
		})
	} else {
		steps(p.Len)
	}
	if p.One {
		e.Comment("The constant.")
		one := e.Load(e.Lanes, e.splat(1))
		e.past(p.Len, by(1), func() { step(func(int) Value { return one }) })
	}
}

// bitSums looks up the sum of several signed inputs at once: their bits are the
// index. That is one shuffle and one addition for as many multiply-adds as bits.
func (e emitter) bitSums(p plan.Project, acc []Value, weight func(step, v int) int) {
	e.sweep(p.Len, p.PerStep, Strides{"x": p.PerStep / p.Bits << p.Bits, "weights": 2 * e.Lanes}, func(n int) {
		words := make([]Value, len(acc))
		for v := range words {
			words[v] = e.load("weights", weight(0, v))
		}
		for g := 0; g*p.Bits < n; g++ {
			table := make([]Value, 1<<p.Bits/e.Lanes)
			for i := range table {
				table[i] = e.load("x", g<<p.Bits+i*e.Lanes)
			}
			for v := range acc {
				if g > 0 {
					words[v] = e.ShiftLanes(words[v], p.Bits)
				}
				e.Increase(acc[v], e.Pick(table, words[v]))
			}
		}
	})
}

func (e emitter) sparseSums(p plan.Project, acc []Value, weight func(step, v int) int) {
	e.loop(p.Len, each(1, "x", "index", "bit"), func() {
		x, step := e.Broadcast(e.at("x", 0)), e.Index(e.at("index", 0))
		w := func(v int) Value { return e.Indexed("weights", weight(0, v), step, 0) }
		if p.Bits == 0 {
			for v := range acc {
				e.AddTo(acc[v], x, w(v))
			}
			return
		}
		// Whatever the higher bits of the index are, the lowest picks x or −x.
		table := e.Mul(x, e.Constant(func(lane int) float64 { return p.Scale * float64(1-lane%2*2) }))
		bit := e.Broadcast(e.at("bit", 0))
		for v := range acc {
			e.Increase(acc[v], e.Pick([]Value{table}, e.ShiftLanesBy(w(v), bit)))
		}
	})
}

func (e emitter) epilogue(p plan.Project, acc sums) {
	parts := 1
	if p.Complex {
		parts = 2
	}
	for r, row := range acc {
		for v := 0; v < len(row); v += parts {
			tile := func(param string) number { return e.numberAt(param, r*p.Width()+v*e.Lanes, (parts-1)*e.Lanes) }
			z := number{re: row[v]}
			if p.Complex {
				z.im = row[v+1]
			}
			first := v / parts * e.Lanes // of the numbers in z
			if p.Resume {
				z = e.plus(z, tile("partial"))
			}
			if p.Lead {
				z = e.times(z, tile("lead"))
			}
			switch n := min(p.Count-first, e.Lanes); {
			case p.Count == 0:
				e.storeNumber(e.Lanes, z, tile("dst"))
			case p.Then.Kind != 0:
				e.storeNumber(e.Lanes, z, tile("src"))
			case p.Complex && p.DstGap == 0:
				e.storeZipped(2*n, z, r*p.RowGap+2*first)
			default:
				e.storeNumber(n, z, e.numberAt("dst", r*p.RowGap+first, p.DstGap))
			}
		}
	}
	if p.Then.Kind != 0 { // It needs more registers than the sums leave, so they go through the cache.
		e.loop(p.Rows, Strides{"src": p.Width(), "dst": p.RowGap}, func() { e.function(p.Then) })
	}
}

func (e emitter) tabulate(t plan.Tabulate) {
	group := func(n int, one bool) {
		for first := 0; first < 1<<t.Bits; first += e.Lanes {
			signs := func(bit int, size float64) Value {
				return e.Constant(func(lane int) float64 { return size * float64(1-(first+lane)>>bit%2*2) })
			}
			var sum Value
			if one {
				sum = e.Load(e.Lanes, signs(n, t.Last))
			} else {
				sum = e.Zero()
			}
			for bit := range n {
				e.AddTo(sum, e.Broadcast(e.at("x", bit)), e.Keep(signs(bit, t.Scale)))
			}
			e.store(sum, "dst", first)
		}
	}
	by := Strides{"x": t.Bits, "dst": 1 << t.Bits}
	e.loop(t.Len/t.Bits, by, func() { group(t.Bits, false) })
	if t.Len%t.Bits > 0 || t.One {
		e.past(t.Len/t.Bits, by, func() { group(t.Len%t.Bits, t.One) })
	}
}
