package stage

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Dots is the stage that multiplies the fields of each of Count codes by the signed bytes of a query, none
// of which is −128. Count is 1 or a multiple of 4.
type Dots struct {
	Fields
	Count int
}

// Name implements [Stage].
func (d Dots) Name() string { return "Dot" + when(d.Count > 1, "s") }

func (d Dots) String() string {
	return fmt.Sprintf("multiplies a query by %s with %s", plural(d.Count, "code"), d.Fields)
}

// Formula implements [Stage].
func (d Dots) Formula() string {
	var terms []string
	for _, s := range d.Spans() {
		level := plus(when(s.Bits < 8, times(s.PlaneGap(), "k")+" + ")+"j", s.PlanesAt)
		terms = append(terms, fmt.Sprintf("Σ %s × int8(query[%s]), %s", s.formula("code"), level, s.bounds()))
	}
	return lines("dst[i] = start + "+strings.Join(terms, "\n+ "),
		fmt.Sprintf("where code is codes[%s:], for i < %d, and start is the int32 at query[%d:]", times(d.Size, "i"), d.Count, d.StartAt()))
}

// Params implements [Stage].
func (d Dots) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Write(d.Count).Of(machine.Uint32),
		param.Codes.Read(d.Count * d.Size).Of(machine.Uint8), param.Query.Read(d.QuerySize()).Of(machine.Uint8),
	}
}

// scanAhead is how many bytes ahead a scan asks for its codes.
const scanAhead = 6144

func (d Dots) emit(e emitter) {
	if d.Count == 1 {
		e.StoreTallies(d.dots(e, 1), e.at(param.Dst, 0))
		return
	}
	// Narrow fields make long chains of dependent dot products, so their codes go in step, and share each load of the query.
	together := 1
	if d.last().Bits < 4 && e.Extension == machine.DotProducts {
		together = 4
	}
	// The tallies of four codes are added up together, which takes a third of the operations.
	e.loop("four", d.Count/4, strides{param.Dst: 4, param.Codes: 4 * d.Size}, func() {
		var tallies []machine.Tally
		for i := 0; i < 4; i += together {
			e.past(i, strides{param.Codes: d.Size}, func() { tallies = append(tallies, d.dots(e, together)...) })
		}
		e.StoreTallies(tallies, e.at(param.Dst, 0))
	})
}

// dots returns the products for some codes.
func (d Dots) dots(e emitter, count int) []machine.Tally {
	sums := make([]dotSum, count)
	for i := range sums {
		sums[i] = d.newSum(e)
	}
	for _, s := range d.Spans() {
		if len(d.Spans()) > 1 {
			e.commentf("The %s.", s)
		}
		e.past(1, strides{param.Codes: s.At, param.Query: s.PlanesAt}, func() { d.addSegment(e, s, sums) })
	}
	totals := make([]machine.Tally, count)
	for i, sum := range sums {
		totals[i] = sum.total(e, d.last().Bits)
	}
	return totals
}

// addSegment adds the products for one segment of some codes.
func (d Dots) addSegment(e emitter, s Span, sums []dotSum) {
	unrolled := max(2, 16/s.PerByte())
	if d.Count > 1 { // Each code of four has its own copy of the loop.
		unrolled = max(1, min(128/e.ByteLanes, 8/s.PerByte()))
	}
	bytes := roundUp(s.Len, 4)
	if whole := roundUp(s.Len, e.ByteLanes); s.At+whole <= d.Len() { // A whole vector is the cheaper load.
		bytes = whole
	}
	e.sweepBytes(bytes, unrolled, []param.Handle{param.Codes, param.Query}, func(n int) {
		for at := 0; at < n; at += e.ByteLanes {
			planes := make([]machine.Factor, s.PerByte())
			for k := range planes {
				planes[k] = e.at(param.Query, k*s.PlaneGap()+at)
				if len(sums) > 1 {
					planes[k] = named(e, e.LoadBytes(e.ByteLanes, e.at(param.Query, k*s.PlaneGap()+at)), "plane")
				}
			}
			for i, sum := range sums {
				if d.Count > 1 && at%e.Line == 0 && e.Streams {
					e.Prefetch(e.at(param.Codes, i*d.Size+at+scanAhead))
				}
				code := named(e, e.LoadBytes(min(n-at, e.ByteLanes), e.at(param.Codes, i*d.Size+at)), "code")
				s.multiply(e, sum[at/e.ByteLanes%len(sum)][:s.classes()], code, planes)
			}
		}
	})
}

// A dotSum has the tallies of one code: for each of a few ways, one for each class of fields.
//
// A single code has nothing to overlap with, so its vectors take the ways in turn. Narrow fields are masked in
// pairs where they lie, which spares every other shift. The upper one is then too large by a constant factor, and is the second class.
type dotSum [][]machine.Tally

func (s Segment) classes() int {
	if s.Bits < 4 {
		return 2
	}
	return 1
}

func (d Dots) newSum(e emitter) dotSum {
	classes, ways := d.last().classes(), 1
	if d.Count == 1 && e.Extension == machine.DotProducts {
		for _, s := range d.Spans() {
			ways = max(ways, min(ceilDiv(s.Len, e.ByteLanes), 4/classes))
		}
	}
	sum, start := make(dotSum, ways), d.StartAt()
	if d.Spans()[0].signed(e) {
		start += 4
	}
	for way := range sum {
		for class := range classes {
			if way == 0 && class == 0 {
				sum[way] = append(sum[way], named(e, e.LoadTally(e.at(param.Query, start)), "tally"))
			} else {
				sum[way] = append(sum[way], named(e, e.ZeroTally(), "tally"))
			}
		}
	}
	return sum
}

func (sum dotSum) total(e emitter, bits int) machine.Tally {
	ofClass := func(class int) machine.Tally {
		var all []machine.Tally
		for _, way := range sum {
			all = append(all, way[class])
		}
		return inPairs(all, e.AddTallies)
	}
	if len(sum[0]) == 1 {
		return ofClass(0)
	}
	return e.AddTallies(ofClass(0), e.ShiftTally(ofClass(1), bits))
}

// signed reports whether whole bytes have to be taken as signed, less 128.
func (s Segment) signed(e emitter) bool { return s.Bits == 8 && !e.MixedProducts }

// multiply adds the products for one vector of a code, to the tally of each class of its fields.
func (s Segment) multiply(e emitter, tallies []machine.Tally, code machine.Bytes, planes []machine.Factor) {
	if s.signed(e) {
		e.TallySignedProducts(tallies[0], 1, func(int) (machine.Bytes, machine.Factor) {
			return e.XorBytes(code, e.splatBytes("topBit", 0x80)), planes[0]
		})
		return
	}
	classes := len(tallies)
	shifted := make([]machine.Bytes, s.PerByte()/classes)
	for class, tally := range tallies {
		mask := s.largest() << (class * s.Bits)
		e.TallyProducts(tally, len(shifted), mask, func(i int) (machine.Bytes, machine.Factor) {
			shift := i * classes * s.Bits
			if class == 0 {
				shifted[i] = e.shiftedBytes(code, shift)
			}
			return e.masked(shifted[i], shift, mask), planes[i*classes+class]
		})
	}
}
