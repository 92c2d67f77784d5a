package stage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Scan is the stage that compares a group of codes with one probe or four, for a target of float32. It gives a floor
// for the distance of each code: an estimate, less a margin for its error. It also tells which are below a bound.
type Scan struct {
	Group
	Probes int
	// Final says that the numbers are those of a code, and that the results are its distance in a Form.
	Final bool
	Form  DistanceForm
}

// The numbers of a code that is not final, by their positions.
const (
	offsetNumber = iota
	scaleNumber
	lengthNumber
	floorNumbers
)

// Numbers returns how many each code has. A group has the first of all its codes, then the second, and so on.
func (s Scan) Numbers() int {
	if s.Final {
		return s.Form.Numbers()
	}
	return floorNumbers
}

// Name implements [Stage].
func (s Scan) Name() string {
	return when(s.Final, "Compare") + when(!s.Final, "Scan") + when(s.Probes > 1, "Four")
}

func (s Scan) String() string {
	return fmt.Sprintf("gives %s of %d interleaved codes from %s", when(s.Final, "the distances")+when(!s.Final, "floors for the distances"),
		GroupLen, plural(s.Probes, "probe"))
}

// Formula implements [Stage].
func (s Scan) Formula() string {
	sum := fmt.Sprint("Σ field × int8 level,\nover the ", s.Fields)
	if s.LooksUp {
		sum = fmt.Sprintf("Σⱼ low[j][b & 15] + high[j][b >> 4],\nfor b = levels[%d×j + i] and tables from probe[%d]", GroupLen, s.TablesAt())
	}
	result := "dst[i] = base + x[0] − x[1] × factor × product − x[2] × margin"
	if s.Final {
		result = lines("apart = 1 − x.gain × y.gain × product", "dst[i] = "+s.Form.Go())
	}
	var others []string
	for _, p := range param.Probes[1:s.Probes] {
		others = append(others, p.String())
	}
	return lines(
		fmt.Sprintf("product = start − excess + %s", sum), result,
		fmt.Sprintf("bit i of hits[0] = (dst[i] < bound), for each code i < %d of levels", GroupLen),
		fmt.Sprintf("where x is numbers[i], numbers[%d + i], …, and base, margin, factor and bound are at probe[%d:].", GroupLen, s.TermsAt()),
		when(others != nil, "The results for "+strings.Join(others, ", ")+" follow."))
}

// Params implements [Stage].
func (s Scan) Params() []machine.Param {
	params := []machine.Param{
		param.Dst.Write(s.Probes * GroupLen), param.Hits.Write(s.Probes).Of(machine.Uint32),
		param.Levels.Read(s.LevelBytes()).Of(machine.Uint8), param.Numbers.Read(s.Numbers() * GroupLen),
		param.Ahead.Read(s.LevelBytes()).Of(machine.Uint8),
	}
	for _, p := range param.Probes[:s.Probes] {
		params = append(params, p.Read(s.ProbeSize()).Of(machine.Uint8))
	}
	return params
}

// A probing is the work for one probe: a tally for each vector of the group's codes.
type probing struct {
	probe   param.Handle
	tallies []machine.Tally
}

func (s Scan) emit(e emitter) {
	together := e.Registers / 8 // Probes that go together share the unpacking of the codes.
	if !s.LooksUp && e.Extension != machine.DotProducts {
		together = 2
	}
	for k := range s.Numbers() + 1 { // The numbers follow the levels, and then comes a line that names the rows.
		e.Prefetch(e.at(param.Ahead, s.LevelBytes()+4*GroupLen*k))
	}
	for probes := range slices.Chunk(param.Probes[:s.Probes], together) {
		all := s.start(e, probes)
		if s.LooksUp {
			s.lookUp(e, all)
		} else {
			s.multiply(e, all)
		}
		for _, p := range all {
			s.finish(e, p)
		}
	}
}

func (s Scan) start(e emitter, probes []param.Handle) []probing {
	at := s.StartAt()
	if s.Spans()[0].signed(e) {
		at += 4
	}
	all := make([]probing, len(probes))
	for i, probe := range probes {
		all[i].probe = probe
		for range GroupLen / e.Lanes {
			all[i].tallies = append(all[i].tallies, named(e, e.LoadLanes(e.at(probe, at)), "tally"))
		}
	}
	return all
}

// advance returns the strides for some bytes of the levels, and of each probe.
func advance(all []probing, levels, probes int) strides {
	by := each(levels, param.Levels, param.Ahead)
	for _, p := range all {
		by[p.probe] = probes
	}
	return by
}

// fetchAhead asks for a line of a later group, unless an earlier probe has.
func fetchAhead(e emitter, all []probing, at int) {
	if all[0].probe == param.Probes[0] && at%e.Line == 0 {
		e.Prefetch(e.at(param.Ahead, at))
	}
}

func (s Scan) finish(e emitter, p probing) {
	e.Comment("Turn the sums into distances.")
	which := slices.Index(param.Probes[:], p.probe)
	number := func(at int) machine.Vector { return e.Broadcast(e.at(p.probe, at)) }
	term := func(at int) machine.Vector { return number(s.TermsAt() + at) }
	room := make([]machine.Vector, len(p.tallies))
	for v, tally := range p.tallies {
		x := func(k int) machine.Place { return e.at(param.Numbers, k*GroupLen+v*e.Lanes) }
		product := e.Sub(e.LanesAsFloats(tally), number(s.ExcessAt()))
		var result machine.Vector
		if s.Final {
			xs, ys := make([]machine.Vector, s.Numbers()), make([]machine.Vector, s.Numbers())
			for k := range xs {
				xs[k], ys[k] = e.Hold(x(k)), number(s.NumbersAt()+4*k)
			}
			result = s.Form.of(e, xs, ys, product, e.Hold(e.splat("one", 1)))
		} else {
			result = e.MulSubTo(e.Add(term(BaseTerm), x(offsetNumber)), term(MarginTerm), x(lengthNumber))
			e.MulSubTo(result, e.Mul(term(FactorTerm), x(scaleNumber)), product)
		}
		e.store(result, param.Dst, which*GroupLen+v*e.Lanes)
		room[v] = e.Sub(term(BoundTerm), result)
	}
	e.StoreSigns(room, e.at(param.Hits, which))
}

// Below is the stage that tells which floors of four groups are below a bound.
type Below struct{}

// Name implements [Stage].
func (Below) Name() string { return "Below" }

func (Below) String() string {
	return fmt.Sprintf("tells which of %d floats are below a bound", 4*GroupLen)
}

// Formula implements [Stage].
func (Below) Formula() string {
	return fmt.Sprintf("bit i of hits[g] = (src[%d×g + i] < bound[0]), for g < 4 and i < %[1]d", GroupLen)
}

// Params implements [Stage].
func (Below) Params() []machine.Param {
	return []machine.Param{param.Hits.Write(4).Of(machine.Uint32), param.Src.Read(4 * GroupLen), param.Bound.Read(1)}
}

func (Below) emit(e emitter) {
	bound := named(e, e.Broadcast(e.at(param.Bound, 0)), "bound")
	e.loop("group", 4, strides{param.Hits: 1, param.Src: GroupLen}, func() {
		room := make([]machine.Vector, GroupLen/e.Lanes)
		for v := range room {
			room[v] = e.Sub(bound, e.at(param.Src, v*e.Lanes))
		}
		e.StoreSigns(room, e.at(param.Hits, 0))
	})
}
