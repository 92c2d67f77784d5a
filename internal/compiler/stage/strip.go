package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Term is what a [Strip] makes of two numbers.
type Term int

// The terms.
const (
	PlusProduct       Term = iota // + a × b
	MinusProduct                  // − a × b
	SquaredDifference             // + (a − b)²
)

// Strip is the stage that adds the product of two matrices to some rows of a third. All three
// stay where they are, so a large product needs no copies. The trainer is built on it.
type Strip struct {
	Rows, Width  int // of data, whose width is also that of b and a multiple of the lanes
	Depth        int // the rows of b
	RowGap, Step int // in a: from one row of data to the next, and from one term of a sum to the next
	Term         Term
}

// Name implements [Stage].
func (Strip) Name() string { return "Strip" }

func (s Strip) String() string {
	return fmt.Sprintf("adds %s to each of %s of %s", plural(s.Depth, "term"), plural(s.Rows, "row"), plural(s.Width, "sum"))
}

// Formula implements [Stage].
func (s Strip) Formula() string {
	a, b := fmt.Sprintf("a[%s + %s]", times(s.RowGap, "r"), times(s.Step, "k")), fmt.Sprintf("b[%s + j]", times(s.Width, "k"))
	term := [...]string{"+= Σₖ %s × %s", "−= Σₖ %s × %s", "+= Σₖ (%s − %s)²"}[s.Term]
	return lines(fmt.Sprintf("data[%s + j] "+term, times(s.Width, "r"), a, b),
		fmt.Sprintf("for r < %d, j < %d, k < %d", s.Rows, s.Width, s.Depth))
}

// Params implements [Stage].
func (s Strip) Params() []machine.Param {
	return []machine.Param{
		param.Data.Update(s.Rows * s.Width), param.A.Read((s.Rows-1)*s.RowGap + (s.Depth-1)*s.Step + 1), param.B.Read(s.Depth * s.Width),
	}
}

// emit keeps the sums of a block in three quarters of the registers.
func (s Strip) emit(e emitter) {
	rows, vectors := min(s.Rows, e.Registers/4), 3
	if s.Rows == 1 {
		vectors = 9
	}
	e.sweep("band", s.Rows, rows, strides{param.Data: rows * s.Width, param.A: rows * s.RowGap}, func(rows int) {
		e.sweep("block", s.Width, vectors*e.Lanes, each(vectors*e.Lanes, param.Data, param.B), func(width int) {
			s.block(e, rows, width/e.Lanes)
		})
	})
}

func (s Strip) block(e emitter, rows, vectors int) {
	sums := make(accumulators, rows)
	for r := range sums {
		for v := range vectors {
			sums[r] = append(sums[r], named(e, e.load(param.Data, r*s.Width+v*e.Lanes), "sum", r*vectors+v))
		}
	}
	// The rows share each load of b, unless a difference needs the last register.
	shared := rows > 1 && (s.Term != SquaredDifference || e.Registers > 16)
	e.loop("term", s.Depth, strides{param.A: s.Step, param.B: s.Width}, func() {
		b := make([]machine.Operand, vectors)
		for v := range b {
			b[v] = e.at(param.B, v*e.Lanes)
			if shared {
				b[v] = named(e, e.Hold(b[v]), "b", v)
			}
		}
		for r, row := range sums {
			a := named(e, e.Broadcast(e.at(param.A, r*s.RowGap)), "a")
			for v, sum := range row {
				s.Term.addTo(e, sum, a, b[v])
			}
		}
	})
	for r, row := range sums {
		for v, sum := range row {
			e.store(sum, param.Data, r*s.Width+v*e.Lanes)
		}
	}
}

func (t Term) addTo(e emitter, sum, a machine.Vector, b machine.Operand) {
	switch t {
	case PlusProduct:
		e.MulAddTo(sum, a, b)
	case MinusProduct:
		e.MulSubTo(sum, a, b)
	case SquaredDifference:
		difference := named(e, e.Sub(a, b), "difference")
		e.MulAddTo(sum, difference, difference)
	}
}

// RowDots is the stage that adds the product of a matrix and a vector to another vector.
type RowDots struct {
	Rows, Width int // of the matrix, whose width is a multiple of the lanes
}

// Name implements [Stage].
func (RowDots) Name() string { return "RowDots" }

func (d RowDots) String() string {
	return fmt.Sprintf("multiplies %s of %s by a vector", plural(d.Rows, "row"), plural(d.Width, "number"))
}

// Formula implements [Stage].
func (d RowDots) Formula() string {
	return fmt.Sprintf("data[r] += Σⱼ a[%s + j] × b[j], for r < %d and j < %d", times(d.Width, "r"), d.Rows, d.Width)
}

// Params implements [Stage].
func (d RowDots) Params() []machine.Param {
	return []machine.Param{param.Data.Update(d.Rows), param.A.Read(d.Rows * d.Width), param.B.Read(d.Width)}
}

// emit gives a row several sums, which hides the latency of a multiply-add.
func (d RowDots) emit(e emitter) {
	const count = 3
	e.loop("row", d.Rows, strides{param.Data: 1, param.A: d.Width}, func() {
		sums := make([]machine.Vector, count)
		for v := range sums {
			sums[v] = named(e, e.Zero(), "sum", v)
		}
		e.sweep("block", d.Width, count*e.Lanes, each(count*e.Lanes, param.A, param.B), func(n int) {
			for v := range n / e.Lanes {
				e.MulAddTo(sums[v], e.load(param.A, v*e.Lanes), e.at(param.B, v*e.Lanes))
			}
		})
		e.storeFirst(1, e.Add(e.sumOfLanes(e.sumOf(sums)), e.Load(1, e.at(param.Data, 0))), param.Data, 0)
	})
}

// Decay is the stage that replaces squared distances by a radial kernel.
type Decay struct {
	Falloff
	Len int // a multiple of the lanes
}

// Name implements [Stage].
func (Decay) Name() string { return "Decay" }

func (d Decay) String() string {
	return "takes a radial kernel of " + plural(d.Len, "squared distance")
}

// Formula implements [Stage].
func (d Decay) Formula() string {
	return fmt.Sprintf("data[j] = %s, where r = data[j], for j < %d", d.formula(), d.Len)
}

// Params implements [Stage].
func (d Decay) Params() []machine.Param { return []machine.Param{param.Data.Update(d.Len)} }

func (d Decay) emit(e emitter) {
	together := e.Registers / 8 * e.Lanes
	e.sweep("block", d.Len, together, each(together, param.Data), func(n int) {
		v := make([]machine.Vector, n/e.Lanes)
		for i := range v {
			v[i] = e.load(param.Data, i*e.Lanes)
		}
		d.apply(e, v)
		for i := range v {
			e.store(v[i], param.Data, i*e.Lanes)
		}
	})
}
