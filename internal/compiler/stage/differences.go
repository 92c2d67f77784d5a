package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Differences is the stage that sums the squared differences of the fields of two codes,
// for each segment. For fields of one bit, that is the Hamming distance. Size may be Len, if that is a multiple of 4.
type Differences struct{ Fields }

// Name implements [Stage].
func (Differences) Name() string { return "Differences" }

func (d Differences) String() string {
	if d.last().Bits == 1 {
		return fmt.Sprintf("counts the bits, of %d, in which two codes differ", 8*d.Len())
	}
	return fmt.Sprint("sums the squared differences of two codes with ", d.Fields)
}

// Formula implements [Stage].
func (d Differences) Formula() string {
	var sums []string
	for i, s := range d.Spans() {
		sums = append(sums, fmt.Sprintf("dst[%d] = Σ (%s − %s)², %s", i, s.formula("a"), s.formula("b"), s.bounds()))
	}
	return lines(sums...)
}

// Params implements [Stage].
func (d Differences) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Write(len(d.Spans())).Of(machine.Uint32), param.A.Read(d.Size).Of(machine.Uint8), param.B.Read(d.Size).Of(machine.Uint8),
	}
}

func (d Differences) emit(e emitter) {
	for i, s := range d.Spans() {
		e.past(1, strides{param.Dst: i, param.A: s.At, param.B: s.At}, func() { s.storeDifferences(e) })
	}
}

func (s Segment) storeDifferences(e emitter) {
	// The vectors take turns among a few tallies, which hides the latency of a dot product.
	ways := 1
	if s.Bits > 1 && e.Extension == machine.DotProducts {
		ways = min(4, ceilDiv(s.Len, e.ByteLanes))
	}
	tallies := make([]machine.Tally, ways)
	for i := range tallies {
		tallies[i] = named(e, e.ZeroTally(), "tally")
	}
	e.sweepBytes(s.Len, max(4, 8/s.Bits), []param.Handle{param.A, param.B}, func(n int) {
		if s.Bits == 1 {
			e.TallyBits(tallies[0], ceilDiv(n, e.ByteLanes), func(i int) machine.Bytes {
				at := i * e.ByteLanes
				return e.XorBytes(e.exactBytes(n-at, param.A, at), e.exactBytes(n-at, param.B, at))
			})
			return
		}
		for at := 0; at < n; at += e.ByteLanes {
			a, b := e.exactBytes(n-at, param.A, at), e.exactBytes(n-at, param.B, at)
			e.TallySquares(tallies[at/e.ByteLanes%ways], s.PerByte(), s.largest(), func(k int) machine.Bytes {
				field := func(v machine.Bytes) machine.Bytes {
					return e.masked(e.shiftedBytes(v, k*s.Bits), k*s.Bits, s.largest())
				}
				return e.Distances(field(a), field(b))
			})
		}
	})
	e.StoreTallies([]machine.Tally{inPairs(tallies, e.AddTallies)}, e.at(param.Dst, 0))
}
