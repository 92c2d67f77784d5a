package modelfile

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file has what a model does beyond weighing its features.

// Direct is the part of a model's scores that comes straight from its inputs: a trend, and the sums of tables.
type Direct []Term

// A Term adds its slope times one input to the score of one target.
type Term struct {
	Input  int     `json:"input"`
	Target int     `json:"target"`
	Slope  float64 `json:"slope"`
}

// At returns what the terms add for the inputs x.
func (d Direct) At(target int, x []float64) (sum float64) {
	for _, term := range d {
		if term.Target == target {
			sum += term.Slope * x[term.Input]
		}
	}
	return sum
}

// Trend returns the terms of a slope for each target, along the key trend of some columns.
func Trend(columns []prepare.Column, slopes []float64) (d Direct) {
	for target, slope := range slopes {
		d = append(d, Term{prepare.TrendInput(columns), target, slope})
	}
	return d
}

// Sums returns the terms that add the sums of any tables of some columns. The one sum of two classes is the difference of their logits.
func Sums(columns []prepare.Column) (d Direct) {
	t := prepare.TablesOf(columns)
	for sum := range t.Sums() {
		d = append(d, Term{prepare.Inputs(columns) - t.Sums() + sum, sum, t.Units[sum] / prepare.Faint})
	}
	if t != nil && len(t.Classes) == 2 {
		return Direct{{d[0].Input, 0, -d[0].Slope / 2}, {d[0].Input, 1, d[0].Slope / 2}}
	}
	return d
}

// Reclassed returns the terms of some classes for another list of classes. Those of a class that it lacks are left out.
func (d Direct) Reclassed(from, to []string) (moved Direct) {
	matcher := spelling.NewMatcher(to, true)
	for _, term := range d {
		found := true
		if from != nil {
			term.Target, found = matcher.Find(from[term.Target])
		}
		if found {
			moved = append(moved, term)
		}
	}
	return moved
}

// Link returns what the score of a target stands for.
func (f About) Link(target int) loss.Link {
	return f.Loss().Link().Floored(slices.Contains(f.NonNegative, target))
}

// An Interval bounds the label of a regression: from its prediction less one width, up to that plus another.
type Interval struct {
	Share float64 `json:"share"` // of new labels that it is to hold
	Below Width   `json:"below"`
	Above Width   `json:"above"`
}

// A Width is the exponential of a constant plus some step functions.
type Width struct {
	Constant float64 `json:"constant"`
	Steps    []Steps `json:"steps,omitempty"`
}

// Steps is a function of one input, or of the prediction for −1. It has a value for each bin that its edges make.
type Steps struct {
	Input  int       `json:"input"`
	Edges  []float64 `json:"edges"`
	Values []float64 `json:"values"`
}

// At returns the width for a prediction from the inputs x.
func (w Width) At(prediction float64, x []float64) float64 {
	sum := w.Constant
	for _, s := range w.Steps {
		at := prediction
		if s.Input >= 0 {
			at = x[s.Input]
		}
		bin, _ := slices.BinarySearch(s.Edges, at)
		sum += s.Values[bin]
	}
	return math.Exp(sum)
}

// Bounds returns those of a model that has an interval.
func (f About) Bounds(prediction float64, x []float64) (low, high float64) {
	low = prediction - f.Interval.Below.At(prediction, x)
	if f.NonNegative != nil {
		low = max(low, 0)
	}
	return low, prediction + f.Interval.Above.At(prediction, x)
}

// Inputs returns how many a row must have for the direct terms and the interval.
func (f About) Inputs() (n int) {
	for _, term := range f.Direct {
		n = max(n, term.Input+1)
	}
	for _, s := range f.Interval.steps() {
		n = max(n, s.Input+1)
	}
	return n
}

func (i *Interval) steps() []Steps {
	if i == nil {
		return nil
	}
	return slices.Concat(i.Below.Steps, i.Above.Steps)
}

// scoresSuit reports whether all of this file is sound for a model of so many targets.
func (f About) scoresSuit(targets int) bool {
	isStray := func(target int) bool { return target < 0 || target >= targets }
	return !slices.ContainsFunc(f.Direct, func(term Term) bool { return term.Input < 0 || isStray(term.Target) }) &&
		!slices.ContainsFunc(f.NonNegative, isStray) && (f.Interval == nil || targets == 1) && (f.Classes == nil || f.NonNegative == nil) &&
		!slices.ContainsFunc(f.Interval.steps(), func(s Steps) bool {
			return s.Input < -1 || len(s.Values) != len(s.Edges)+1 || !slices.IsSorted(s.Edges)
		})
}
