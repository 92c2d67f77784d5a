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
		zeros := slices.Concat(z...)
		return CodeExpectation{Entries: zeros, Slack: zeros, gain: func([]float64) Estimate { return Estimate{} }}
	}
	var e CodeExpectation
	miss := r.missOfLength() + slack/(scale*leastSpread)
	for i, s := range a.Segments {
		step := max(scale, math.SmallestNonzeroFloat32) * s.Spread * s.Step()
		for _, v := range z[i] {
			entry := clip(v/step, s.Limit())
			e.Entries, e.Slack = append(e.Entries, entry), append(e.Slack, min(slack/step+miss*(math.Abs(entry)+1), 2*s.Limit()))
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

// overUnits returns the entries that the levels of a query stand for, at a gain of 1.
func (a onAxes) overUnits(levels []float64) []float64 {
	return floats.DivTo(make([]float64, len(levels)), levels, a.worth(slices.Repeat([]float64{1}, len(levels))))
}

// queryGain returns that of a query with the entries y, the levels m and a step.
func (a onAxes) queryGain(y, m []float64, step float64) float64 {
	if step == 0 {
		return 0
	}
	return step + clip(Dot(y, y)/Dot(a.overUnits(m), y)-step, sketch.QueryLeeway*step)
}

func (a onAxes) query(q residual) func([]float64, float64) Estimate {
	parts, slack := a.entries(q)
	y := slices.Concat(parts...)
	weighed, slacks := a.worth(y), a.worth(slices.Repeat([]float64{slack}, len(y)))
	step, m, doubts := a.queryStep(weighed), make([]float64, len(y)), make([]float64, len(y)) // doubts are how far each level may be off
	stepSlack := step*q.missOfLength() + sketch.QueryStep*slices.Max(slacks)
	for j, entry := range weighed {
		undecided := true
		if step > 0 {
			m[j], undecided = queryLevel(entry/step, (slacks[j]+math.Abs(entry/step)*stepSlack)/step)
		}
		if undecided {
			doubts[j] = step + slacks[j]
		}
	}
	own := a.queryGain(y, m, step)
	ownSlack := 2 * stepSlack
	if step > 0 {
		ownSlack += step * min(2*sketch.QueryLeeway, 2*(sumOfProducts(a.overUnits(doubts), y)/Dot(y, y)+slack*math.Sqrt(float64(len(y)))/Norm(y)))
	}
	return func(levels []float64, gain float64) Estimate {
		product := Dot(levels, m)
		return Estimate{gain * own * product, gain * ((1+sketch.QueryLeeway)*sumOfProducts(levels, doubts) + ownSlack*math.Abs(product))}
	}
}

// sumOfProducts returns Σ|ab|.
func sumOfProducts(a, b []float64) float64 {
	return floats.Norm(floats.MulTo(make([]float64, len(a)), a, b), 1)
}

func (a onAxes) cosine(x, y []float64, gains float64) Estimate {
	x, y = a.worth(x), a.worth(y)
	return Estimate{gains * Dot(x, y), gains * Norm(x) * Norm(y) * 8 * FormatOf(sketch.Float32).Roundoff}
}

// moments follows from those of each segment, whose entries are in a uniformly random direction. On average, rounding stretches a segment
// by its slope. That is near 1 if the vector has the usual share of its length there, and the gain makes it 1 in the mean over the segments.
// So the gain also takes out any error along the vector itself. The same goes for the query.
func (a onAxes) moments(r, q residual) CodeMoments {
	z, slack := a.entries(r)
	y, querySlack := a.entries(q)
	scale, _ := a.scale(z)
	allZ, allY := slices.Concat(z...), slices.Concat(y...)
	queryStep := a.queryStep(a.worth(allY))
	var codes, queries []roundedEntry
	var levels, m []float64 // the mean levels of the code and of the query
	for i, s := range a.Segments {
		round := func(entries []float64, step float64, level func(float64) float64) (roundedEntry, []float64) {
			e := roundEntry(s.Len, rootMeanSquare(entries)/step, level)
			return e, floats.ScaleTo(make([]float64, s.Len), e.slope/step, entries)
		}
		code, ofCode := round(z[i], scale*s.Spread*s.Step(), codeLevel(s))
		query, ofQuery := round(y[i], queryStep/s.Unit(), func(u float64) float64 { return math.Round(clip(u, sketch.QueryLimit)) })
		codes, queries, levels, m = append(codes, code), append(queries, query), append(levels, ofCode...), append(m, ofQuery...)
	}
	product, own, queryOwn := Dot(levels, m), Dot(a.worth(levels), allZ), Dot(a.overUnits(m), allY)
	gains := Dot(allZ, allZ) / own * a.queryGain(allY, m, queryStep)

	// To first order, the error is that of the levels times these, and that of the query's levels times those.
	byCode := floats.AddScaledTo(make([]float64, len(m)), m, -product/own, a.worth(allZ))
	byQuery := slices.Clone(levels)
	if math.Abs(Dot(allY, allY)/queryOwn/queryStep-1) < sketch.QueryLeeway {
		floats.AddScaled(byQuery, -product/queryOwn, a.overUnits(allY))
	}
	var variance, overLevels, ofGains float64
	for i, s := range a.Segments {
		both := float64(s.Len) * codes[i].noise * queries[i].noise
		part := gains * gains * (codes[i].variance(a.cut(byCode)[i], z[i]) + queries[i].variance(a.cut(byQuery)[i], y[i]) + both)
		variance, overLevels = variance+part, overLevels+part/float64(s.Len)
		ofGains += codes[i].variance(z[i], z[i])*math.Pow(s.Unit()/own, 2) + queries[i].variance(y[i], y[i])/math.Pow(s.Unit()*queryOwn, 2)
	}
	// The gains vary too, and go with the error. That may move the mean by the product of their deviations.
	mean := Estimate{gains * product, slack + querySlack + math.Sqrt(ofGains*variance)}
	return CodeMoments{mean, math.Sqrt(variance), variance / overLevels, math.Inf(1)}
}

// fromItself rests on this: the gain makes the product exact for the entries of the query. Rounding moves each of those by at most half a step.
func (a onAxes) fromItself(r residual) Estimate {
	z, slack := a.entries(r)
	all, e := slices.Concat(z...), a.expect(r)
	weighed := a.worth(all)
	step, gain := a.queryStep(weighed), e.Gain()
	var doubt float64
	for j, entry := range e.Entries {
		doubt += (math.Abs(entry) + 0.5 + e.Slack[j]) * max(step/2, math.Abs(weighed[j])-step*sketch.QueryLimit)
	}
	return Estimate{Dot(all, all), (1+sketch.QueryLeeway)*(gain.Value+gain.Tolerance)*doubt + 2*slack + sketch.QueryLeeway*Dot(all, all)}
}
