package fit

import (
	"context"
	"errors"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/interval"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// addInterval gives a model the bounds that its held-out rows show.
//
// Those are too narrow if train has shaped the spec on the same rows. So the model keeps the last one's bounds if they
// hold their share of these rows, unless they are so much wider that they must be for other labels.
func (f File) addInterval(ctx context.Context, fitted *Fitted, e Examples) (err error) {
	const luck, mostWider = 0.02, 10
	if fitted.HeldOut == nil {
		return errors.New("-interval needs held-out rows, and there are none: give more rows")
	}
	held, rows := fitted.HeldOut.Scored, dataset.Pick(e.Rows, dataset.Held(f.folds(e.labels)))
	fitted.Weights.Interval, err = interval.Fit(ctx, f.Interval, held, rows, f.Spec.InputDim()-prepare.TablesOf(f.Spec.Prepare).Sums())
	if err != nil || !f.isShaped() || f.Last == nil || f.Last.Interval == nil || f.Last.Interval.Share != f.Interval || f.Last.Inputs() > f.Spec.InputDim() {
		return err
	}
	_, width, err := f.coverage(fitted.Weights.About, held, rows)
	if err != nil {
		return err
	}
	share, lastWidth, err := f.coverage(*f.Last, held, rows)
	if share >= f.Interval-luck && width < lastWidth && lastWidth < mostWider*width {
		fitted.Weights.Interval = f.Last.Interval
	}
	return err
}

// coverage returns the share of some labels that a model's bounds hold, and the sum of their widths.
func (f File) coverage(m modelfile.About, held score.Scored, rows dataset.Rows) (share, width float64, err error) {
	read, room := rows.Reader(), make([]float64, f.Spec.InputDim())
	for i, prediction := range held.Predictions() {
		row, err := read(i)
		if err != nil {
			return 0, 0, err
		}
		low, high := m.Bounds(prediction[0], row.Dense(room))
		if y := held.Values[0][i]; low <= y && y <= high {
			share += held.Weight(i)
		}
		width += high - low
	}
	return share / held.TotalWeight(), width, nil
}
