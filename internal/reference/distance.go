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
	product := Estimate{a * b * cosine, a*b*slack + FormatOf(sketch.Float32).Smallest} // A distance is a float32, and may underflow.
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
	cosine func(levels []float64, gain float64) Estimate
}

// Query returns that for y.
func (c Coder) Query(y []float64) Query {
	r := c.residual(y)
	return Query{c, r, c.scheme.query(r)}
}

// Distance returns the estimate for a code.
func (q Query) Distance(code []byte) Estimate {
	levels, stored := q.coder.read(code)
	cosine := q.cosine(levels, stored[sketch.Gain])
	return q.coder.metric(stored, q.numbers, cosine.Value, cosine.Tolerance, 2*q.missOfLength())
}

// CodeDistance returns the estimate from two codes.
func (c Coder) CodeDistance(a, b []byte) Estimate {
	first, x := c.read(a)
	second, y := c.read(b)
	cosine := c.scheme.cosine(first, second, x[sketch.Gain]*y[sketch.Gain])
	return c.metric(x, y, cosine.Value, cosine.Tolerance, FormatOf(sketch.Float32).Tolerance)
}

// CodeMoments are what the theory says of the distances that the codes of two vectors estimate.
type CodeMoments struct {
	Estimate          // the mean of the estimate from a code and a query
	Deviation float64 // of that estimate
	Levels    float64 // that its error comes from; the deviation is right to about one over this
	Bias      float64 // that the estimate from two codes may have, or Inf if that is not known
}

// FewestLevels is the least length of a code at which the entries are as good as normal.
const FewestLevels = 64

// Moments returns those for the code of x and the query y.
func (c Coder) Moments(x, y []float64) CodeMoments {
	r, q := c.residual(x), c.residual(y)
	m := c.scheme.moments(r, q)
	at := func(cosine, slack float64) Estimate {
		return c.metric(r.numbers, q.numbers, cosine, slack, r.missOfLength()+q.missOfLength())
	}
	slope := at(0, 0).Value - at(1, 0).Value
	return CodeMoments{at(m.Value, m.Tolerance), slope * m.Deviation, m.Levels, slope * m.Bias}
}

// FromItself returns the distance of the query x from the code of x, and how far it can be from that.
func (c Coder) FromItself(x []float64) Estimate {
	r := c.residual(x)
	cosine := c.scheme.fromItself(r)
	return c.metric(r.numbers, r.numbers, cosine.Value, cosine.Tolerance, 2*r.missOfLength())
}
