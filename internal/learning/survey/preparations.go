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
			c.Plain = prepare.Column{Scale: c.Plain.Scale}
		}
		entries = append(entries, c.Plain)
	}
	return entries
}

// OnOneScale gives all columns the same scale, if they seem to have one unit, as pixels and embeddings
// do. Standardising would blow up those that hardly vary. It returns nil for any other table.
func (t *Table) OnOneScale() []prepare.Column {
	const fewest = 32 // columns
	entries := t.Standardised()
	var scales []float64
	for _, c := range entries {
		if prepare.KindOf(c) != prepare.Numbers {
			return nil
		}
		if c.Scale > 0 {
			scales = append(scales, c.Scale)
		}
	}
	slices.Sort(scales)
	if len(scales) < fewest || scales[len(scales)-1] > 30*scales[len(scales)/2] {
		return nil
	}
	shared := prepare.Rounded(floats.Norm(scales, 2)/math.Sqrt(float64(len(scales))), 3)
	for c := range entries {
		if !entries[c].Unused {
			entries[c].Center, entries[c].Scale = 0, shared
		}
	}
	return entries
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
