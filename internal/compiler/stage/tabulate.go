package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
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
func (Tabulate) Name() string { return "Tabulate" }

func (t Tabulate) String() string {
	return fmt.Sprintf("tabulates the signed sums of each %d of %s", t.Bits, plural(t.Len, "input"))
}

// Params implements [Stage].
func (t Tabulate) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Len: ceilDiv(withOne(t.Len, t.One), t.Bits) << t.Bits, Access: machine.Write}, {Name: "x", Len: t.Len}}
}

func (e emitter) tabulate(t Tabulate) {
	group := func(n int, one bool) {
		for first := 0; first < 1<<t.Bits; first += e.Lanes {
			signs := func(bit int, size float64) machine.Value {
				return e.Constant(func(lane int) float64 { return size * float64(1-(first+lane)>>bit%2*2) })
			}
			var sum machine.Value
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
	by := machine.Strides{"x": t.Bits, "dst": 1 << t.Bits}
	e.loop(t.Len/t.Bits, by, func() { group(t.Bits, false) })
	if t.Len%t.Bits > 0 || t.One {
		e.past(t.Len/t.Bits, by, func() { group(t.Len%t.Bits, t.One) })
	}
}
