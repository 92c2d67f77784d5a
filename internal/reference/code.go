package reference

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Coder is the reference for the codes of one sketcher.
//
// Rounding may put an entry on either side of a threshold, so there is no one right code.
// The coder checks a code against its vector, and works out all else from the code as it is.
type Coder struct {
	code   *sketch.Code
	scheme scheme
	linear rotation // without normalize
	unit   bool
	seed   uint64

	center, centerFeatures []float64
}

// NewCoder returns the coder of a head.
func NewCoder(h sketch.Codes, seed uint64) Coder {
	c := Coder{code: h.Code, linear: rotationOf(h.Tree), unit: h.Tree.Normalize, seed: seed}
	c.linear.Normalize = false
	c.center = make([]float64, c.linear.InputDim())
	for i, v := range c.code.Center {
		c.center[i] = v
		if c.linear.Precision == sketch.Float32 {
			c.center[i] = float64(float32(v))
		}
	}
	c.centerFeatures = make([]float64, c.linear.Output)
	if c.code.Center != nil {
		c.centerFeatures = c.features(c.center)
	}
	c.scheme = plain{c.code.Segments[0]}
	if c.code.Axes != nil {
		c.scheme = onAxes{c.code.Axes, c.linear.Precision, seed}
	}
	return c
}

// features returns what a code measures a vector by. Axes take the vector as it is.
func (c Coder) features(x []float64) []float64 {
	if c.code.Axes != nil {
		return slices.Clone(x)
	}
	return Features(c.linear.Rotation, c.seed, x)
}

// A scheme is how a code rounds the direction of a residual: [plain] or [onAxes]. Its results are for unit lengths.
type scheme interface {
	expect(r residual) CodeExpectation
	// decode returns the direction that levels stand for, at a gain of 1.
	decode(levels []float64) []float64
	// query returns the function that estimates the cosine between q and the residual of a code.
	query(q residual) func(levels []float64, gain float64) Estimate
	// cosine estimates that between the residuals of two codes, whose gains have a product.
	cosine(a, b []float64, gains float64) Estimate
	// moments returns those of the cosine that the code of r and the query q estimate.
	moments(r, q residual) CodeMoments
	// fromItself bounds that cosine for one seed, if the two are the same.
	fromItself(r residual) Estimate
}

// numbers are those of a code, by their names.
type numbers map[sketch.Number]float64

// A residual is r, the features of a vector less the center.
type residual struct {
	direction []float64 // r/‖r‖, or zeros
	slack     float64   // of each entry of that
	numbers             // all but the gain
}

func (c Coder) residual(x []float64) residual {
	x, rounding := slices.Clone(x), 0.0 // rounding is the length that errors are in proportion to, besides that of r
	if c.unit {
		toUnitLength(x)
	}
	if c.code.Has(sketch.Along) {
		return c.acrossCenter(x)
	}
	if c.code.Center != nil && (c.unit || c.linear.Projects()) {
		rounding = Norm(x) + Norm(c.center)
	}
	floats.Sub(x, c.center)
	r := c.features(x)
	shift, length := Dot(r, c.centerFeatures)+Dot(c.centerFeatures, c.centerFeatures)/2, toUnitLength(r)
	result := residual{direction: r, numbers: numbers{sketch.Length: length, sketch.Shift: shift}}
	if length > 0 {
		result.slack = (Norm(x) + rounding) / length * c.slack()
	}
	return result
}

// acrossCenter returns the part of the features of x, at unit length, that is at right angles to those of the center.
func (c Coder) acrossCenter(x []float64) residual {
	r, center := c.features(x), slices.Clone(c.centerFeatures)
	length, centerLength := toUnitLength(r), toUnitLength(center)
	along := Dot(r, center)
	floats.AddScaled(r, -along, center)
	across := toUnitLength(r)
	result := residual{direction: r, numbers: numbers{sketch.Length: length, sketch.Across: across, sketch.Along: along}}
	if length > 0 { // Of a vector along the center, only rounding errors are left.
		result.slack = min(2, (1+Norm(x)/length+Norm(c.center)/cmp.Or(centerLength, 1))/across*c.slack())
	}
	return result
}

// slack returns that of a feature of a unit vector.
func (c Coder) slack() float64 {
	return math.Sqrt(float64(c.linear.Size())/float64(c.linear.Output)) * c.linear.slack()
}

// toUnitLength scales x, unless it is zero, and returns the length that it had.
func toUnitLength(x []float64) float64 {
	length := Norm(x)
	lifted{rows: [][]float64{x}}.normalize()
	return length
}

// missOfLength returns the relative error that ‖r‖ may have. A code keeps it as a float32.
func (r residual) missOfLength() float64 {
	return FormatOf(sketch.Float32).Tolerance + r.slack*math.Sqrt(float64(len(r.direction)))
}

