package prepare

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// numbers is the kind whose cells are numbers, each of which gives one input. A flag gives a second one.
type numbers struct{}

var numbersInfo = Info{Name: "numbers", Ordered: true, Hint: ", or add categories", Keys: []EntryKey{
	inputKey,
	unitKey,
	decimalKey,
	{"center", func(c *Column) any { return &c.Center }},
	{"scale", func(c *Column) any { return Positive{&c.Scale} }},
	weightKey,
	typicalKey,
	{"range", func(c *Column) any { return &c.Range }},
	{"trend", func(c *Column) any { return Positive{&c.Trend} }},
	gapsKey,
	{"gap", func(c *Column) any { return &c.Gap }},
	{"flag", func(c *Column) any { return Positive{&c.Flag} }},
	{"infinite", func(c *Column) any { return Either{&c.InfiniteGap, "number", "gap"} }},
	{"curve", func(c *Column) any { return &c.Curve }},
}}

func (numbers) Info() *Info               { return &numbersInfo }
func (numbers) Has(c Column) bool         { return c.Categories == nil }
func (numbers) Unused(name string) Column { return Column{Name: name, Unused: true} }

func (numbers) Validate(c Column) string {
	if c.Typical != nil && !c.IsGap(*c.Typical) && c.typicalNumber()*0 != 0 {
		return fmt.Sprintf("typical %.40q is not a finite number: use an ordinary one of the column, such as its median", *c.Typical)
	}
	return validateTrend(c)
}

func validateTrend(c Column) string {
	if c.Trend != 0 && c.NoInput {
		return "trend is an input, but the column has input: none: remove one of the two"
	}
	if c.Trend != 0 && (c.Range == nil || c.trendFactor() == 0 || math.IsInf(c.trendFactor(), 0)) {
		return "trend needs a range whose ends differ: add one, such as [0, 365]"
	}
	return ""
}

// typicalNumber returns the key typical of a column of numbers, or NaN.
func (c Column) typicalNumber() float64 {
	if c.Typical == nil {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(spelling.Meaning(*c.Typical), 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func (numbers) Inputs(c Column) int {
	n := 1
	if c.Flag != 0 {
		n++
	}
	if c.Trend != 0 {
		n++
	}
	return n
}

func (numbers) Gains(c *Column) []Gain {
	if c.Flag == 0 {
		return []Gain{{&c.Weight, 0, 1}}
	}
	return []Gain{{&c.Weight, 0, 1}, {&c.Flag, 1, 2}}
}

func (numbers) Parts() []string { return []string{""} }

func (numbers) Reading(c Column, _ string) Reading {
	return func(x float64, _ string) float64 {
		if c.isMissing(x) {
			return math.NaN()
		}
		return x
	}
}

// IsMissing reports whether a number is a gap.
func (c Column) IsMissing(x float64) bool { return c.isMissing(x) }

func (c *Column) isMissing(x float64) bool {
	for _, gap := range c.GapNumbers {
		if x == gap || x == float64(float32(gap)) { // A row's field may be a float32.
			return true
		}
	}
	return math.IsNaN(x) || c.InfiniteGap && math.IsInf(x, 0)
}

// Settled returns the number that x counts as: the stand-in for a gap, or else NaN; and within the range.
func (c *Column) Settled(x float64) float64 {
	switch missing := c.isMissing(x); {
	case missing && c.Gap == nil:
		return math.NaN()
	case missing:
		x = *c.Gap
	}
	switch {
	case c.Range == nil:
	case x < c.Range[0]:
		return c.Range[0]
	case x > c.Range[1]:
		return c.Range[1]
	}
	return x
}

// Number returns the first input of a column of numbers.
func (c Column) Number(x float64) float64 { return c.centred(x) * c.Factor() }

// centred returns the curve at a number, less the center.
func (c *Column) centred(x float64) float64 {
	x = c.Settled(x)
	if math.IsNaN(x) {
		return 0
	}
	if c.Curve != nil {
		i := 1
		for i < len(c.Curve)-1 && x > c.Curve[i][0] {
			i++
		}
		from, to := c.Curve[i-1], c.Curve[i]
		x = from[1] + float64((x-from[0])/(to[0]-from[0])*(to[1]-from[1]))
	}
	return x - c.Center
}

// furthestTrend is how many widths of its range a trend goes on for. A time beyond that, such as 9999-12-31, is none.
const furthestTrend = 10

func (c Column) trendFactor() float64 { return c.Trend / (c.Range[1] - c.Range[0]) }

// Reach returns how far a number may lie outside the range before it is [Far]: a quarter of the
// width, or all of it for a time, which is bound to move on. It allows for rounding to float32.
func (c Column) Reach() float64 {
	if c.Range == nil {
		return math.Inf(1)
	}
	share := 0.25
	if c.Trend != 0 || c.Date != "" {
		share = 1
	}
	return max(Rounded(float64(share*c.Range[1])-float64(share*c.Range[0]), 3), Rounded(max(-c.Range[0], c.Range[1])*2e-7, 1))
}

func (k numbers) Encoder(c Column) Encoder {
	factor, last, usual := c.Factor(), k.Inputs(c)-1, [2]float64{math.Inf(-1), math.Inf(1)}
	if c.Range != nil {
		usual = [2]float64{c.Range[0] - c.Reach(), c.Range[1] + c.Reach()}
	}
	return func(dst []float64, x float64, _ string) Doubt {
		missing := c.isMissing(x)
		if !c.NoInput {
			dst[0] = c.centred(x) * factor
		}
		if missing && c.Flag != 0 && !c.NoInput {
			dst[1] = c.Flag
		}
		if !missing && c.Trend != 0 {
			dst[last] = min(max((x-c.Range[1])*c.trendFactor(), -furthestTrend*c.Trend), furthestTrend*c.Trend)
		}
		switch {
		case missing && c.Flag == 0 && c.Gap == nil:
			return NewGap
		case !missing && (x < usual[0] || x > usual[1]):
			return Far
		}
		return Usual
	}
}

func (numbers) Example(c Column, place, n int, offset float64) (float64, string) {
	middle, deviation := c.Center, cmp.Or(c.Scale, 1)
	if c.Curve != nil {
		middle, deviation = c.Curve[len(c.Curve)/2][0], (c.Curve[len(c.Curve)-1][0]-c.Curve[0][0])/6
	}
	number := middle + float64((offset+float64(place%8)/64)*deviation)
	switch ranged := c.Range != nil && math.Abs(c.Range[0])+math.Abs(c.Range[1]) < 1e30; {
	case c.GapNumbers != nil && n == 3:
		return c.GapNumbers[place%len(c.GapNumbers)], ""
	case ranged && 4 <= n && n < 8: // a little outside each end, and far outside
		return c.Range[n%2] + float64([4]float64{-0.5, 0.5, -2, 2}[n-4]*c.Reach()), ""
	case c.InfiniteGap && n == 2:
		return math.Inf(1 - place%2*2), ""
	case math.Abs(c.Number(number)) > 1e30: // Beyond its steep end, a curve soon leaves the range of float32.
		return middle, ""
	}
	return number, ""
}
