package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Tabulate is the stage that writes, for each Bits inputs, all their
// sums with signs: number l has −x[b] if bit b of l is set. x is scaled by Scale, and
// the 1 after it, if there is one, by Last.
type Tabulate struct {
	Len         int
	One         bool
	Scale, Last float64
	Bits        int
}

// Name implements [Stage].
func (Tabulate) Name() string { return "TabulateSums" }

func (t Tabulate) String() string {
	return fmt.Sprintf("tabulates the signed sums of each %d of %s", t.Bits, plural(t.Len, "input"))
}

// Formula implements [Stage].
func (t Tabulate) Formula() string {
	return lines(
		fmt.Sprintf("dst[%dg + j] = Σₖ (−1)^(j >> k) × s[%s + k], for g < %d, j < %[1]d, k < %[4]d",
			1<<t.Bits, times(t.Bits, "g"), t.groups(), t.Bits),
		fmt.Sprintf("where s[i] = %s for i < %d, %sand the rest is 0",
			scaled(t.Scale, "x[i]"), t.Len, when(t.One, fmt.Sprintf("s[%d] = %.6g, ", t.Len, t.Last))))
}

func (t Tabulate) groups() int { return ceilDiv(withOne(t.Len, t.One), t.Bits) }

// Params implements [Stage].
func (t Tabulate) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(t.groups() << t.Bits), param.X.Read(t.Len)}
}

func (t Tabulate) emit(e emitter) {
	whole, rest := t.Len/t.Bits, t.Len%t.Bits
	by := strides{param.X: t.Bits, param.Dst: 1 << t.Bits}
	e.loop("group", whole, by, func() { t.group(e, t.Bits, false) })
	if rest > 0 || t.One {
		e.Comment("The end of the input.")
		e.past(whole, by, func() { t.group(e, rest, t.One) })
	}
}

// group writes the sums of n inputs, and perhaps the constant.
func (t Tabulate) group(e emitter, n int, one bool) {
	for first := 0; first < 1<<t.Bits; first += e.Lanes {
		signs := func(name string, bit int, size float64) machine.Constant {
			return e.constant(fmt.Sprint(name, "ByBit", bit), func(lane int) float64 {
				return size * float64(1-(first+lane)>>bit%2*2)
			})
		}
		var sum machine.Vector
		if one {
			sum = e.Hold(signs("constant", n, t.Last))
		} else {
			sum = e.Zero()
		}
		for bit := range n {
			e.MulAddTo(sum, e.Broadcast(e.at(param.X, bit)), e.Keep(signs("scale", bit, t.Scale)))
		}
		e.store(named(e, sum, "sum"), param.Dst, first)
	}
}
