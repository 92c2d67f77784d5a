package stage

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// This file has the two ways in which a [Scan] adds up the products of a group with its probes.

// lookUp takes runs of 256 bytes of each code, whose entries cannot overflow a column.
func (s Scan) lookUp(e emitter, all []probing) {
	const run = 256 * GroupLen
	block := max(e.Line, 4*e.ByteLanes/len(all))
	e.sweep("run", s.LevelBytes(), run, advance(all, run, run), func(n int) {
		columns := make([]machine.Columns, len(all))
		for i := range columns {
			columns[i] = named(e, e.ZeroColumns(), "columns")
		}
		e.sweep("block", n, block, advance(all, block, block), func(n int) {
			for at := 0; at < n; at += e.ByteLanes {
				fetchAhead(e, all, at)
				code := named(e, e.LoadBytes(e.ByteLanes, e.at(param.Levels, at)), "codes")
				low, high := e.masked(code, 0, 15), e.masked(e.ShiftBytes(code, 4), 4, 15)
				for i, p := range all {
					tables := e.at(p.probe, s.TablesAt()+at)
					e.AddToColumns(columns[i], e.AddBytes(e.LookUp(tables, low), e.LookUp(tables.Plus(s.LevelBytes()), high)))
				}
			}
		})
		for i, p := range all {
			e.TallyColumns(p.tallies, columns[i])
		}
	})
}

func (s Scan) multiply(e emitter, all []probing) {
	for _, stripe := range s.Stripes() {
		if len(s.Stripes()) > 1 {
			e.commentf("The %s.", stripe.Segment)
		}
		e.past(1, advance(all, stripe.GroupAt, stripe.PlanesAt), func() { newStripeSums(e, stripe, all).add(e) })
	}
}

// stripeSums multiply one segment. A dot product takes long, so there the terms take turns among several tallies.
type stripeSums struct {
	Stripe
	all  []probing
	ways [][][]machine.Tally // by way, probe and vector; the first way is the probes' own tallies
	// inPlace says that the fields are masked where they lie. Way k then has field k mod PerByte, too large by its shift.
	inPlace bool
}

func newStripeSums(e emitter, s Stripe, all []probing) stripeSums {
	const chains = 8 // that keep two units with a latency of four cycles busy
	sums, ways := stripeSums{Stripe: s, all: all}, 1
	if e.Extension == machine.DotProducts {
		ways = max(1, chains/(len(all)*len(all[0].tallies)))
		sums.inPlace = e.MixedProducts && ways%s.PerByte() == 0
	}
	sums.ways = make([][][]machine.Tally, ways)
	for way := range sums.ways {
		for _, p := range all {
			tallies := p.tallies
			if way > 0 {
				tallies = nil
				for range p.tallies {
					tallies = append(tallies, named(e, e.ZeroLanes(), "tally"))
				}
			}
			sums.ways[way] = append(sums.ways[way], tallies)
		}
	}
	return sums
}

func (s stripeSums) add(e emitter) {
	const piece = 4 * GroupLen // the bytes of one piece of each code
	block, planes := ceilDiv(len(s.ways), s.PerByte()), 1
	if e.Extension != machine.DotProducts {
		planes = min(2, s.PerByte()) // Their products are widened together.
	}
	e.sweep("block", s.bytes()/piece, block, advance(s.all, block*piece, block*4), func(pieces int) {
		for j := range pieces {
			fetchAhead(e, s.all, j*piece)
			for k := 0; k < s.PerByte(); k += planes {
				e.past(j, advance(s.all, piece, 4), func() { s.addPlanes(e, s.ways[(j*s.PerByte()+k)%len(s.ways)], k, planes) })
			}
		}
	})
	for i, p := range s.all {
		for v := range p.tallies {
			var parts []machine.Tally
			for way, tallies := range s.ways {
				part, shift := tallies[i][v], way%s.PerByte()*s.Bits
				if s.inPlace && shift > 0 {
					part = e.ShiftTally(part, shift)
				}
				parts = append(parts, part)
			}
			p.tallies[v] = inPairs(parts, e.AddTallies)
		}
	}
}

// addPlanes adds the products of some fields of one piece, from field k on.
func (s stripeSums) addPlanes(e emitter, tallies [][]machine.Tally, k, planes int) {
	largest := s.largest()
	fields := make([][]machine.Bytes, len(tallies[0]))
	for v := range fields {
		code := named(e, e.LoadBytes(e.ByteLanes, e.at(param.Levels, v*e.ByteLanes)), "codes")
		for plane := k; plane < k+planes; plane++ {
			shift := plane * s.Bits
			switch {
			case s.signed(e):
				fields[v] = append(fields[v], e.XorBytes(code, e.splatBytes("topBit", 0x80)))
			case s.inPlace:
				largest = s.largest() << shift
				fields[v] = append(fields[v], e.masked(code, 0, largest))
			default:
				fields[v] = append(fields[v], e.masked(e.shiftedBytes(code, shift), shift, largest))
			}
		}
	}
	for i, p := range s.all {
		levels := make([]machine.Bytes, planes)
		for n := range levels {
			levels[n] = named(e, e.RepeatBytes(e.at(p.probe, (k+n)*s.PlaneGap())), "plane")
		}
		for v, tally := range tallies[i] {
			term := func(n int) (machine.Bytes, machine.Factor) { return fields[v][n], levels[n] }
			if s.signed(e) {
				e.TallySignedProducts(tally, planes, term)
			} else {
				e.TallyProducts(tally, planes, largest, term)
			}
		}
	}
}
