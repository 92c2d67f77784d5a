package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// This file multiplies by a matrix of signs on a machine of one lane. That has no shuffle to
// pick with, but a byte of signs can index a table in memory.

const (
	// ByteBits is how many signs a byte holds.
	ByteBits = 8
	// ByteValues is the length of a table that a byte indexes.
	ByteValues = 1 << ByteBits
)

func (e emitter) needOneLane() {
	if e.Lanes != 1 {
		refuse("indexes by bytes, which takes a machine of one lane")
	}
}

// TabulateBytes is [Tabulate] for eight bits and one lane. If the last group has
// only n numbers, only its first 2ⁿ sums are written.
type TabulateBytes struct {
	Len         int // may be 0 if there is a One
	One         bool
	Scale, Last float64
}

// Name implements [Stage].
func (TabulateBytes) Name() string { return "TabulateSums" }

func (t TabulateBytes) whole() Tabulate {
	return Tabulate{Len: t.Len, One: t.One, Scale: t.Scale, Last: t.Last, Bits: ByteBits}
}

func (t TabulateBytes) String() string { return t.whole().String() }

// Formula implements [Stage].
func (t TabulateBytes) Formula() string {
	rest := withOne(t.Len, t.One) % ByteBits
	return lines(t.whole().Formula(), when(rest > 0, fmt.Sprintf("The last g has only j < %d.", 1<<rest)))
}

// Params implements [Stage].
func (t TabulateBytes) Params() []machine.Param {
	params := []machine.Param{param.Dst.Declare(machine.Rework, t.whole().groups()*ByteValues)}
	if t.Len > 0 {
		params = append(params, param.X.Read(t.Len))
	}
	return params
}

func (t TabulateBytes) emit(e emitter) {
	e.needOneLane()
	whole, rest := t.Len/ByteBits, t.Len%ByteBits
	by := e.ifDeclared(strides{param.X: ByteBits, param.Dst: ByteValues})
	e.loop("group", whole, by, func() { t.group(e, ByteBits, false) })
	if rest > 0 || t.One {
		e.Comment("The end of the input.")
		e.past(whole, by, func() { t.group(e, rest, t.One) })
	}
}

// group writes the sums of n inputs, and perhaps the constant. Each number doubles the table.
// Up to three do so at once, in registers, which spares nearly half of the stores.
func (t TabulateBytes) group(e emitter, n int, one bool) {
	const atOnce = 3
	number := func(k int) machine.Vector {
		if k == n {
			return named(e, e.Hold(e.splat("constant", t.Last)), "input")
		}
		return named(e, e.Mul(e.at(param.X, k), e.splat("scale", t.Scale)), "input")
	}
	for done, all := 0, withOne(n, one); done < all; {
		more := (all-done-1)%atOnce + 1
		x := number(done)
		sums := []machine.Vector{x, named(e, e.Mul(x, e.splat("minusOne", -1)), "negated")}
		for k := 1; k < more; k++ {
			x = number(done + k)
			for j := range 1 << k {
				plus, minus := e.Butterfly(sums[j], x)
				sums[j] = named(e, plus, "sum", j)
				sums = append(sums, named(e, minus, "sum", j+1<<k))
			}
		}
		if done == 0 {
			for j, sum := range sums {
				e.store(sum, param.Dst, j)
			}
		} else {
			e.loop("sum", 1<<done, each(1, param.Dst), func() {
				earlier := named(e, e.load(param.Dst, 0), "earlier")
				for j, sum := range sums {
					e.store(e.Add(earlier, sum), param.Dst, j<<done)
				}
			})
		}
		done += more
	}
}

// ByteSums multiplies one dense row by weights that are sign bits. In each step, a column
// has a byte of them, which picks one of the sums that [TabulateBytes] made of the row.
type ByteSums struct{ Len, PanelGap int }

func (s ByteSums) steps() int { return ceilDiv(s.Len, ByteBits) }

func (s ByteSums) asBits() BitSums {
	return BitSums{Len: s.Len, Bits: ByteBits, PerStep: ByteBits, PanelGap: s.PanelGap, Word: machine.Uint8}
}

func (s ByteSums) describe(t Tile) string            { return s.asBits().describe(t) }
func (s ByteSums) formula(t Tile) (sum, note string) { return s.asBits().formula(t) }
func (s ByteSums) params(t Tile) []machine.Param     { return s.asBits().params(t) }

func (s ByteSums) add(e emitter, sums accumulators) {
	e.needOneLane()
	e.loop("byte", s.steps(), strides{param.SignedSums: ByteValues, param.Matrix: 2}, func() {
		for v, sum := range sums[0] {
			signs := named(e, e.LoadIndex(e.at(param.Matrix, e.inPanels(v, s.PanelGap))), "signs")
			e.AddTo(sum, e.indexed(param.SignedSums, 0, signs, 0))
		}
	})
}

// SparseByteSums multiplies Len non-zeros of one row by up to eight columns of ±Scale. Here the
// matrix has a byte for each of its Inputs, with a bit for each column. A table
// turns bits into floats, as support.PutByteSigns lays it out.
type SparseByteSums struct {
	Len, Inputs int
	Scale       float64
}

func (s SparseByteSums) describe(t Tile) string { return describeSums(t, s.Len) + " that are bits" }

func (s SparseByteSums) formula(Tile) (sum, note string) {
	return "Σₖ x[k] × " + scaled(s.Scale, fmt.Sprintf("signs[%dj + matrix[index[k]]]", ByteValues)),
		fmt.Sprintf(", k < %d, where signs[%dj + b] is (−1)^(b >> j)", s.Len, ByteValues)
}

func (s SparseByteSums) params(t Tile) []machine.Param {
	return []machine.Param{
		param.X.Read(s.Len),
		param.Matrix.Read(s.Inputs).Of(machine.Uint8),
		param.Index.Read(s.Len).Of(machine.Uint32),
		param.Signs.Read(t.Width() * ByteValues),
	}
}

func (s SparseByteSums) add(e emitter, sums accumulators) {
	e.needOneLane()
	e.loop("input", s.Len, each(1, param.X, param.Index), func() {
		row := named(e, e.LoadIndex(e.at(param.Index, 0)), "row")
		bits := named(e, e.LoadIndex(e.indexed(param.Matrix, 0, row, 0)), "bits")
		x := named(e, e.Mul(e.at(param.X, 0), e.splat("scale", s.Scale)), "input")
		for v, sum := range sums[0] {
			e.MulAddTo(sum, x, e.indexed(param.Signs, v*ByteValues, bits, 0))
		}
	})
}
