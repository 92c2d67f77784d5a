package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Sums is how a [Project] multiplies: [FloatSums], [BitSums] or [SparseSums].
type Sums interface {
	describe(t Tile) string
	params(t Tile) []machine.Param
	add(e emitter, acc accumulators)
}

func describeSums(t Tile, inputs int) string {
	return fmt.Sprintf("multiplies %s of %s by %s of weights", plural(t.Rows, "row"), plural(inputs, "input"), plural(t.Width(), "column"))
}

// weightsLen returns the elements from the first of the panels to the end of the last.
func (t Tile) weightsLen(panelGap, steps int) int { return (t.Panels-1)*panelGap + steps*2*t.Lanes }

// weightAt returns the offset of vector v of a step.
func (e emitter) weightAt(v, panelGap int) int { return v/2*panelGap + v%2*e.Lanes }

// FloatSums multiplies dense rows by weights that are floats, one input a step.
type FloatSums struct {
	Len      int  // inputs
	One      bool // a 1 follows them
	RowGap   int  // from one row of x to the next
	Step     int  // from one input of a row to the next, if not 1
	PanelGap int
	// Ahead asks for the memory at ahead to be fetched, one line for every so many steps.
	Ahead int
}

func (s FloatSums) describe(t Tile) string { return describeSums(t, s.Len) }

func (s FloatSums) params(t Tile) []machine.Param {
	params := []machine.Param{
		{Name: "x", Len: (t.Rows-1)*s.RowGap + (s.Len-1)*max(1, s.Step) + 1},
		{Name: "weights", Len: t.weightsLen(s.PanelGap, withOne(s.Len, s.One))},
	}
	if s.Ahead > 0 {
		params = append(params, machine.Param{Name: "ahead", Len: 1})
	}
	return params
}

func (s FloatSums) add(e emitter, acc accumulators) {
	step := func(x func(row int) machine.Value) {
		w := make([]machine.Value, len(acc[0]))
		for v := range w {
			if w[v] = e.at("weights", e.weightAt(v, s.PanelGap)); len(acc) > 1 {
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
	by := func(steps int) machine.Strides {
		return machine.Strides{"x": steps * max(1, s.Step), "weights": steps * 2 * e.Lanes}
	}
	steps := func(n int) {
		e.loop(n, by(1), func() { step(func(r int) machine.Value { return e.Broadcast(e.at("x", r*s.RowGap)) }) })
	}
	if s.Ahead > 0 {
		outer := by(s.Ahead)
		outer["ahead"] = 64 / e.Float.Size()
		e.sweep(s.Len, s.Ahead, outer, func(n int) {
			e.Prefetch(e.at("ahead", 0))
			steps(n)
		})
	} else {
		steps(s.Len)
	}
	if s.One {
		e.Comment("The constant.")
		one := e.Load(e.Lanes, e.splat(1))
		e.past(s.Len, by(1), func() { step(func(int) machine.Value { return one }) })
	}
}

// BitSums multiplies one dense row by weights that are sign bits. Each so many Bits
// of them pick one of the sums that [Tabulate] left in x.
type BitSums struct {
	Len, Bits int
	PerStep   int // inputs
	PanelGap  int
	Word      machine.Type // of the bits
}

func (s BitSums) describe(t Tile) string { return describeSums(t, s.Len) + " that are bits" }

func (s BitSums) params(t Tile) []machine.Param {
	return []machine.Param{
		{Name: "x", Len: ceilDiv(s.Len, s.Bits) << s.Bits},
		{Name: "weights", Type: s.Word, Len: t.weightsLen(s.PanelGap, ceilDiv(s.Len, s.PerStep))},
	}
}

// add looks up the sum of several signed inputs at once: their bits are the
// index. That is one shuffle and one addition for as many multiply-adds as bits.
func (s BitSums) add(e emitter, all accumulators) {
	acc := all[0]
	e.sweep(s.Len, s.PerStep, machine.Strides{"x": s.PerStep / s.Bits << s.Bits, "weights": 2 * e.Lanes}, func(n int) {
		words := make([]machine.Value, len(acc))
		for v := range words {
			words[v] = e.load("weights", e.weightAt(v, s.PanelGap))
		}
		for g := 0; g*s.Bits < n; g++ {
			table := make([]machine.Value, 1<<s.Bits/e.Lanes)
			for i := range table {
				table[i] = e.load("x", g<<s.Bits+i*e.Lanes)
			}
			for v := range acc {
				if g > 0 {
					words[v] = e.ShiftLanes(words[v], s.Bits)
				}
				e.Increase(acc[v], e.Pick(table, words[v]))
			}
		}
	})
}

// SparseSums multiplies Len non-zeros of one row. Non-zero k has its weights at step index[k].
type SparseSums struct {
	Len, PanelGap int
	// Bits says that the weights are ±Scale, by bit[k] of the words of that step.
	Bits  bool
	Scale float64
	Word  machine.Type // of the bits
}

func (s SparseSums) describe(t Tile) string {
	if s.Bits {
		return describeSums(t, s.Len) + " that are bits"
	}
	return describeSums(t, s.Len)
}

func (s SparseSums) params(t Tile) []machine.Param {
	params := []machine.Param{
		{Name: "x", Len: s.Len},
		{Name: "weights", Type: s.Word, Len: t.Panels * s.PanelGap},
		{Name: "index", Type: machine.Uint32, Len: s.Len},
	}
	if s.Bits {
		params = append(params, machine.Param{Name: "bit", Type: s.Word, Len: s.Len})
	}
	return params
}

func (s SparseSums) add(e emitter, all accumulators) {
	acc := all[0]
	e.loop(s.Len, each(1, "x", "index", "bit"), func() {
		x, step := e.Broadcast(e.at("x", 0)), e.Index(e.at("index", 0))
		w := func(v int) machine.Value { return e.Indexed("weights", e.weightAt(v, s.PanelGap), step, 0) }
		if !s.Bits {
			for v := range acc {
				e.AddTo(acc[v], x, w(v))
			}
			return
		}
		// Whatever the higher bits of the index are, the lowest picks x or −x.
		table := e.Mul(x, e.Constant(func(lane int) float64 { return s.Scale * float64(1-lane%2*2) }))
		bit := e.Broadcast(e.at("bit", 0))
		for v := range acc {
			e.Increase(acc[v], e.Pick([]machine.Value{table}, e.ShiftLanesBy(w(v), bit)))
		}
	})
}
