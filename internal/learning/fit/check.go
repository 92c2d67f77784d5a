package fit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/spelling"
	"github.com/sketchgen/sketchgen/spec"
)

// This file refuses what no model can be fitted to, as early as that shows.

// CheckKeys refuses a column of a file where a key wants the name of a model's file. People try -weights for the weights of rows.
func CheckKeys(s spec.Spec, r *data.Reader) error {
	for _, key := range [][2]string{{"weights", s.Weights}, {"variance", s.Variance}} {
		name := strings.TrimPrefix(strings.TrimPrefix(key[1], "name:"), "number:")
		_, notNumber := strconv.Atoi(name)
		named := slices.ContainsFunc(r.Header, func(column string) bool { return spelling.Fold(column) == spelling.Fold(name) })
		if name != "" && (named || notNumber == nil) {
			return fmt.Errorf("%s: %s names a file of the model, but %.40q stands for a column of %s: "+
				"to weigh the rows give -sample-weight, or else a name that ends in .npy", s.Place(key[0]), key[0], key[1], r.Name)
		}
	}
	return nil
}

// CheckGaps refuses a text of -gaps that the generated code of a spec would not take for one.
func CheckGaps(s spec.Spec, r *data.Reader) error {
	for i, texts := range r.Gaps {
		for _, text := range texts {
			if i >= len(s.Prepare) || !s.Prepare[i].Unused && !s.Prepare[i].IsGap(text) {
				return fmt.Errorf("%s: -gaps has %.40q for input %d, but the spec says how inputs are read, and has no such gap: "+
					"add it to the column's key gaps, or run sketchgen train; for the label alone, write -gaps LABEL=%.40[2]s", r.Name, text, i+1)
			}
		}
	}
	return nil
}

// CheckLabels refuses labels that a spec can have no model of.
func CheckLabels(s spec.Spec, l dataset.Labels) error {
	switch classes := len(l.Classes); {
	case s.Variance != "" && classes > 0:
		return fmt.Errorf("%s: variance is for a regression, and a classifier has probabilities instead: remove it", s.Place("variance"))
	case classes*(s.Output+1) > modelfile.MaxNumbers:
		return fmt.Errorf("%s: output %d for %d classes is above the limit of %d numbers in a model: use fewer features",
			s.Place("output"), s.Output, classes, modelfile.MaxNumbers)
	}
	return nil
}

// CheckInterval refuses -interval, unless its share is 0, where there can be none.
func CheckInterval(s spec.Spec, share float64, l dataset.Labels) error {
	switch {
	case share == 0:
	case l.Classes != nil:
		return errors.New("-interval is for a regression, and a classifier has probabilities instead: leave it out, or give -task regress")
	case l.Targets() > 1:
		return fmt.Errorf("-interval is for one label, but there are %d: train a model for each", l.Targets())
	case s.SparseOnly():
		return errors.New("-interval needs dense inputs, and these are too many: leave it out")
	}
	return nil
}

// Check refuses what the start of the file already shows.
func (f File) Check() error {
	s, r := f.Spec, f.Data
	switch {
	case slices.ContainsFunc(r.Categorical, func(i int) bool { return i >= len(s.Prepare) || !s.Prepare[i].IsText() && !s.Prepare[i].Unused }):
		return fmt.Errorf("%s: -categories names an input, but the spec says how those are read: name only the label, or run sketchgen train", r.Name)
	case slices.ContainsFunc(r.Prose, func(i int) bool { return i >= len(s.Prepare) || !s.Prepare[i].Words && !s.Prepare[i].Unused }):
		return fmt.Errorf("%s: -text names an input that the spec does not read as words: leave the flag out, or run sketchgen train", r.Name)
	case slices.ContainsFunc(slices.Collect(maps.Keys(r.Dates)), func(i int) bool {
		return i >= len(s.Prepare) || !s.Prepare[i].Unused && (s.Prepare[i].Date == "" || s.Prepare[i].Date != cmp.Or(r.Dates[i], s.Prepare[i].Date))
	}):
		return fmt.Errorf("%s: -dates names an input that the spec does not read as such dates: leave the flag out, change the column's key date, or run sketchgen train", r.Name)
	case f.method() == solver.Direct && s.Output > linalg.MaxSide && r.Rows() >= linalg.MaxSide:
		return fmt.Errorf("%s: output %d is too many features to solve for directly with the %d rows of %s: "+
			"use at most %d, or -solver iterative with a ridge above 0", s.Place("output"), s.Output, r.Rows(), r.Name, linalg.MaxSide)
	}
	return cmp.Or(dataset.CheckLabelled(r), CheckKeys(s, r), CheckGaps(s, r))
}
