package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Sums is how a [Project] multiplies: [FloatSums], [BitSums], [SparseSums], [ByteSums] or [SparseByteSums].
type Sums interface {
	describe(t Tile) string
	// formula returns the sum of column j, and a note that continues the list of ranges.
	formula(t Tile) (sum, note string)
	params(t Tile) []machine.Param
	add(e emitter, sums accumulators)
}

func describeSums(t Tile, inputs int) string {
	return fmt.Sprintf("multiplies %s of %s by %s of weights",
		plural(t.Rows, "row"), plural(inputs, "input"), plural(t.Width(), "column"))
}

// matrixLen returns the elements from the first of the panels to the end of the last.
func (t Tile) matrixLen(panelGap, steps int) int { return (t.Panels-1)*panelGap + steps*2*t.Lanes }

// inPanels returns the offset in the matrix of vector v of a step.
func (e emitter) inPanels(v, panelGap int) int { return v/2*panelGap + v%2*e.Lanes }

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

func (s FloatSums) formula(t Tile) (sum, note string) {
	input := when(t.Rows > 1, times(s.RowGap, "r")+" + ") + times(max(1, s.Step), "k")
	sum = fmt.Sprintf("Σₖ x[%s] × matrix[k][j]%s", input, when(s.One, fmt.Sprintf(" + matrix[%d][j]", s.Len)))
	return sum, fmt.Sprint(", k < ", s.Len)
}

func (s FloatSums) params(t Tile) []machine.Param {
	params := []machine.Param{
		param.X.Read((t.Rows-1)*s.RowGap + (s.Len-1)*max(1, s.Step) + 1),
		param.Matrix.Read(t.matrixLen(s.PanelGap, withOne(s.Len, s.One))),
	}
	if s.Ahead > 0 {
		params = append(params, param.Ahead.Read(1))
	}
	return params
}

func (s FloatSums) add(e emitter, sums accumulators) {
	by := func(steps int) strides {
		return strides{param.X: steps * max(1, s.Step), param.Matrix: steps * 2 * e.Lanes}
	}
	together, noun := 1, "input"
	if e.ByLane && len(sums) == 1 { // One load has that many inputs.
		together, noun = e.Lanes, "vector"
	}
	input := func(r int) machine.Vector { return named(e, e.Broadcast(e.at(param.X, r*s.RowGap)), "input") }
	steps := func(n int) {
		e.sweep(noun, n, together, by(together), func(n int) {
			for k := range n {
				e.past(k, by(1), func() { s.step(e, sums, input) })
			}
		})
	}
	if s.Ahead > 0 {
		outer := by(s.Ahead)
		outer[param.Ahead] = e.Floats(e.Line)
		e.sweep("block", s.Len, s.Ahead, outer, func(n int) {
			e.Prefetch(e.at(param.Ahead, 0))
			steps(n)
		})
	} else {
		steps(s.Len)
	}
	if s.One {
		e.Comment("The constant.")
		one := e.Hold(e.splat("one", 1))
		e.past(s.Len, by(1), func() { s.step(e, sums, func(int) machine.Vector { return one }) })
	}
}

// step adds one input of each row, times its weights.
func (s FloatSums) step(e emitter, sums accumulators, input func(row int) machine.Vector) {
	weights := make([]machine.Operand, len(sums[0]))
	for v := range weights {
		weights[v] = e.at(param.Matrix, e.inPanels(v, s.PanelGap))
		if len(sums) > 1 { // The rows share one load.
			weights[v] = named(e, e.Hold(weights[v]), "weight", v)
		}
	}
	for r, row := range sums {
		x := input(r)
		for v, sum := range row {
			e.MulAddTo(sum, x, weights[v])
		}
	}
}

// BitSums multiplies one dense row by weights that are sign bits. Each so many Bits
// of them pick one of the signed sums that [Tabulate] made of the row.
type BitSums struct {
	Len, Bits int
	PerStep   int // inputs
	PanelGap  int
	Word      machine.Type // of the bits
	Halves    bool         // as the target says
}

func (s BitSums) describe(t Tile) string { return describeSums(t, s.Len) + " that are bits" }

func (s BitSums) formula(Tile) (sum, note string) {
	return fmt.Sprintf("Σₖ signedSums[%dk + matrix[k][j]]", 1<<s.Bits),
		fmt.Sprintf(", k < %d, where an entry of matrix is the sign bits of %s",
			ceilDiv(s.Len, s.Bits), plural(s.Bits, "input"))
}

