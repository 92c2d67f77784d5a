package train

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A board has the candidates so far, and chooses among them.
type board struct {
	*problem
	candidates []*candidate
	slowdown   float64 // measured time over modelled time
}

// A model is near another if its mean squared error is higher by a negligible
// share, or by no more than the luck of the held-out rows explains and a slight share.
const negligible, slight = 0.01, 0.03

// exact is an error that is as good as none.
const exact = 1e-6

func isNear(c, best *candidate) bool {
	excess, luck := excessOf(c, best)
	return excess <= max(negligible*best.meanError, min(luck, slight*best.meanError), exact)
}

// excessOf returns by how much a candidate errs more than another, and the standard error of that.
func excessOf(c, other *candidate) (excess, luck float64) {
	excess, deviation := stat.MeanStdDev(floats.SubTo(make([]float64, len(c.errors)), c.errors, other.errors), nil)
	return excess, deviation / math.Sqrt(float64(len(c.errors)))
}

// cost weighs the error of a model of an ordinary table against its time: one that takes twice as long must err 1% less.
// A bound on the time says how much is acceptable, and then all of that is.
func (p *problem) cost(c *candidate) float64 {
	price := 0.01 / math.Ln2
	if p.Nanoseconds > 0 {
		price /= 10
	}
	logError := math.Log(c.meanError + exact)
	if p.labels.Classes == nil {
		logError /= 2 // It is then that of the rmse.
	}
	return logError + price*math.Log(c.nanoseconds)
}

func (p *problem) byCost(a, b *candidate) int { return cmp.Compare(p.cost(a), p.cost(b)) }

func (b *board) add(c *candidate) {
	b.candidates = append(b.candidates, c)
}

func byError(a, b *candidate) int { return cmp.Compare(a.meanError, b.meanError) }

func byTime(a, b *candidate) int { return cmp.Compare(a.nanoseconds, b.nanoseconds) }

// first returns the candidate that comes first in an order, among those that pass a test. It returns nil if none does.
func (b *board) first(order func(a, b *candidate) int, passes func(*candidate) bool) (first *candidate) {
	for _, c := range b.candidates {
		if passes(c) && (first == nil || order(c, first) < 0) {
			first = c
		}
	}
	return first
}

// eligible reports whether a candidate has the keys that the user gave.
func (b *board) eligible(c *candidate) bool {
	return !c.standIn && !c.barred && !c.doubtful && (b.Keys.Output == 0 || c.finalSize == b.Keys.Output)
}

func (b *board) tooSlow(modelled float64) bool {
	return b.Nanoseconds > 0 && modelled*b.slowdown > b.Nanoseconds
}

// allowed reports whether a candidate is eligible and fast enough.
func (b *board) allowed(c *candidate) bool {
	return b.eligible(c) && !b.tooSlow(c.nanoseconds) && (b.Nanoseconds == 0 || c.measured <= b.Nanoseconds)
}

// best returns the allowed candidate with the least error, or nil.
func (b *board) best() *candidate { return b.first(byError, b.allowed) }

// choose returns the cheapest candidate for an ordinary table, and otherwise the fastest allowed one that is near the best; or nil.
// Of those that are about as fast, it takes the better.
func (b *board) choose() *candidate {
	best := b.best()
	if best != nil && best.held.IsUseless(best.calibration) { // It has won by luck, which would flatter its score.
		if linear := b.first(byError, func(c *candidate) bool { return c.linear && b.allowed(c) }); linear != nil {
			return linear
		}
	}
	if b.ordinary {
		return b.cheapest()
	}
	near := func(c *candidate) bool { return b.allowed(c) && (c == best || isNear(c, best)) }
	fastest := b.first(byTime, near)
	return b.first(byError, func(c *candidate) bool { return near(c) && c.nanoseconds <= 1.2*fastest.nanoseconds })
}

// cheapest returns the allowed candidate with the least cost, or nil. Where rows recur it
// prefers a near one with tables, as those know a row that comes again, which no held-out row does.
func (b *board) cheapest() *candidate {
	cheapest := b.first(b.byCost, b.allowed)
	tabled := b.first(b.byCost, func(c *candidate) bool { return b.allowed(c) && c.hasTables() })
	if tabled != nil && b.labels.Recurs() && isNear(tabled, cheapest) {
		return tabled
	}
	return cheapest
}
