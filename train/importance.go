package train

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// importance returns the share of each column in what a candidate loses on held-out rows, when one column
// at a time is shuffled. With too many columns for that, or no time, it goes by the squares of any weights.
func (s ending) importance(ctx context.Context, c *candidate) (columns []Column) {
	f := s.joined(c.fits[0], c.fittedLoss())
	if f.columns == nil {
		return nil
	}
	shares, err := s.shuffledLosses(ctx, c, f)
	if err != nil || floats.Sum(shares) == 0 {
		if !slices.ContainsFunc(f.columns, func(entry prepare.Column) bool { return entry.Weight > 0 }) {
			return nil
		}
		shares = make([]float64, len(f.columns))
		for i, entry := range f.columns {
			spread := cmp.Or(entry.Weight, 1)
			if entry.Curve == nil {
				spread = entry.Factor() * cmp.Or(s.table.Columns[i].Plain.Scale, 1)
			}
			if !entry.Unused {
				shares[i] = spread * spread
			}
		}
	}
	total := floats.Sum(shares)
	for i, share := range shares {
		if s.table.Columns[i].Why == "" {
			columns = append(columns, Column{s.table.Columns[i].String(), share / total})
		}
	}
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(b.Share, a.Share) })
	return columns
}

// shuffledLosses returns by how much shuffling each column raises the loss, or nil if that is too much work.
func (s ending) shuffledLosses(ctx context.Context, c *candidate, f fitted) ([]float64, error) {
	const mostRows, mostWork = 1500, 1e11
	index := s.folds[0].Held
	index = index[:min(len(index), mostRows)]
	const toPack = 100 // an input of a row or of a landmark, for each column
	if pass := len(index)*c.size + toPack*(len(index)+c.size); float64(len(f.columns))*float64(pass)*float64(s.inputs(f.geometry)+40) > mostWork {
		return nil, nil
	}
	m, err := s.lab.open(ctx, c.trial, &f, 0, index)
	if err != nil {
		return nil, err
	}
	defer m.Close()
	rises, whole := make([]float64, len(f.columns)), 0.0
	for column := -1; column < len(rises); column++ {
		if column >= 0 && f.columns[column].Unused {
			continue
		}
		held := dataset.Set{Rows: s.table.Shuffled(f.columns, column), Labels: s.labels}.Subset(index)
		held.Rows, _ = dataset.Keep(held.Rows) // The table is in memory.
		held, _ = held.Offset(f.direct())
		losses, err := lossesOf(ctx, c, f, m, held)
		if err != nil {
			return nil, err
		}
		if loss := stat.Mean(losses, nil); column < 0 {
			whole = loss
		} else {
			rises[column] = max(0, loss-whole)
		}
	}
	return rises, nil
}
