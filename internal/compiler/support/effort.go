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
	// Remote is the squared distance from the nearest center, over that of the
	// list's usual row, beyond which a query is unlike those that were measured.
	Remote float32
}

// Usual returns the reach of a plain search for up to 10 rows. That relies on
// its probes, and needs more lists only for a query that is far from all rows.
func (e Effort) Usual() float32 { return 0.7 * e.Reach }

// ChooseEffort returns the least effort that finds a share of some rows, given
// what each needs. Each row is a true neighbour of a query. Copies of a query
// are easier to find than the neighbours of a new one, and harder to tell
// apart, so there are two sets: all neighbours, and those beyond any copies.
// ok is false if the sets are too small to tell.
func ChooseEffort(all, beyond []Effort, recall float64) (e Effort, ok bool) {
	// Misses come in runs, for a query that is hard. So their variance is about twice their mean.
	expected := (1 - recall) * math.Min(float64(len(all)), float64(len(beyond)))
	misses := int(expected - math.Sqrt(2*expected))
	if misses < 1 {
		return Effort{}, false
	}
	// least returns the least value that all but so many of a set are within.
	least := func(set []Effort, but int, value func(Effort) float64) float64 {
		values := make([]float64, len(set))
		for i, need := range set {
			values[i] = math.Max(0, value(need))
		}
		slices.Sort(values)
		return values[len(values)-1-but]
	}
	inBoth := func(but int, value func(Effort) float64) float64 {
		return math.Max(least(all, but, value), least(beyond, but, value))
	}

	e.Remote = float32(least(all, len(all)/100, func(need Effort) float64 { return float64(need.Remote) }))
	// A filter leaves the probes of little use, so the reach must do alone.
	e.Reach = float32(least(beyond, misses*3/4, func(need Effort) float64 { return float64(need.Reach) }))
	e.Slack = float32(inBoth(misses/3, func(need Effort) float64 { return float64(need.Slack) }))
	e.Probes = int(inBoth(misses, func(need Effort) float64 {
		switch {
		case need.Slack > e.Slack:
			return math.Inf(1)
		case need.Reach <= e.Usual():
			return 1
		}
		return float64(need.Probes)
	}))
	// The probes are a whole number, and what they leave of the misses goes to the slack.
	e.Slack = float32(inBoth(misses, func(need Effort) float64 {
		if need.Probes > e.Probes && need.Reach > e.Usual() {
			return math.Inf(1)
		}
		return float64(need.Slack)
	}))
	return e, true
}
