package sketch

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Axes are directions at right angles to each other, along which a code measures a vector. Those along which
// real vectors vary most come first, and get the most bits. What lies along none of them is left out.
//
// Each segment of the coordinates has a random rotation of its own, which makes its entries alike. They are rounded
// in steps of the segment's spread, times one scale that follows the vector. So a level is worth a fixed unit
// of its segment, times one gain. A query takes the units into its own levels, and a distance is then a
// single sum of whole numbers, as for a plain code. A gain for each segment would find hardly more, and scan more slowly.
type Axes struct {
	Rows     [][]float64 // whole numbers up to AxisLimit; an axis is its row at unit length
	Segments []Segment
	// LeftOut is the mean share of a vector's squared length that lay along no axis, for rows that they were not learnt from.
	LeftOut float64
}

// AxisBits are the sizes that the level of an axis may have, in the order of the segments.
// One bit for each of two axes removes no more error than two bits for the first, and takes twice as long to scan.
var AxisBits = []int{8, 4, 2}

const (
	// AxisLimit is the greatest entry of a row, which fits a byte.
	AxisLimit = 127
	// MaxAxisInputs is the longest input that may have axes.
	MaxAxisInputs = 1 << 13
	// LeastSpread keeps the products of spreads within float32.
	LeastSpread = 1e-6
	// Headroom bounds the scale of a vector from below: it is at least this share of what any one segment
	// would choose. Otherwise the many entries of the other segments would make it clip those of that one.
	Headroom = 0.85
	// QueryLeeway is the share by which the gain of a query may differ from its step. That is enough to take out the error of rounding
	// along the query. If a whole segment rounds to zeros, it keeps the others from being stretched to make up for that.
	QueryLeeway = 1.0 / 16
)

// Unit returns what a level of a code on axes is worth, at a gain of 1. Rounding
// shrinks a vector by 1 + [Segment.Noise], so the unit is that much more than the step.
func (s Segment) Unit() float64 {
	return s.Spread * map[int]float64{2: 1.13, 4: 0.3391, 8: 0.03076}[s.Bits]
}

// Rotation returns that of a segment. Its seed is derived by the label "segment/" and the bits.
func (s Segment) Rotation(p Precision) Rotation {
	return Rotation{Shape: Shape{Input: []int{s.Len}, Output: s.Len, Field: Real, Precision: p}}
}

// Bytes returns the rows end to end, with each entry as a signed byte.
func (a *Axes) Bytes() []byte {
	all := make([]byte, 0, len(a.Rows)*len(a.Rows[0]))
	for _, row := range a.Rows {
		for _, v := range row {
			all = append(all, byte(int8(v)))
		}
	}
	return all
}

func (a *Axes) String() string {
	var parts []string
	for _, s := range a.Segments {
		parts = append(parts, fmt.Sprintf("%d at %d bits", s.Len, s.Bits))
	}
	return fmt.Sprintf("%d axes (%s)", len(a.Rows), strings.Join(parts, ", "))
}

// Check returns what is wrong with axes whose rows have one length, or nil.
func (a *Axes) Check() error {
	total, allowed := 0, AxisBits
	for _, s := range a.Segments {
		at := slices.Index(allowed, s.Bits)
		switch {
		case at < 0:
			return errors.New("its segments must have 8, 4 or 2 bits, each less than the one before")
		case s.Len < 1 || s.Len > MaxAxisInputs || s.Len*s.Bits%8 != 0:
			return fmt.Errorf("its segment of %d axes at %d bits does not fill whole bytes", s.Len, s.Bits)
		case !(LeastSpread <= s.Spread && s.Spread <= 1):
			return fmt.Errorf("a spread is %g, and not from %g to 1", s.Spread, LeastSpread)
		}
		total, allowed = total+s.Len, allowed[at+1:]
	}
	if !(0 <= a.LeftOut && a.LeftOut <= 1) {
		return fmt.Errorf("the share that is left out is %g, and not from 0 to 1", a.LeftOut)
	}
	if total != len(a.Rows) || total == 0 {
		return fmt.Errorf("its segments have %d axes, but it has %d rows", total, len(a.Rows))
	}
	for i, row := range a.Rows {
		if slices.ContainsFunc(row, func(v float64) bool { return v != math.Round(v) || math.Abs(v) > AxisLimit }) {
			return fmt.Errorf("row %d is not whole numbers from −%d to %[2]d", i+1, AxisLimit)
		}
	}
	if !(a.skew() < 0.1) {
		return errors.New("its rows are not at right angles to each other, or one is zero")
	}
	return nil
}

// skew returns the root-mean-square error of the coordinates, when some fixed ones go to a vector and back. Rounding
// the rows to bytes leaves a few hundredths. All products of two axes would take seconds.
func (a *Axes) skew() float64 {
	coordinate := func(i int) float64 { return math.Sin(float64(i*i + 1)) }
	x, lengths := make([]float64, len(a.Rows[0])), make([]float64, len(a.Rows))
	for i, row := range a.Rows {
		lengths[i] = floats.Norm(row, 2)
		floats.AddScaled(x, coordinate(i)/lengths[i], row)
	}
	misses := make([]float64, len(a.Rows))
	for i, row := range a.Rows {
		misses[i] = floats.Dot(row, x)/lengths[i] - coordinate(i)
	}
	return floats.Norm(misses, 2) / math.Sqrt(float64(len(misses)))
}

var axesConditions = []Condition{
	{[]string{"axes", "bits"}, func(k Keys) string {
		return when(k.Axes != nil && k.Bits > 0, "axes has the bits of each axis, and so takes the place of bits: remove one of the two keys")
	}},
	{[]string{"axes", "input"}, func(k Keys) string {
		switch {
		case k.Axes == nil:
			return ""
		case len(k.Axes.Rows[0]) != k.InputDim():
			return fmt.Sprintf("axes are for vectors of %d numbers, but the input has %d: learn them again with sketchgen tune", len(k.Axes.Rows[0]), k.InputDim())
		}
		return when(k.InputDim() > MaxAxisInputs, fmt.Sprintf("axes are for at most %d inputs: use bits", MaxAxisInputs))
	}},
	{[]string{"output", "axes", "input"}, func(k Keys) string {
		return when(k.Axes != nil && k.Output != k.InputDim(), "output does not change a code on axes, whose size is in their file: remove it")
	}},
}
