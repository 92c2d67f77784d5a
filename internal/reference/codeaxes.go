package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// onAxes is the scheme that rounds the coordinates on some axes.
type onAxes struct {
	*sketch.Axes
	precision sketch.Precision
	seed      uint64
}

// cut returns the segments of a vector that has a number for each axis.
func (a onAxes) cut(v []float64) (parts [][]float64) {
	for _, s := range a.Segments {
		parts, v = append(parts, v[:s.Len]), v[s.Len:]
	}
	return parts
}

func (a onAxes) seedOf(s sketch.Segment) uint64 {
	return batch{seed: a.seed}.reseed("segment/%d", s.Bits).seed
}

// entries returns the coordinates of a residual, with each segment rotated, and the slack of each.
func (a onAxes) entries(r residual) (z [][]float64, slack float64) {
	var coordinates []float64
	for _, row := range a.Rows {
		coordinates = append(coordinates, Dot(row, r.direction)/Norm(row))
	}
	for i, part := range a.cut(coordinates) {
		z = append(z, Features(a.Segments[i].Rotation(a.precision), a.seedOf(a.Segments[i]), part))
	}
	return z, r.slack + Norm(r.direction)*sumSlack(a.precision, len(r.direction))/2
}

func rootMeanSquare(v []float64) float64 { return Norm(v) / math.Sqrt(float64(len(v))) }

// scale returns what multiplies the spreads, to give the steps of a code. It is off by the slack of an entry over the least spread.
func (a onAxes) scale(z [][]float64) (scale, leastSpread float64) {
	var relative []float64
	leastSpread = math.Inf(1)
	for i, s := range a.Segments {
		relative = append(relative, floats.ScaleTo(make([]float64, s.Len), 1/s.Spread, z[i])...)
		scale, leastSpread = max(scale, sketch.Headroom*rootMeanSquare(z[i])/s.Spread), min(leastSpread, s.Spread)
	}
	return max(scale, rootMeanSquare(relative)), leastSpread
}

// worth returns the entries that some levels stand for, at a gain of 1. A query has its entries multiplied by the units too.
func (a onAxes) worth(levels []float64) []float64 {
	worth := slices.Clone(levels)
	for i, part := range a.cut(worth) {
		floats.Scale(a.Segments[i].Unit(), part)
	}
	return worth
}

func (a onAxes) expect(r residual) CodeExpectation {
	z, slack := a.entries(r)
	scale, leastSpread := a.scale(z)
	if scale == 0 && slack == 0 {
		return CodeExpectation{Entries: slices.Concat(z...), gain: func([]float64) Estimate { return Estimate{} }}
	}
	var e CodeExpectation
	miss := r.missOfLength() + slack/(scale*leastSpread)
	for i, s := range a.Segments {
		step := max(scale, math.SmallestNonzeroFloat32) * s.Spread * s.Step()
		e.Slack = max(e.Slack, min(slack/step+miss*s.Limit(), 2*s.Limit()))
		for _, v := range z[i] {
			e.Entries = append(e.Entries, clip(v/step, s.Limit()))
		}
	}
	e.gain = func(levels []float64) Estimate {
		if miss > 0.1 { // Rounding decides the entries.
			return Estimate{0, math.MaxFloat32}
		}
		all := slices.Concat(z...)
		gain := Dot(all, all) / Dot(a.worth(levels), all)
		return Estimate{gain, 2 * miss * gain}
	}
	return e
}

func (a onAxes) decode(levels []float64) []float64 {
	var coordinates []float64
	for i, part := range a.cut(a.worth(levels)) {
		coordinates = append(coordinates, Transpose(a.Segments[i].Rotation(a.precision), a.seedOf(a.Segments[i]), part)...)
	}
	x := make([]float64, len(a.Rows[0]))
	for k, row := range a.Rows {
		floats.AddScaled(x, coordinates[k]/Norm(row), row)
	}
	return x
}

// queryStep returns the step between two levels of a query, whose entries have been multiplied by their units.
func (a onAxes) queryStep(weighed []float64) (step float64) {
	for _, part := range a.cut(weighed) {
		step = max(step, sketch.QueryStep*rootMeanSquare(part))
	}
	return step
}

