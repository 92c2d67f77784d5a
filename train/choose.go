package train

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A model is near another if its loss is higher by a negligible share, or by no more than the luck of
// the held-out rows explains and a slight share. A loss is a square, so the error is higher by half as much.
const negligible, slight = 0.01, 0.03

func isNear(c, best *candidate) bool {
	excess := floats.SubTo(make([]float64, len(c.losses)), c.losses, best.losses)
	mean, deviation := stat.MeanStdDev(excess, nil)
	luck := deviation / math.Sqrt(float64(len(excess)))
	const exact = 1e-6 // a loss that is as good as none
	return mean <= max(negligible*best.loss, min(luck, slight*best.loss), exact)
}

// eligible reports whether a candidate has the given keys.
func (s *search) eligible(c *candidate) bool {
	sized := s.Keys.Output == 0 || s.finalSize(c) == s.Keys.Output
	return !c.standIn && !c.barred && sized
}

func (s *search) tooSlow(modelled float64) bool {
	return s.Nanoseconds > 0 && modelled*s.slowdown > s.Nanoseconds
}

// allowed returns the candidates that have the given keys and are fast enough.
func (s *search) allowed() []*candidate {
	return slices.DeleteFunc(slices.Clone(s.candidates), func(c *candidate) bool {
		return !s.eligible(c) || s.tooSlow(c.nanoseconds) || s.Nanoseconds > 0 && c.measured > s.Nanoseconds
	})
}

// best returns the allowed candidate with the least loss, or nil.
func (s *search) best() *candidate {
	if all := s.allowed(); len(all) > 0 {
		return slices.MinFunc(all, byLoss)
	}
	return nil
}

// fastest returns the quickest candidate that has the given keys. [search.ensureEligible] has made one.
func (s *search) fastest() *candidate {
	return slices.MinFunc(slices.DeleteFunc(slices.Clone(s.candidates), func(c *candidate) bool { return !s.eligible(c) }), byTime)
}

func byTime(a, b *candidate) int { return cmp.Compare(a.nanoseconds, b.nanoseconds) }

// choose returns the fastest allowed candidate that is near the best, or nil. Of those that are about as fast, it takes the better.
func (s *search) choose() *candidate {
	best := s.best()
	if best == nil {
		return nil
	}
	near := slices.DeleteFunc(s.allowed(), func(c *candidate) bool { return c != best && !isNear(c, best) })
	fastest := slices.MinFunc(near, byTime)
	return slices.MinFunc(slices.DeleteFunc(near, func(c *candidate) bool { return c.nanoseconds > 1.2*fastest.nanoseconds }), byLoss)
}