// read returns the levels and the numbers of a code.
func (c Coder) read(code []byte) ([]float64, numbers) {
	var levels []float64
	at, stored := 0, numbers{}
	for _, s := range c.code.Segments {
		for range s.Len {
			level := -s.Limit()
			for k := range s.Bits {
				level += float64(int(code[at/8]>>(at%8)&1) << k)
				at++
			}
			levels = append(levels, level)
		}
	}
	for i, name := range c.code.Numbers() {
		stored[name] = float64(math.Float32frombits(binary.LittleEndian.Uint32(code[c.code.LevelBytes()+4*i:])))
	}
	return levels, stored
}

// Check returns how a code differs from that of x, or nil.
func (c Coder) Check(code []byte, x []float64) error {
	levels, stored := c.read(code)
	if used := c.code.Plain().Len * c.code.Plain().Bits % 8; used > 0 && code[c.code.LevelBytes()-1]>>used != 0 {
		return errors.New("the bits after the last level are not 0")
	}
	if slices.ContainsFunc(x, func(v float64) bool { return v-v != 0 }) {
		for name, v := range stored {
			if !math.IsNaN(v) {
				return fmt.Errorf("the %s of a vector that is not finite is %g, and not NaN", name, v)
			}
		}
		return nil
	}

	want := c.Expect(x)
	for j, level := range levels {
		if !(math.Abs(want.Entries[j]-level) <= 0.5+want.Slack[j]) {
			return fmt.Errorf("level %d is %g, but its entry is %.6g steps", j, level, want.Entries[j])
		}
	}
	want.Numbers[sketch.Gain] = want.gain(levels)
	for _, name := range c.code.Numbers() {
		number := want.Numbers[name]
		if !number.Agrees(stored[name]) && stored[name] != float64(float32(number.Value)) {
			return fmt.Errorf("the %s is %g, but the reference has %g", name, stored[name], number.Value)
		}
	}
	return nil
}

// A CodeExpectation is what the code of a vector has to hold, and how its gain follows from its levels.
type CodeExpectation struct {
	Entries []float64 // in steps, and clipped; each level is the nearest to its entry
	Slack   []float64 // of each entry
	Numbers map[sketch.Number]Estimate
	gain    func(levels []float64) Estimate
}

// Gain returns that of any code that holds the expectation. It is least if each entry near a threshold goes to the level farther from 0.
func (e CodeExpectation) Gain() Estimate {
	moved := func(outwards float64) Estimate {
		levels := make([]float64, len(e.Entries))
		for j, entry := range e.Entries {
			levels[j] = math.Copysign(1, entry) * (math.Floor(math.Abs(entry)+outwards*e.Slack[j]) + 0.5)
		}
		return e.gain(levels)
	}
	least, most := moved(1), moved(-1)
	return Estimate{(least.Value + most.Value) / 2, math.Abs(most.Value-least.Value)/2 + max(least.Tolerance, most.Tolerance)}
}

// Expect returns that for a finite x.
func (c Coder) Expect(x []float64) CodeExpectation {
	r := c.residual(x)
	e, miss := c.scheme.expect(r), r.missOfLength()
	e.Numbers = map[sketch.Number]Estimate{}
	for name, v := range r.numbers {
		tolerance := 2*miss*math.Abs(v) + FormatOf(sketch.Float32).Smallest
		if center := Norm(c.centerFeatures); name == sketch.Shift {
			tolerance += miss * center * (r.numbers[sketch.Length] + center)
		}
		if name == sketch.Across || name == sketch.Along {
			tolerance = 2 * (miss*r.numbers[sketch.Across] + FormatOf(sketch.Float32).Tolerance)
		}
		e.Numbers[name] = Estimate{v, tolerance}
	}
	return e
}

// decoded returns the r of a code, and the multiple of the center that goes with it.
func (c Coder) decoded(code []byte) (r []float64, multiple float64) {
	levels, stored := c.read(code)
	r = c.scheme.decode(levels)
	floats.Scale(stored[sketch.Gain]*stored[sketch.Length], r)
	if !c.code.Has(sketch.Along) {
		return r, 1
	}
	floats.Scale(stored[sketch.Across], r)
	return r, stored[sketch.Length] * stored[sketch.Along] / cmp.Or(Norm(c.centerFeatures), 1)
}

// Decode returns the vector that a code stands for.
func (c Coder) Decode(code []byte) []float64 {
	x, multiple := c.decoded(code)
	if c.code.Axes == nil {
		x = Transpose(c.linear.Rotation, c.seed, x)
	}
	floats.AddScaled(x, multiple, c.center)
	return x
}

// DecodedLength returns the length that the rounding errors of [Coder.Decode] are in proportion to.
func (c Coder) DecodedLength(code []byte) float64 {
	r, multiple := c.decoded(code)
	return Norm(r) + math.Abs(multiple)*Norm(c.center)
}
