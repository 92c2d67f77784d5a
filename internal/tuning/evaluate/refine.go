package evaluate

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// This file chooses, at a given output, the keys whose best value depends on the rows.

// refinePairs is how many those choices go by.
const refinePairs = 1000

// withWidth returns a modulated spec with at most so many features, of which a sketch of the polynomial has a given width.
func withWidth(s spec.Spec, output, width int) (spec.Spec, bool) {
	m := *s.Modulation
	m.Output, s.Modulation = width, &m
	if m.Split {
		width += s.InputDim() + 1
	}
	s.Draws = output / width &^ 1
	s, err := s.Resolve()
	return s, err == nil && s.Draws > 0
}

// bestWidth walks downhill over the width of a modulation. A wider one has less error of its own, but leaves fewer radial draws.
func (d *Sample) bestWidth(s spec.Spec, output int) spec.Spec {
	widths, least := fastSizes(output/2), verify.PredictRows(s, d.rows, refinePairs).Error
	start, _ := slices.BinarySearch(widths, s.Modulation.Output)
	for _, step := range []int{8, -8, 3, -3} { // Eight are a factor of 2.
		for i := start + step; i >= 0 && i < len(widths); i += step {
			next, valid := withWidth(s, output, widths[i])
			if !valid {
				break
			}
			e := verify.PredictRows(next, d.rows, refinePairs).Error
			if !(e < least) {
				break
			}
			s, least, start = next, e, i
		}
	}
	return s
}

// termChooser returns the function that gives a series the terms and the shares that suit the rows, or nil.
//
// With the variance V for one feature of each term, shares in proportion to √V have the least sum: (Σ √V)² over the output.
func (d *Sample) termChooser(probe spec.Spec) func(spec.Spec, int) spec.Spec {
	const mostTerms = 24
	probe.Terms, probe.Output = min(mostTerms, len(probe.Coefficients)), 2*mostTerms
	if probe.Coefficients == nil {
		probe.Terms = mostTerms
	}
	probe, err := probe.Resolve()
	if err != nil || probe.Tail == spec.Sample {
		return nil
	}
	var rows []reference.Row
	for _, row := range d.rows[:min(len(d.rows), refinePairs/3)] {
		rows = append(rows, reference.Row(row))
	}
	terms := reference.TermErrors(probe.Tree(), rows, refinePairs)
	return func(s spec.Spec, output int) spec.Spec {
		// The diagonal of a matrix of all rows counts for less than it does with a few rows, so the prediction has the last word.
		own := s
		own.Terms, own.Shares = 0, bestShares(terms, output)
		own, err := own.Resolve()
		if err == nil && verify.PredictRows(own, d.rows, refinePairs).Error < verify.PredictRows(s, d.rows, refinePairs).Error {
			return own
		}
		return s
	}
}

// bestShares returns one for each degree that is worth keeping. The greatest is 100.
func bestShares(terms []reference.TermError, output int) (best []float64) {
	var shares []float64
	least, sum := math.Inf(1), 0.0
	for i, term := range terms[:min(len(terms), output/2)] {
		shares = append(append(shares, make([]float64, term.Degree-len(shares))...), math.Sqrt(term.Variance))
		sum += shares[term.Degree]
		if loss := term.Bias + sum*sum/float64(output); loss < 0.99*least || i == 0 {
			best, least = slices.Clone(shares), loss
		}
	}
	most := slices.Max(append(best, math.SmallestNonzeroFloat64))
	for i := range best {
		best[i] = prepare.Rounded(100*(best[i]/most), 2)
	}
	return best
}

// hasWidth reports whether a spec has a modulation whose width is free.
func hasWidth(s spec.Spec) bool {
	if s.Draws == 0 {
		return false
	}
	method := sketch.Method(s.Modulation.Method).Definition()
	return method.Output == nil && !method.OwnVector
}
