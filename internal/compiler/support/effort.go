package support

import (
	"math"
	"slices"
)

// Effort is how hard an index searches, or how hard it must to find one row.
type Effort struct {
	Probes int // the lists with the nearest centers, which it always scans
	// Reach adds the lists that may have a nearer row than those found. It is
	// the cosine that a row's offset from its center may have with the query's.
	Reach float32
	// Slack is by how many deviations a code may overstate a distance.
	Slack float32
}

// PlainReach returns that of a plain search for up to 10 rows, which relies on
// its probes. At this share it adds lists only for the few hardest queries.
func (e Effort) PlainReach() float32 { return 0.7 * e.Reach }

// Fences returns two limits for some ratios, from the gap between their median
// and their ninth decile, which a tenth of outliers cannot move. Of normal
// ratios, 1 in 1,500 is above the first limit, and next to none above the second.
func Fences(ratios []float64) (inner, outer float64) {
	slices.Sort(ratios)
	median, decile := ratios[len(ratios)/2], ratios[len(ratios)*9/10]
	return decile + 1.5*(decile-median), decile + 3*(decile-median)
}

// Needs has what it takes to find each of some rows, which are near neighbours of queries.
type Needs struct {
	// Copies of a query are easier to find than the neighbours of a new one, and harder to
	// tell apart. So there are two sets: the nearest of all rows, and those beyond any copies.
	All, Beyond []Effort
	// Sparse are the nearest among a few rows, which a narrow filter might leave. Only their reach counts.
	Sparse []Effort
}

// Join adds the needs of more queries.
func (n *Needs) Join(more Needs) {
	n.All, n.Beyond, n.Sparse = append(n.All, more.All...), append(n.Beyond, more.Beyond...), append(n.Sparse, more.Sparse...)
}

// Choose returns the least effort that finds a share of each set. ok is false if they are too small to tell.
func (n *Needs) Choose(recall float64) (e Effort, ok bool) {
	all, beyond := n.All, n.Beyond
	// Misses come in runs, for a query that is hard. So their variance is about twice their mean.
	expected := (1 - recall) * math.Min(float64(len(all)), float64(len(beyond)))
	misses := int(expected - math.Sqrt(2*expected))
	if misses < 1 {
		return Effort{}, false
	}
	// least returns the least value, from 0 up, that all but so many of a set are within.
	least := func(set []Effort, but int, value func(Effort) float64) float64 {
		values := make([]float64, but+1)
		for _, need := range set {
			values = append(values, value(need))
		}
		slices.Sort(values)
		return values[len(values)-1-but]
	}
	inBoth := func(but int, value func(Effort) float64) float64 {
		return math.Max(least(all, but, value), least(beyond, but, value))
	}

	// A filter leaves the probes of little use, so the reach must do alone.
	reach := func(need Effort) float64 { return float64(need.Reach) }
	e.Reach = float32(math.Max(least(beyond, misses*3/4, reach), least(n.Sparse, misses/4, reach)))
	e.Slack = float32(inBoth(misses/3, func(need Effort) float64 { return float64(need.Slack) }))
	e.Probes = int(inBoth(misses, func(need Effort) float64 {
		switch {
		case need.Slack > e.Slack:
			return math.Inf(1)
		case need.Reach <= e.PlainReach():
			return 1
		}
		return float64(need.Probes)
	}))
	// The probes are a whole number, and what they leave of the misses goes to the slack.
	e.Slack = float32(inBoth(misses, func(need Effort) float64 {
		if need.Probes > e.Probes && need.Reach > e.PlainReach() {
			return math.Inf(1)
		}
		return float64(need.Slack)
	}))
	return e, true
}