func (s BitSums) params(t Tile) []machine.Param {
	return []machine.Param{
		param.SignedSums.Read(ceilDiv(s.Len, s.Bits) << s.Bits),
		param.Matrix.Read(t.matrixLen(s.PanelGap, ceilDiv(s.Len, s.PerStep))).Of(s.Word),
	}
}

// add looks up the sum of several signed inputs at once: their bits are the
// index. That is one shuffle and one addition for as many multiply-adds as bits.
func (s BitSums) add(e emitter, sums accumulators) {
	row, width := sums[0], withOne(s.Bits, s.Halves) // of an index
	by := strides{param.SignedSums: s.PerStep / s.Bits << s.Bits, param.Matrix: 2 * e.Lanes}
	e.sweep("word", s.Len, s.PerStep, by, func(n int) {
		signs := make([]machine.Integers, len(row))
		for v := range signs {
			signs[v] = named(e, e.LoadIntegers(e.at(param.Matrix, e.inPanels(v, s.PanelGap))), "signs", v)
		}
		for g := 0; g*s.Bits < n; g++ {
			e.commentf("Bits %d to %d pick a signed sum.", g*width, (g+1)*width-1)
			table := make([]machine.Vector, 1<<s.Bits/e.Lanes)
			for i := range table {
				table[i] = e.load(param.SignedSums, g<<s.Bits+i*e.Lanes)
			}
			for v, sum := range row {
				if g > 0 {
					signs[v] = e.ShiftRight(signs[v], width)
				}
				e.AddTo(sum, e.Pick(table, signs[v]))
			}
		}
	})
}

// SparseSums multiplies Len non-zeros of one row. Non-zero k has its weights at step index[k].
type SparseSums struct {
	Len, PanelGap int
	// Bits says that the weights are ±Scale, by bit[k] of the words of that step.
	Bits   bool
	Halves bool // as the target says; the sign is then the bit after that
	Scale  float64
	Word   machine.Type // of the bits
}

func (s SparseSums) describe(t Tile) string {
	return describeSums(t, s.Len) + when(s.Bits, " that are bits")
}

func (s SparseSums) formula(Tile) (sum, note string) {
	weight := "matrix[index[k]][j]"
	if s.Bits {
		weight = scaled(s.Scale, "(−1)^("+weight+" >> bit[k]"+when(s.Halves, " >> 1")+")")
	}
	return "Σₖ x[k] × " + weight, fmt.Sprintf(", k < %d, where index has the offsets of rows of matrix", s.Len)
}

func (s SparseSums) params(t Tile) []machine.Param {
	params := []machine.Param{
		param.X.Read(s.Len),
		param.Matrix.Read(t.Panels * s.PanelGap).Of(s.Word),
		param.Index.Read(s.Len).Of(machine.Uint32),
	}
	if s.Bits {
		params = append(params, param.Bit.Read(s.Len).Of(s.Word))
	}
	return params
}

func (s SparseSums) add(e emitter, sums accumulators) {
	e.loop("input", s.Len, e.ifDeclared(each(1, param.X, param.Index, param.Bit)), func() {
		x := named(e, e.Broadcast(e.at(param.X, 0)), "input")
		row := named(e, e.LoadIndex(e.at(param.Index, 0)), "row")
		weights := func(v int) machine.Place { return e.indexed(param.Matrix, e.inPanels(v, s.PanelGap), row, 0) }
		if !s.Bits {
			for v, sum := range sums[0] {
				e.MulAddTo(sum, x, weights(v))
			}
			return
		}
		e.Comment("Whatever the other bits of an index are, one picks x or −x.")
		table := e.Mul(x, e.constant("plusMinusScale", func(lane int) float64 { return s.Scale * float64(1-lane%2*2) }))
		bit := e.BroadcastInteger(e.at(param.Bit, 0))
		for v, sum := range sums[0] {
			if signs := e.ShiftRightBy(e.LoadIntegers(weights(v)), bit); s.Halves {
				e.AddTo(sum, e.PickOfPair(table, signs))
			} else {
				e.AddTo(sum, e.Pick([]machine.Vector{table}, signs))
			}
		}
	})
}
