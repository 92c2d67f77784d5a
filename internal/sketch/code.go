package sketch

import (
	"fmt"
	"math"
	"slices"
)

// A Code is a few bytes that stand for a vector in a search. It has levels of a few bits for the vector's difference
// from a center, and then some float32 numbers. A plain code has a level for each feature, and a code on axes one
// for each axis. docs/format.md has the layout.
type Code struct {
	Segments []Segment // of the levels, in order; a plain code has one
	Metric   Metric
	Center   []float64 // nil stands for 0
	Axes     *Axes     // nil for a plain code
	Index    Index     // "" if the sketcher has none
}

// Metric is the distance that codes estimate.
type Metric string

// The metrics. In each, smaller is nearer.
const (
	Euclidean Metric = "euclidean" // ‖x − y‖²
	Dot       Metric = "dot"       // −x·y
	Cosine    Metric = "cosine"    // 1 − cos θ
)

// LevelBits are the sizes that a level may have, ascending.
var LevelBits = []int{1, 2, 4, 8}

// MaxLevels keeps the sums over a code within 32 bits.
const MaxLevels = 1 << 19

// A query has levels of 8 bits too, but they are whole numbers, from −QueryLimit to QueryLimit. Their step
// clips so seldom that it leaves no bias to measure, and their noise is small beside that of any code below 8 bits.
const (
	QueryStep  = 1.0 / 28
	QueryLimit = 127
)

func newCode(k Keys) *Code {
	switch {
	case k.Axes != nil:
		return &Code{k.Axes.Segments, k.Metric, k.Center, k.Axes, k.Index}
	case k.Bits > 0:
		return &Code{[]Segment{{Len: k.Output, Bits: k.Bits}}, k.Metric, k.Center, nil, k.Index}
	}
	return nil
}

// CodeOf returns the code of a tree, or nil if it has none.
func CodeOf(s Sketch) *Code {
	h, _ := s.Head().(Codes)
	return h.Code
}

var codeConditions = []Condition{
	{[]string{"bits", "output", "input"}, func(k Keys) string {
		return when(k.Bits > 0 && k.Output > MaxLevels, fmt.Sprintf(
			"bits makes a code of the %d outputs, above the limit of %d: set a smaller output", k.Output, MaxLevels))
	}},
	{[]string{"center", "input", "bits", "axes"}, func(k Keys) string {
		return when(k.Center != nil && len(k.Center) != k.InputDim(), fmt.Sprintf(
			"center has %d numbers, but the input has %d: save the mean of your vectors", len(k.Center), k.InputDim()))
	}},
	{[]string{"center", "normalize", "bits", "axes", "metric"}, centerFits},
}

func centerFits(k Keys) string {
	var length float64
	for _, v := range k.Center {
		length = math.Hypot(length, v)
	}
	switch {
	case length > math.Sqrt(math.MaxFloat32):
		return fmt.Sprintf("center has length %.3g, and codes keep its square as a float32: scale the data down", length)
	case k.Normalize && k.Metric != Cosine && length > 1.001:
		return fmt.Sprintf("center has length %.3g, but normalize gives each input length 1: "+
			"save the mean of the vectors at unit length, or remove normalize", length)
	}
	return ""
}

// A Number is one of the float32 that follow the levels ℓ. With c the center, r is the features of x − c.
//
// A cosine does not depend on lengths, so there x is at unit length, and c is its projection on the center.
// The center itself would leave a short x with errors far greater than x.
type Number string

// The numbers.
const (
	Gain   Number = "gain"   // ‖r‖/(ℓ·r), which makes gain × ℓ estimate r/‖r‖ without bias; see also [Axes]
	Length Number = "length" // ‖r‖; for a cosine, that of x as it was given
	Shift  Number = "shift"  // r·c + c·c/2: what x·y has beyond the product of the two r is the sum of two shifts
	Across Number = "across" // ‖r‖, which is the sine of the angle between x and the center
	Along  Number = "along"  // the cosine of that angle
)

// Numbers returns those that the code has, in their order.
func (c Code) Numbers() []Number {
	switch {
	case c.Center != nil && c.Metric == Dot:
		return []Number{Gain, Length, Shift}
	case c.Center != nil && c.Metric == Cosine:
		return []Number{Gain, Length, Across, Along}
	}
	return []Number{Gain, Length}
}

// Has reports whether the code has a number.
func (c Code) Has(n Number) bool { return slices.Contains(c.Numbers(), n) }

// Len returns how many levels there are.
func (c Code) Len() (n int) {
	for _, s := range c.Segments {
		n += s.Len
	}
	return n
}

// LevelBytes returns the bytes ahead of the numbers.
func (c Code) LevelBytes() (n int) {
	for _, s := range c.Segments {
		n += s.Bytes()
	}
	return n
}

// Plain returns the one segment of a plain code.
func (c Code) Plain() Segment { return c.Segments[0] }

// Size returns all bytes of a code.
func (c Code) Size() int { return c.LevelBytes() + 4*len(c.Numbers()) }

// Formula returns the metric as one.
func (m Metric) Formula() string {
	return map[Metric]string{Euclidean: "‖x − y‖²", Dot: "−x·y", Cosine: "1 − cos θ"}[m]
}

// Description says in whole sentences what a code is, and how good.
func (c Code) Description() string {
	of := when(c.Center != nil, " of the difference from a center")
	if c.Axes != nil {
		return fmt.Sprintf("A code is not made of those features. It keeps the coordinates%s on %s, in %d bytes. So it estimates "+
			"the distance %s well only for vectors like those that the axes were learnt from.", of, c.Axes, c.Size(), c.Metric.Formula())
	}
	return fmt.Sprintf("A code keeps only %d bit%s of each feature%s, in %d bytes. So its estimate of the distance %s has an error "+
		"of its own: that of a cosine whose standard deviation is at most about %.2g.",
		c.Plain().Bits, when(c.Plain().Bits > 1, "s"), of, c.Size(), c.Metric.Formula(), c.Plain().Deviation())
}
