package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A scale takes the values of an axis to pixels.
type scale struct {
	log      bool
	lo, hi   float64 // the ends, as logarithms if log is set
	from, to float64 // their pixels
	ticks    []Tick
}

func (s scale) straight(value float64) float64 {
	if s.log {
		return math.Log10(value)
	}
	return value
}

func (s scale) at(value float64) float64 {
	return s.from + (s.to-s.from)*(s.straight(value)-s.lo)/(s.hi-s.lo)
}

// scale returns the one that spans some values, with a margin.
func (a Axis) scale(values []float64, from, to float64) (scale, error) {
	s := scale{log: a.Log, lo: math.Inf(1), hi: math.Inf(-1), from: from, to: to, ticks: a.Ticks}
	for _, v := range values {
		s.lo, s.hi = min(s.lo, s.straight(v)), max(s.hi, s.straight(v))
	}
	if span := s.hi - s.lo; !(span >= 0 && span <= math.MaxFloat32) {
		return s, fmt.Errorf("the axis %q has no points, or one that cannot be drawn", a.Label)
	}
	margin := max((s.hi-s.lo)/16, math.Abs(s.hi)/1000)
	if s.log {
		margin = max(margin, (0.5-(s.hi-s.lo))/2) // Half a decade always has a round number.
	} else if margin == 0 {
		margin = 1
	}
	s.lo, s.hi = s.lo-margin, s.hi+margin
	if s.ticks == nil {
		s.ticks = s.roundTicks()
	}
	s.ticks = slices.DeleteFunc(slices.Clone(s.ticks), func(t Tick) bool { return s.straight(t.Value) < s.lo || s.straight(t.Value) > s.hi })
	return s, nil
}

// roundTicks returns at most about eight. Each is 1, 2 or 5 times a power of ten, or on a linear axis a multiple of such a number.
func (s scale) roundTicks() (ticks []Tick) {
	const most = 7
	add := func(value float64) { ticks = append(ticks, Tick{value, strconv.FormatFloat(value, 'g', 7, 64)}) }
	span := s.hi - s.lo
	if s.log {
		for power := math.Floor(s.lo); power <= s.hi; power += math.Ceil(span / most) {
			if add(math.Pow(10, power)); 3*span <= most+1 {
				add(2 * math.Pow(10, power))
				add(5 * math.Pow(10, power))
			}
		}
		return ticks
	}
	step := math.Pow(10, math.Floor(math.Log10(span/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if span > most*step {
			step *= factor
		}
	}
	for n := int(math.Ceil(s.lo / step)); float64(n)*step <= s.hi; n++ {
		add(float64(n) * step)
	}
	return ticks
}