func (a onAxes) query(q residual) func([]float64, float64) Estimate {
	z, slack := a.entries(q)
	weighed := a.worth(slices.Concat(z...))
	step, slacks := a.queryStep(weighed), a.worth(slices.Repeat([]float64{slack}, len(weighed)))
	stepSlack := step*q.missOfLength() + sketch.QueryStep*slices.Max(slacks)
	return func(levels []float64, gain float64) Estimate {
		var product, doubt float64
		for j, entry := range weighed {
			level, undecided := 0.0, true
			if step > 0 {
				level, undecided = queryLevel(entry/step, (slacks[j]+math.Abs(entry/step)*stepSlack)/step)
			}
			product += levels[j] * level
			if undecided {
				doubt += math.Abs(levels[j]) * (step + slacks[j])
			}
		}
		return Estimate{gain * step * product, gain * (doubt + stepSlack*math.Abs(product))}
	}
}

func (a onAxes) cosine(x, y []float64, gains float64) Estimate {
	x, y = a.worth(x), a.worth(y)
	return Estimate{gains * Dot(x, y), gains * Norm(x) * Norm(y) * 8 * FormatOf(sketch.Float32).Roundoff}
}

// moments follows from those of each segment, whose entries are in a uniformly random direction. On average, rounding stretches a segment
// by its slope. That is near 1 if the vector has the usual share of its length there, and the gain makes it 1 in the mean over the segments.
// So the gain also takes out any error along the vector itself.
func (a onAxes) moments(r, q residual) CodeMoments {
	z, slack := a.entries(r)
	y, querySlack := a.entries(q)
	scale, _ := a.scale(z)
	queryStep := a.queryStep(a.worth(slices.Concat(y...)))
	codes, queries := make([]roundedEntry, len(z)), make([]roundedEntry, len(z))
	var kept, own, product float64
	for i, s := range a.Segments {
		step := scale * s.Spread * s.Step()
		codes[i] = roundEntry(s.Len, rootMeanSquare(z[i])/step, codeLevel(s))
		queries[i] = roundEntry(s.Len, s.Unit()*rootMeanSquare(y[i])/queryStep, func(u float64) float64 { return math.Round(clip(u, sketch.QueryLimit)) })
		floats.Scale(queries[i].slope, y[i])
		stretch := codes[i].slope * s.Unit() / step
		kept, own, product = kept+Dot(z[i], z[i]), own+stretch*Dot(z[i], z[i]), product+stretch*Dot(z[i], y[i])
	}
	gain := kept / own

	var variance, overLevels, ofGain float64
	for i, s := range a.Segments {
		across := floats.AddScaledTo(make([]float64, s.Len), y[i], -product/own, z[i])
		levels := floats.ScaleTo(make([]float64, s.Len), codes[i].slope/(scale*s.Spread*s.Step()), z[i])
		ofQuery := queries[i].variance(levels, y[i]) + float64(s.Len)*codes[i].noise*queries[i].noise
		part := gain * gain * (s.Unit()*s.Unit()*codes[i].variance(across, z[i]) + queryStep*queryStep*ofQuery)
		variance, overLevels = variance+part, overLevels+part/float64(s.Len)
		ofGain += s.Unit() * s.Unit() * codes[i].variance(z[i], z[i]) / (own * own)
	}
	// The gain varies too, and goes with the error. That may move the mean by the product of their deviations.
	mean := Estimate{gain * product, slack + querySlack + math.Sqrt(ofGain*variance)}
	return CodeMoments{mean, math.Sqrt(variance), variance / overLevels, math.Inf(1)}
}

// fromItself rests on this: the gain makes the product exact for the entries of the query. Rounding moves each of those by at most half a step.
func (a onAxes) fromItself(r residual) Estimate {
	z, slack := a.entries(r)
	all, e := slices.Concat(z...), a.expect(r)
	weighed := a.worth(all)
	step, levels := a.queryStep(weighed), make([]float64, len(all))
	var doubt float64
	for j, entry := range e.Entries {
		levels[j] = math.Floor(entry) + 0.5
		doubt += (math.Abs(entry) + 0.5) * max(step/2, math.Abs(weighed[j])-step*sketch.QueryLimit)
	}
	gain := e.gain(levels)
	return Estimate{Dot(all, all), (1.5*gain.Value+gain.Tolerance)*doubt + 2*slack}
}
