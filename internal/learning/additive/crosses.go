package additive

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A scout finds the crosses that explain most of what a fitter's terms leave: pairs of axes, and then those with one more.
// Gains only fall as terms are added, so it measures again only the cross that had the most.
type scout struct {
	*fitter
	leading    []int // the axes that are tried
	rows       int   // the first so many of the fitter's are looked at
	candidates []cross
	seen       map[string]bool

	cells         map[prepare.Side][]int32 // of those rows
	joint         []int32
	sums, touched []cell
}

type cross struct {
	sides          []prepare.Side
	gain, variance float64
}

// A cell has the sums of the pulls and the curvatures of its rows.
type cell struct{ pull, curvature float64 }

const (
	// leastGain is in the logarithm of the marginal likelihood. The best of some thousand crosses seldom gets it by luck.
	leastGain            = 6
	mostCells, mostSides = 1 << 18, 3
)

// resolutions are the most bins that the sides of a new cross have.
var resolutions = []int{4, 16, 64}

func newScout(f *fitter) *scout {
	const mostAxes, fewestAxes, mostRows, mostWork = 24, 6, 40000, 1e7
	s := &scout{fitter: f, rows: min(len(f.index), mostRows), seen: map[string]bool{}, cells: map[prepare.Side][]int32{}, sums: make([]cell, mostCells)}
	s.joint = make([]int32, s.rows)
	effects := make([]float64, len(f.axes))
	for _, t := range f.terms {
		if t.sides == nil || f.axes[t.sides[0].Axis].alone {
			continue
		}
		s.leading = append(s.leading, t.sides[0].Axis)
		for target, values := range t.values {
			effects[t.sides[0].Axis] += floats.Dot(t.weights[target], floats.MulTo(make([]float64, len(values)), values, values))
		}
	}
	slices.SortStableFunc(s.leading, func(a, b int) int { return cmp.Compare(effects[b], effects[a]) })
	affordable := int(math.Sqrt(2 * mostWork / float64(s.rows*len(f.scores))))
	s.leading = s.leading[:min(len(s.leading), mostAxes, max(fewestAxes, affordable))]
	for k, first := range s.leading {
		for _, second := range s.leading[:k] {
			for _, bins := range resolutions {
				s.propose([]prepare.Side{s.side(first, bins), s.side(second, bins)})
			}
		}
	}
	return s
}

// side returns the finest one of an axis that has up to so many bins.
func (s *scout) side(axis, bins int) prepare.Side {
	side := prepare.Side{Axis: axis}
	for len(s.axes[axis].Edges)>>side.Shift >= bins {
		side.Shift++
	}
	return side
}

func (s *scout) propose(sides []prepare.Side) {
	slices.SortFunc(sides, func(a, b prepare.Side) int { return a.Axis - b.Axis })
	if name := fmt.Sprint(sides); !s.seen[name] {
		s.seen[name] = true
		if c := s.measure(sides); c.gain > leastGain/2 {
			s.candidates = append(s.candidates, c)
		}
	}
}

// addBest adds a term for the best cross, and reports whether any was good enough.
func (s *scout) addBest() bool {
	for len(s.candidates) > 0 {
		slices.SortStableFunc(s.candidates, func(a, b cross) int { return cmp.Compare(b.gain, a.gain) })
		stale := s.candidates[0].gain
		s.candidates[0] = s.measure(s.candidates[0].sides)
		best := s.candidates[0]
		if len(s.candidates) > 1 && best.gain < 0.9*s.candidates[1].gain && best.gain < stale {
			continue
		}
		if s.candidates = s.candidates[1:]; best.gain < leastGain {
			return false
		}
		s.step([]*term{s.addTable(best.sides, best.variance)})
		s.proposeAround(best.sides)
		return true
	}
	return false
}

// proposeAround proposes the crosses that have one side finer or coarser, or one side more.
func (s *scout) proposeAround(sides []prepare.Side) {
	for k, side := range sides {
		for _, by := range []int{-2, -1, 1} {
			if other := slices.Clone(sides); side.Shift+by >= 0 && len(s.axes[side.Axis].Edges)>>(side.Shift+by) > 0 {
				other[k].Shift += by
				s.propose(other)
			}
		}
	}
	for _, axis := range s.leading {
		if len(sides) < mostSides && !slices.ContainsFunc(sides, func(side prepare.Side) bool { return side.Axis == axis }) {
			for _, bins := range resolutions[:2] {
				s.propose(append(slices.Clone(sides), s.side(axis, bins)))
			}
		}
	}
}

// measure returns a cross with the variance that suits its cells, and what that adds to the log marginal likelihood.
func (s *scout) measure(sides []prepare.Side) cross {
	c := cross{sides: sides}
	if !s.sumCells(sides) {
		return c
	}
	var excess, spread float64
	for _, cell := range s.touched {
		excess, spread = excess+cell.pull*cell.pull-cell.curvature, spread+cell.curvature*cell.curvature
	}
	if c.variance = excess / spread; !(c.variance > 0) { // The sums are no larger than noise would make them.
		return c
	}
	for range 2 {
		var squares, freedom float64
		for _, cell := range s.touched {
			inverse := c.variance / (1 + c.variance*cell.curvature)
			squares, freedom = squares+cell.pull*inverse*cell.pull*inverse, freedom+cell.curvature*inverse
		}
		c.variance = squares / freedom
	}
	product := 1.0 // It spares most logarithms.
	for _, cell := range s.touched {
		widening := 1 + c.variance*cell.curvature
		c.gain += c.variance * cell.pull * cell.pull / widening / 2
		if product *= widening; product > 1e200 {
			c.gain, product = c.gain-math.Log(product)/2, 1
		}
	}
	c.gain -= math.Log(product) / 2
	return c
}

// sumCells sets touched to the cells that have rows, for one target after another, and in units of its noise. It reports whether there was room.
func (s *scout) sumCells(sides []prepare.Side) bool {
	size := 1
	clear(s.joint)
	for _, side := range sides {
		n := s.axes[side.Axis].size(side.Shift)
		if size *= n; size > mostCells {
			return false
		}
		for i, cell := range s.cellsOf(side)[:len(s.joint)] {
			s.joint[i] = s.joint[i]*int32(n) + cell
		}
	}
	s.touched = s.touched[:0]
	for t, noise := range s.noises {
		pulls, curvatures := s.pulls[t][:len(s.joint)], s.curvatures[t][:len(s.joint)]
		for i, c := range s.joint {
			s.sums[c].pull += pulls[i]
			s.sums[c].curvature += curvatures[i]
		}
		take := func(c int32) {
			if sum := s.sums[c]; sum.curvature > 0 {
				s.touched, s.sums[c] = append(s.touched, cell{sum.pull / noise, sum.curvature / noise}), cell{}
			}
		}
		for c := 0; c < size && size <= len(s.joint); c++ {
			take(int32(c))
		}
		for i := 0; i < len(s.joint) && size > len(s.joint); i++ {
			take(s.joint[i])
		}
	}
	return true
}

func (s *scout) cellsOf(side prepare.Side) []int32 {
	if s.cells[side] == nil {
		cells := make([]int32, s.rows)
		for i, row := range s.index[:s.rows] {
			cells[i] = s.axes[side.Axis].cell(row, side.Shift)
		}
		s.cells[side] = cells
	}
	return s.cells[side]
}
