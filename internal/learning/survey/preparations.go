package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file has the ways to prepare a table that a search starts from. Each returns an entry for each column.

// Standardised gives each column unit variance. Sparse numbers are only scaled, so that they stay sparse.
func (t *Table) Standardised() (entries []prepare.Column) {
	for _, c := range t.Columns {
		if t.Sparse && prepare.KindOf(c.Plain) == prepare.Numbers {
			c.Plain = prepare.Column{Scale: c.Plain.Scale, Range: withZero(c.Plain.Range), Typical: c.Plain.Typical}
		}
		entries = append(entries, c.Plain)
	}
	return entries
}

// OnOneScale gives all columns the same scale and range, if they seem to have one unit, as pixels and embeddings
// do. Standardising would blow up those that hardly vary. It returns nil for any other table.
func (t *Table) OnOneScale() []prepare.Column {
	const fewest = 32 // columns
	entries := t.Standardised()
	var scales []float64
	var all [2]float64 // one range for all, with 0 in it
	for _, c := range entries {
		if prepare.KindOf(c) != prepare.Numbers {
			return nil
		}
		if c.Scale > 0 {
			scales, all = append(scales, c.Scale), [2]float64{min(all[0], c.Range[0]), max(all[1], c.Range[1])}
		}
	}
	slices.Sort(scales)
	if len(scales) < fewest || scales[len(scales)-1] > 30*scales[len(scales)/2] {
		return nil
	}
	shared := prepare.Rounded(floats.Norm(scales, 2)/math.Sqrt(float64(len(scales))), 3)
	for c := range entries {
		if !entries[c].Unused {
			entries[c].Center, entries[c].Scale, entries[c].Range = 0, shared, &all
		}
	}
	return entries
}

// withZero returns a range that keeps the zeros of a sparse row, or nil for none.
func withZero(r *[2]float64) *[2]float64 {
	if r == nil {
		return nil
	}
	return &[2]float64{min(r[0], 0), max(r[1], 0)}
}

// Learnt has what each kind of column learns from the labels of the rows at some places. It returns nil if none learns anything.
func (t *Table) Learnt(all dataset.Labels, index []int) []prepare.Column {
	entries, labels, learnt := t.Standardised(), all.Subset(index), false
	for i, c := range t.Columns {
		if kind, learns := prepare.KindOf(c.Plain).(prepare.Learner); learns {
			if entry, better := kind.Learn(c.Profile, cells{t, i, index}, labels.Centred(), labels.Weight); better {
				entries[i], learnt = entry, true
			}
		}
	}
	if !learnt {
		return nil
	}
	return entries
}

// Relearnt returns some entries with what they took from the labels in [Table.Learnt] taken from other rows. Their weights stay.
func (t *Table) Relearnt(entries []prepare.Column, all dataset.Labels, index []int) []prepare.Column {
	if !slices.ContainsFunc(entries, func(c prepare.Column) bool { return c.Values != nil }) {
		return entries
	}
	entries = slices.Clone(entries)
	for i, c := range t.Learnt(all, index) {
		if entries[i].Values != nil {
			c.Weight = entries[i].Weight
			entries[i] = c
		}
	}
	return entries
}

// Ranged returns some entries with the ranges that the rows at some places would give their columns of numbers, widened or not.
func (t *Table) Ranged(entries []prepare.Column, index []int, widen bool) []prepare.Column {
	entries = slices.Clone(entries)
	for i, c := range t.Columns {
		if entries[i].Range == nil || c.Plain.IsText() || t.Sparse {
			continue
		}
		all, some := *c.Plain.Range, [2]float64{math.Inf(1), math.Inf(-1)}
		for _, row := range index {
			x := c.Plain.Settled(t.Number(row, i))
			some = [2]float64{min(some[0], x), max(some[1], x)}
		}
		if c.Plain.Range = &some; widen {
			c.Widen()
		}
		entries[i].Range = &[2]float64{max(all[0], c.Plain.Range[0]), min(all[1], c.Plain.Range[1])}
	}
	return entries
}
