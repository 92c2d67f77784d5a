package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// An Estimate is a distance, and how far a sketcher may miss it by rounding.
type Estimate struct{ Value, Tolerance float64 }

// Agrees reports whether a sketcher's distance is this one.
func (e Estimate) Agrees(distance float64) bool { return math.Abs(distance-e.Value) <= e.Tolerance }

// metric returns the distance of two vectors whose residuals have the given cosine, which may be off by slack.
// The other numbers may be off by the fraction miss.
func (c Coder) metric(x, y numbers, cosine, slack, miss float64) Estimate {
	a, b := x[sketch.Length], y[sketch.Length]
	slack += miss
	product := Estimate{a * b * cosine, a * b * slack}
	if c.code.Has(sketch.Shift) {
		center := Norm(c.centerFeatures)
		product.Value += x[sketch.Shift] + y[sketch.Shift]
		product.Tolerance += miss * center * (a + b + center)
	}
	switch across := x[sketch.Across] * y[sketch.Across]; {
	case c.code.Metric == sketch.Euclidean:
		return Estimate{a*a + b*b - 2*product.Value, 2*product.Tolerance + 2*miss*(a*a+b*b)}
	case c.code.Metric == sketch.Dot:
		return Estimate{-product.Value, product.Tolerance}
	case c.code.Has(sketch.Along):
		return Estimate{1 - x[sketch.Along]*y[sketch.Along] - across*cosine, across*slack + 2*FormatOf(sketch.Float32).Tolerance}
	}
	return Estimate{1 - cosine, slack}
}

// A Query is a vector to compare codes with.
type Query struct {
	coder Coder
	residual
}

// Query returns that for y.
func (c Coder) Query(y []float64) Query { return Query{c, c.residual(y)} }

// Distance returns the estimate for a code.
func (q Query) Distance(code []byte) Estimate {
	c := q.coder
	levels, stored := c.read(code)
	spread := math.Sqrt(float64(c.code.Len)) / sketch.QueryStep
	var product, alignment, undecided float64
	for j, entry := range q.direction {
		level := math.Round(max(-sketch.QueryLimit, min(spread*entry, sketch.QueryLimit)))
		product, alignment = product+levels[j]*level, alignment+entry*level
		if math.Abs(math.Abs(spread*entry-level)-0.5) <= spread*q.slack+sketch.QueryLimit*q.missOfLength() {
			undecided += stored[sketch.Gain]*math.Abs(levels[j]) + 2*math.Abs(entry)
		}
	}
	if alignment == 0 { // The query has no direction, but the code may still be NaN.
		return c.metric(stored, q.numbers, 0*stored[sketch.Gain], 0, q.missOfLength())
	}
	return c.metric(stored, q.numbers, stored[sketch.Gain]*product/alignment, undecided/alignment, 2*q.missOfLength())
}

// CodeDistance returns the estimate from two codes.
func (c Coder) CodeDistance(a, b []byte) Estimate {
	first, x := c.read(a)
	second, y := c.read(b)
	miss, gains := FormatOf(sketch.Float32).Tolerance, x[sketch.Gain]*y[sketch.Gain]
	if !(gains > 0) { // A vector has no direction, or is NaN.
		return c.metric(x, y, gains, 0, miss)
	}
	// The squared length of the levels is known for one bit, and otherwise estimated from the gain.
	lengths := (1 + c.code.Noise()) / gains
	if c.code.Bits == 1 {
		lengths = float64(c.code.Len) / 4
	}
	ofLevels := 1.0 // their cosine
	for j := range first {
		ofLevels -= (first[j] - second[j]) * (first[j] - second[j]) / (2 * lengths)
	}
	curve := c.code.Curve()
	at := math.Sqrt(max(0, 1-math.Abs(ofLevels))) * (sketch.CurvePoints - 1)
	i := min(int(at), sketch.CurvePoints-2)
	root := curve[i] + (at-float64(i))*(curve[i+1]-curve[i])
	return c.metric(x, y, math.Copysign(1-root*root, ofLevels), 0, miss)
}

// CodeMoments are what the theory says of the distances that the codes of two vectors estimate.
type CodeMoments struct {
	Estimate          // the distance of their features
	Deviation float64 // of the estimate from a code and a query
	Bias      float64 // that the estimate from two codes may have
}

// FewestLevels is the least length of a code at which the entries are as good as normal.
const FewestLevels = 64

// CodeNoise returns the squared error of gain × ℓ, as an estimate of a unit vector. It is [sketch.Code.Noise]
// for the entries of a uniformly random direction of the code's length, which must be 4 or more. Those have lighter
// tails than normal numbers, and so are clipped less often. What is still left out is about 1/length of the result.
func CodeNoise(c *sketch.Code) float64 {
	const points = 1 << 14
	n := float64(c.Len)
	var mass, square, product float64
	for i := range points {
		z := (float64(i) + 0.5) / points * min(8, math.Sqrt(n))
		density, level := math.Pow(1-z*z/n, (n-3)/2), min(math.Floor(z/c.Step())+0.5, c.Limit())
		miss := level*c.Step() - z // The error is summed by itself, as it is a tiny part of the whole.
		mass, square, product = mass+density*z*z, square+density*miss*miss, product+density*miss*z
	}
	along := product / mass
	return (square/mass - along*along) / ((1 + along) * (1 + along))
}

// Moments returns those for the code of x and the query y, given its [CodeNoise] e.
//
// The gain leaves the error of a code at right angles to its r, in a uniformly random direction. So it counts
// only by the sine. The same goes for the query's error, which also meets that of the code.
func (c Coder) Moments(x, y []float64, e float64) CodeMoments {
	r, q := c.residual(x), c.residual(y)
	cosine := Dot(r.direction, q.direction)
	sine2, n := max(0, 1-cosine*cosine), float64(c.code.Len)
	at := func(cosine float64) Estimate {
		return c.metric(r.numbers, q.numbers, cosine, 0, r.missOfLength()+q.missOfLength())
	}
	slope := at(0).Value - at(1).Value
	return CodeMoments{at(cosine), slope * math.Sqrt((e*sine2+sketch.QueryNoise()*(sine2+e))/max(1, n-1)), slope * 2 * e / n}
}
