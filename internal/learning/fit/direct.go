package fit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/spec"
)

// This file has the parts of a score that come straight from the inputs. The features are fitted to what those leave.

// offset returns the direct terms of the spec, and all rows with their offsets. Any trend is that of the rows at some places, or of all for nil.
func (f File) offset(ctx context.Context, all dataset.Set, index []int) (dataset.Set, modelfile.Direct, error) {
	direct := f.sums(all.Labels)
	from, err := all.Offset(direct)
	if err != nil || !f.hasSlopes(all.Labels) {
		return from, direct, err
	}
	if index != nil {
		from = from.Subset(index)
	}
	slopes, err := Slopes(ctx, from, f.Spec.Prepare)
	if err != nil {
		return all, nil, err
	}
	direct = append(modelfile.Trend(f.Spec.Prepare, slopes), direct...)
	all, err = all.Offset(direct)
	return all, direct, err
}

func (f File) hasSlopes(labels dataset.Labels) bool {
	return HasSlopes(labels, f.Loss) && prepare.TrendInput(f.Spec.Prepare) >= 0
}

// sums returns the terms of the spec's tables, or nil unless those were learnt for such labels and this loss.
func (f File) sums(labels dataset.Labels) modelfile.Direct {
	t := prepare.TablesOf(f.Spec.Prepare)
	switch {
	case t == nil || t.Loss != f.Loss.Name() || (t.Classes == nil) != (labels.Classes == nil):
		return nil
	case t.Classes == nil && (t.Sums() != labels.Targets() || t.Labels != nil && f.Data.LabelNames != nil && !slices.Equal(t.Labels, f.Data.LabelNames)):
		return nil
	}
	return modelfile.Sums(f.Spec.Prepare).Reclassed(t.Classes, labels.Classes)
}

// isShaped reports whether train may have learnt much of the spec from labels: its tables, or where its landmarks are.
func (f File) isShaped() bool {
	return f.Spec.Tables != "" || prepare.Serves(f.Spec.Prepare) && f.Spec.Landmarks != ""
}

func (f File) doubtsOfTables(labels dataset.Labels) []string {
	switch t := prepare.TablesOf(f.Spec.Prepare); {
	case !f.isShaped():
		return nil
	case t != nil && f.sums(labels) == nil:
		return []string{fmt.Sprintf("the spec's tables were learnt for the %s loss of %.100s, so this model does without them and may be far worse: "+
			"run sketchgen train for other labels or another loss.", t.Loss, cmp.Or(quote.List(slices.Concat(t.Classes, t.Labels), 40, ", "), "its label"))}
	}
	return []string{"the spec's landmarks and any tables stay as train learnt them. If it saw these rows, the held-out score and any new interval are too good: " +
		"go by -test, or run sketchgen train to learn all of the model again."}
}

// UsualLoss returns the loss for a spec if none is asked for: the loss of its tables, or else of its last model if that has a link or train wrote the spec.
func UsualLoss(s spec.Spec, last *modelfile.About) loss.Loss {
	if t := prepare.TablesOf(s.Prepare); t != nil {
		if l, err := loss.Named(t.Loss); err == nil {
			return l
		}
	}
	if last != nil && (last.Loss().Link().Mean != nil || prepare.Serves(s.Prepare)) {
		return last.Loss()
	}
	return loss.Squared
}

// takes reports whether a loss can fit some labels.
func takes(l loss.Loss, labels dataset.Labels) bool {
	return l != nil && l.Suits(labels.Classes != nil) && !slices.ContainsFunc(labels.Values, func(y []float64) bool { return l.Check(slices.Min(y)) != nil })
}
