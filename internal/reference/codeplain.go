package reference

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// plain is the scheme that rounds every feature alike.
type plain struct{ sketch.Segment }

func (p plain) expect(r residual) CodeExpectation {
	spread, miss := math.Sqrt(float64(p.Len))/p.Step(), r.missOfLength()
	e := CodeExpectation{Slack: slices.Repeat([]float64{spread*r.slack + miss*p.Limit()}, p.Len)}
	for _, v := range r.direction {
		e.Entries = append(e.Entries, clip(spread*v, p.Limit()))
	}
	e.gain = func(levels []float64) Estimate {
		switch alignment := Dot(levels, r.direction); {
		case miss > 0.1: // Rounding decides the direction.
			return Estimate{0, 4}
		case alignment > 0:
			return Estimate{1 / alignment, 2 * miss / alignment}
		}
		return Estimate{}
	}
	return e
}

func clip(v, limit float64) float64 { return max(-limit, min(v, limit)) }

func (plain) decode(levels []float64) []float64 { return levels }

// queryLevel returns the level of an entry of a query, in steps, and whether its slack may round it the other way.
func queryLevel(entry, slack float64) (level float64, undecided bool) {
	level = math.Round(clip(entry, sketch.QueryLimit))
	return level, math.Abs(math.Abs(entry-level)-0.5) <= slack
}

func (p plain) query(q residual) func([]float64, float64) Estimate {
	spread := math.Sqrt(float64(p.Len)) / sketch.QueryStep
	slack := spread*q.slack + sketch.QueryLimit*q.missOfLength()
	return func(levels []float64, gain float64) Estimate {
		var product, alignment, doubt float64
		for j, entry := range q.direction {
			level, undecided := queryLevel(spread*entry, slack)
			product, alignment = product+levels[j]*level, alignment+entry*level
			if undecided {
				doubt += gain*math.Abs(levels[j]) + 2*math.Abs(entry)
			}
		}
		if alignment == 0 { // The query has no direction, but the code may still be NaN.
			return Estimate{0 * gain, 0}
		}
		return Estimate{gain * product / alignment, doubt / alignment}
	}
}

func (p plain) cosine(a, b []float64, gains float64) Estimate {
	if !(gains > 0) { // A vector has no direction, or is NaN.
		return Estimate{gains, 0}
	}
	// The squared length of the levels is known for one bit, and otherwise estimated from the gain.
	lengths := (1 + p.Noise()) / gains
	if p.Bits == 1 {
		lengths = float64(p.Len) / 4
	}
	ofLevels := 1.0 // their cosine
	for j := range a {
		ofLevels -= (a[j] - b[j]) * (a[j] - b[j]) / (2 * lengths)
	}
	curve := p.Curve()
	at := math.Sqrt(max(0, 1-math.Abs(ofLevels))) * (sketch.CurvePoints - 1)
	i := min(int(at), sketch.CurvePoints-2)
	root := curve[i] + (at-float64(i))*(curve[i+1]-curve[i])
	return Estimate{math.Copysign(1-root*root, ofLevels), 0}
}

// moments rests on this: the gain leaves the error of a code at right angles to its r, in a uniformly random direction.
// So it counts only by the sine. The same goes for the query's error, which also meets that of the code.
func (p plain) moments(r, q residual) CodeMoments {
	entry := roundEntry(p.Len, 1/p.Step(), codeLevel(p.Segment))
	e := entry.noise / (entry.slope * entry.slope) * p.Step() * p.Step() // [sketch.Segment.Noise], for this length
	cosine, n := Dot(r.direction, q.direction), float64(p.Len)
	sine2 := max(0, 1-cosine*cosine)
	return CodeMoments{Estimate{cosine, 0}, math.Sqrt((e*sine2 + sketch.QueryNoise()*(sine2+e)) / max(1, n-1)), n, 2 * e / n}
}

// fromItself rests on this: the errors of the code and of the query are at right angles to r, and cannot have a greater product.
func (p plain) fromItself(r residual) Estimate {
	n := float64(p.Len)
	return Estimate{Dot(r.direction, r.direction), 2 * math.Sqrt(sketch.QueryNoise()*n/max(1, n-1)*max(p.Noise(), 0.01))}
}
