package relevance

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A column is the parameters of one. Each is the logarithm of a factor on what it started with.
type column struct {
	survey.Column
	start   prepare.Column
	gains   []parameter // on its [prepare.Kind.Gains]
	numbers []float64   // of all rows of the table, once it has a curve
	rises   []float64   // of the curve from one quantile to the next, at the start
	bends   []parameter // on those
}

func newColumn(surveyed survey.Column, start prepare.Column) column {
	c := column{Column: surveyed, start: start}
	if start.Inputs() > 0 {
		c.gains = make([]parameter, len(prepare.KindOf(start).Gains(&start)))
	}
	return c
}

// The priors of the parameters are normal, with these variances.
const (
	weightVariance = 1.5
	bendVariance   = 2
	stepVariance   = 1 // between the bends of neighbouring segments
)

// bend starts a curve: a straight one, unless a long tail squeezes most rows together. It then starts from their normal scores.
func (c *column) bend() bool {
	if c.gains == nil || len(c.Quantiles) < 3 {
		return false
	}
	at := func(rank float64) float64 {
		i, _ := slices.BinarySearch(c.Ranks, rank)
		return c.Quantiles[min(i, len(c.Quantiles)-1)]
	}
	longTail := len(c.Quantiles) > 6 && at(0.79)-at(0.19) < c.Plain.Scale/2
	score := func(k int) float64 { return distuv.UnitNormal.Quantile(min(0.999, max(0.001, c.Ranks[k]))) }
	for k := 1; k < len(c.Quantiles); k++ {
		rise := (c.Quantiles[k] - c.Quantiles[k-1]) * c.start.Factor()
		if longTail {
			rise = max(0.01, score(k)-score(k-1)) * c.Plain.Scale * c.start.Factor()
		}
		c.rises = append(c.rises, rise)
	}
	c.bends = make([]parameter, len(c.rises))
	return true
}

func (c *column) rise(k int) float64 { return c.rises[k] * math.Exp(c.bends[k].value) }

// curve returns its points, with the mean and the deviation that it gives the column.
func (c *column) curve() (points [][2]float64, mean, deviation float64) {
	heights, shares := make([]float64, len(c.Quantiles)), make([]float64, len(c.Quantiles))
	ranks := slices.Concat([]float64{-c.Ranks[0]}, c.Ranks, []float64{2 - c.Ranks[len(c.Ranks)-1]})
	for k, x := range c.Quantiles {
		if k > 0 {
			heights[k] = heights[k-1] + c.rise(k-1)
		}
		points, shares[k] = append(points, [2]float64{x, heights[k]}), (ranks[k+2]-ranks[k])/2
	}
	mean, deviation = stat.PopMeanStdDev(heights, shares)
	return points, mean, deviation
}

// size returns the column's weight, once its numbers are at unit variance.
func (c *column) size() float64 {
	if c.bends == nil {
		return cmp.Or(c.start.Weight, 1) * math.Exp(c.gains[0].value)
	}
	_, _, deviation := c.curve()
	return deviation * math.Exp(c.gains[0].value)
}

// entry returns the preparation, with all inputs times a scale.
func (c *column) entry(scale float64) prepare.Column {
	e := c.start
	if c.gains == nil {
		return e
	}
	for k, gain := range prepare.KindOf(e).Gains(&e) {
		*gain.Value *= math.Exp(c.gains[k].value) * scale
	}
	e.Weight = c.size() * scale
	if c.bends != nil {
		e.Curve, e.Center, e.Scale = c.curve()
	}
	return e
}

// readable is entry with few digits. A curve takes in the center and the scale.
func (c *column) readable(scale float64) prepare.Column {
	e := c.entry(scale)
	for _, gain := range prepare.KindOf(e).Gains(&e) {
		*gain.Value = prepare.Rounded(*gain.Value, 3)
	}
	if e.Curve != nil {
		for k, point := range e.Curve {
			e.Curve[k][1] = math.Round((point[1]-e.Center)/e.Scale*1000)/1000 + 0 // and never −0
		}
		e.Center, e.Scale = 0, 0
	}
	return e
}

// A gradient is the slope of the objective by each input of a batch.
type gradient struct {
	rate, prior, scale float64
	rows               []int // in the table
	points, slopes     [][]float64
	first              int // the input where the column starts
}

// byFactor returns the slope by the logarithm of a factor on some of a column's inputs.
func (g gradient) byFactor(from, to int) (slope float64) {
	for i, x := range g.points {
		for k := g.first + from; k < g.first+to; k++ {
			slope += g.slopes[i][k] * x[k]
		}
	}
	return slope
}

// descend takes a step, and returns the slope by a factor on all of the column's inputs.
func (c *column) descend(g gradient) (byAll float64) {
	if c.bends != nil {
		c.descendBends(g)
	}
	gains := prepare.KindOf(c.start).Gains(&c.start)
	for k := range c.gains {
		slope := g.byFactor(gains[k].From, gains[k].To)
		c.gains[k].descend(g.rate, slope+g.prior*c.gains[k].value/weightVariance)
		byAll += slope
	}
	return byAll
}

// descendBends uses that a row's input has all of the rise of each segment below it, and a part of its own segment's rise.
func (c *column) descendBends(g gradient) {
	whole, slopes := make([]float64, len(c.bends)), make([]float64, len(c.bends))
	for i, row := range g.slopes {
		x := c.start.Settled(c.numbers[g.rows[i]])
		k, _ := slices.BinarySearch(c.Quantiles[1:len(c.bends)], x)
		whole[k] += row[g.first]
		slopes[k] += row[g.first] * (x - c.Quantiles[k]) / (c.Quantiles[k+1] - c.Quantiles[k])
	}
	above := 0.0
	for k, bend := range slices.Backward(c.bends) {
		slopes[k], above = (slopes[k]+above)*c.rise(k)*math.Exp(c.gains[0].value)*g.scale, above+whole[k]
		slopes[k] += g.prior * bend.value / bendVariance
		for _, neighbour := range c.bends[max(0, k-1):min(k+2, len(c.bends))] {
			slopes[k] += g.prior * (bend.value - neighbour.value) / stepVariance
		}
	}
	for k, slope := range slopes {
		c.bends[k].descend(g.rate, slope)
	}
}
