package output

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// knownCodes is what the generated tests of codes need from the reference.
type knownCodes struct {
	Segments []knownSegment
	Numbers  []knownNumber
	Self     answer // the first row's distance from itself, within its noise
	// These are for the codes that the tests make up, and the first row as a query.
	Distance, CodeDistance, Decoded answer
}

type knownSegment struct {
	sketch.Segment
	At      int     // in a code
	Entries string  // some of the first row's, in steps
	Slack   float64 // of each
}

// Largest returns the greatest field.
func (s knownSegment) Largest() int { return 1<<s.Bits - 1 }

type knownNumber struct {
	Name sketch.Number
	answer
}

// An answer is printed with few digits, as later ones may differ from machine to machine.
type answer reference.Estimate

func (a answer) String() string {
	return fmt.Sprintf("%.7g, %.2g", a.Value, 1.1*a.Tolerance+1e-6*math.Abs(a.Value))
}

// KnownCodes returns nil if the reference would take too long.
func (k *sketcher) KnownCodes() *knownCodes {
	if k.InputDim() > 1<<20 {
		return nil
	}
	c, coder := k.Codes, reference.NewCoder(k.Codes.Codes, k.Seed)
	x := make([]float64, k.InputDim())
	index, value := k.entries(0)
	for i, at := range index {
		x[at] = value[i]
	}

	want, known := coder.Expect(x), new(knownCodes)
	first := 0
	for i, s := range c.Segments {
		var text string
		for n, j := range reference.Spread(s.Len, 24/len(c.Segments)) {
			text += fmt.Sprintf("%d: %.4f,%s", j, want.Entries[first+j], map[bool]string{false: " ", true: "\n"}[n%6 == 5])
		}
		text = strings.TrimSpace(strings.ReplaceAll(text, "-0.0000", "0.0000"))
		slack := 1.1*slices.Max(want.Slack[first:first+s.Len]) + 1e-4
		known.Segments, first = append(known.Segments, knownSegment{s, c.Fields.Spans()[i].At, text, slack}), first+s.Len
	}
	want.Numbers[sketch.Gain] = want.Gain()
	for _, name := range c.Numbers() {
		known.Numbers = append(known.Numbers, knownNumber{name, answer(want.Numbers[name])})
	}
	known.Self = answer(coder.FromItself(x))

	a, b := c.madeUp(0), c.madeUp(1)
	decoded := coder.Decode(a)
	known.Distance, known.CodeDistance = answer(coder.Query(x).Distance(a)), answer(coder.CodeDistance(a, b))
	known.Decoded = answer{decoded[len(decoded)-1], k.Tolerance * coder.DecodedLength(a)}
	return known
}

// madeUp is the function of that name in test_codes.go.tmpl.
func (c codes) madeUp(row int) []byte {
	code, state := make([]byte, c.LevelBytes()), uint32(row)
	for i := range code {
		state = state*1664525 + 1013904223
		code[i] = byte(state >> 24)
		if c.Long() {
			code[i] = byte(state>>25) + 64
		}
	}
	code[len(code)-1] >>= c.SpareBits()
	for _, number := range c.madeUpNumbers() {
		code = binary.LittleEndian.AppendUint32(code, math.Float32bits(number))
	}
	return code
}

// madeUpNumbers starts with about the gain that gives even levels unit length.
func (c codes) madeUpNumbers() []float32 {
	limit := min(c.Segments[0].Limit(), 63.5)
	gain := 1 / math.Sqrt(float64(c.Len())*limit*(limit+1)/3)
	if c.Axes != nil {
		gain = 0.5
	}
	return []float32{float32(gain), 1.5, 0.25, 0.75}[:len(c.Numbers())]
}

// MadeUpNumbers returns those as the elements of a literal.
func (c codes) MadeUpNumbers() string {
	return strings.Trim(strings.ReplaceAll(fmt.Sprint(c.madeUpNumbers()), " ", ", "), "[]")
}

// SpareBits returns how many of the last byte of levels are unused.
func (c codes) SpareBits() int { return -c.Plain().Len * c.Plain().Bits & 7 }

// Long reports whether the sums over a code may have room only for levels that spread as real ones do.
func (c codes) Long() bool { return c.Axes == nil && c.Plain().Bits == 8 }
