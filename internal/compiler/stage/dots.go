package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Fields says how a code starts: with Len bytes, each of which has 8/Bits unsigned fields, from the lowest bit up.
// The code is Size bytes long, and what follows the fields is at least 3 of those.
type Fields struct{ Len, Bits, Size int }

// PerByte returns the fields of a byte.
func (f Fields) PerByte() int { return 8 / f.Bits }

// PlaneGap returns the bytes from one plane of a query to the next. Plane k meets field k of each
// byte, and is padded with zeros to the widest vector. So a code is read past its fields, to no effect.
func (f Fields) PlaneGap() int { return roundUp(f.Len, 64) }

// QuerySize returns the bytes of a query: its planes, and then 128 times their sum as an int32.
func (f Fields) QuerySize() int { return f.PerByte()*f.PlaneGap() + 4 }

func (f Fields) largest() int { return 1<<f.Bits - 1 }

func (f Fields) String() string {
	return fmt.Sprintf("%s of %s", plural(f.Len*f.PerByte(), "field"), plural(f.Bits, "bit"))
}

// formula writes field k of byte j of a code.
func (f Fields) formula(code string) string {
	if f.Bits == 8 {
		return code + "[j]"
	}
	return fmt.Sprintf("(%s[j] >> %s & %d)", code, times(f.Bits, "k"), f.largest())
}

func (f Fields) bounds() string {
	return fmt.Sprint("for j < ", f.Len, when(f.Bits < 8, fmt.Sprint(" and k < ", f.PerByte())))
}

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
	plane := when(d.Bits < 8, times(d.PlaneGap(), "k")+" + ")
	return lines(
		fmt.Sprintf("dst[i] = Σ %s × int8(query[%sj]), %s", d.formula("code"), plane, d.bounds()),
		fmt.Sprintf("where code is codes[%s:], for i < %d", times(d.Size, "i"), d.Count))
}

// Params implements [Stage].
func (d Dots) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Write(d.Count).Of(machine.Uint32),
		param.Codes.Read(d.Count * d.Size).Of(machine.Uint8), param.Query.Read(d.QuerySize()).Of(machine.Uint8),
	}
}

// scanAhead is how many bytes ahead a scan asks for its codes.
const scanAhead = 2048

func (d Dots) emit(e emitter) {
	if d.Count == 1 {
		e.StoreTallies([]machine.Tally{d.dot(e)}, e.at(param.Dst, 0))
		return
	}
	// The tallies of four codes are added up together, which takes a third of the operations.
	next := strides{param.Codes: d.Size}
	e.loop("four", d.Count/4, strides{param.Dst: 4, param.Codes: 4 * d.Size}, func() {
		tallies := make([]machine.Tally, 4)
		for i := range tallies {
			e.commentf("Code %d.", i)
			e.past(i, next, func() { tallies[i] = d.dot(e) })
		}
		e.StoreTallies(tallies, e.at(param.Dst, 0))
	})
}

// dot returns the product for one code.
//
// Narrow fields are masked in pairs where they lie, which spares every other shift. The upper
// field of each pair is then too large by a constant factor, so those have a tally of their own.
func (d Dots) dot(e emitter) machine.Tally {
	classes := 1
	if d.Bits < 4 {
		classes = 2
	}
	// A single code has nothing to overlap with, so its vectors take turns among several tallies.
	vectors, ways := ceilDiv(d.Len, e.ByteLanes), 1
	if d.Count == 1 && e.Extension == machine.DotProducts {
		ways = min(vectors, 4/classes)
	}
	tallies := make([]machine.Tally, ways*classes)
	for i := range tallies {
		if i == 0 && d.signed(e) {
			tallies[i] = e.LoadTally(e.at(param.Query, d.QuerySize()-4))
		} else {
			tallies[i] = e.ZeroTally()
		}
		named(e, tallies[i], "tally")
	}
	e.sweepBytes(roundUp(d.Len, 4), max(4, 16/d.PerByte()), []param.Handle{param.Codes, param.Query}, func(n int) {
		for at := 0; at < n; at += e.ByteLanes {
			if d.Count > 1 && at%e.Line == 0 && e.Streams {
				e.Prefetch(e.at(param.Codes, at+scanAhead))
			}
			code := named(e, e.LoadBytes(min(n-at, e.ByteLanes), e.at(param.Codes, at)), "code")
			d.multiply(e, tallies[at/e.ByteLanes%ways*classes:][:classes], code, at)
		}
	})
	var sum machine.Tally
	for class := range classes {
		var alike []machine.Tally
		for way := range ways {
			alike = append(alike, tallies[way*classes+class])
		}
		if class == 0 {
			sum = e.sumOfTallies(alike)
		} else {
			sum = e.AddTallies(sum, e.ShiftTally(e.sumOfTallies(alike), d.Bits))
		}
	}
	return sum
}

// signed reports whether whole bytes have to be taken as signed, less 128. The end of the query makes up for that.
func (d Dots) signed(e emitter) bool { return d.Bits == 8 && !e.MixedProducts }

// multiply adds the products for one vector of a code, to the tally of each class of its fields.
func (d Dots) multiply(e emitter, tallies []machine.Tally, code machine.Bytes, at int) {
	if d.signed(e) {
		e.TallySignedProducts(tallies[0], 1, func(int) (machine.Bytes, machine.Place) {
			return e.XorBytes(code, e.splatBytes("topBit", 0x80)), e.at(param.Query, at)
		})
		return
	}
	classes := len(tallies)
	shifted := make([]machine.Bytes, d.PerByte()/classes)
	for class, tally := range tallies {
		mask := d.largest() << (class * d.Bits)
		e.TallyProducts(tally, len(shifted), mask, func(i int) (machine.Bytes, machine.Place) {
			shift := i * classes * d.Bits
			if class == 0 {
				shifted[i] = e.shiftedBytes(code, shift)
			}
			return e.masked(shifted[i], shift, mask), e.at(param.Query, (i*classes+class)*d.PlaneGap()+at)
		})
	}
}
