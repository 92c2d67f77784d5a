package train

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/spec"
)

// mostPrepared is the width above which a file is taken as it is: a spec has no room for more columns.
const mostPrepared = 8192

const fewestRows = 10

// read takes in the file, and tells its columns and its labels apart.
func (s *search) read(ctx context.Context, path string) (err error) {
	// Given landmarks are inputs, so the rows must be prepared as they were.
	raw := s.Keys.Prepare == nil && s.Keys.Landmarks == ""
	o := s.options()
	o.Raw, o.Prepare, o.Targets, o.Report = raw, s.Keys.Prepare, true, s.Note
	r, err := data.Open(path, o)
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }() // Nothing was written to it.
	if !r.Labelled {
		return fit.Unlabelled(r)
	}
	if err := fit.CheckFileKeys(s.Keys, r); err != nil {
		return err
	}
	if n := s.Keys.InputDim(); n > 0 && r.Sparse {
		r.Width = max(r.Width, n) // Its last inputs may be zero in every row.
	}
	raw = raw && r.Width <= mostPrepared && (!r.Sparse || r.Width <= mostDensified)
	if !raw && r.Categorical != nil {
		return fmt.Errorf("%s: -categories cannot name an input, as the columns are taken as they are with prepare, "+
			"with landmarks, or in a very wide file: leave it out", r.Name)
	}
	s.table, err = survey.Read(ctx, r, raw, func(rows int) {
		if rows%4096 == 0 {
			s.Progress(fmt.Sprintf("reading %s: %d rows", r.Name, rows), 0)
		}
	})
	if err != nil {
		return err
	}
	if !raw {
		return cmp.Or(s.table.CheckWhole(), s.readLabels(r))
	}
	if err := s.table.Judge(s.Columns != ""); err != nil {
		return err
	}
	if err := s.readLabels(r); err != nil {
		return err
	}
	return s.settleColumns()
}

// readLabels makes examples of the table's rows.
func (s *search) readLabels(r *data.Reader) (err error) {
	s.labels = fit.NewLabels(r, fit.Task(s.Task))
	for i := range s.table.Len() {
		s.labels.Add(s.table.Row(i))
	}
	if s.Logistic {
		s.labels.Task = fit.Classify
	}
	if guess := s.labels.Guess(s.table.Ordered); guess != "" {
		s.Note(guess)
	}
	s.all, s.classes, err = s.labels.Examples(s.table.Prepared(nil))
	if err != nil {
		return err
	}
	if s.all.Len() < fewestRows {
		return fmt.Errorf("%s: its %d rows are too few to choose a model on: give at least %d", r.Name, s.all.Len(), fewestRows)
	}
	if slices.ContainsFunc(s.all.Values, survey.IsCoarse) {
		s.widen("the labels")
	}
	return fit.CheckVariance(s.Keys, s.all)
}

// settleColumns leaves out the columns that nothing can be learnt from, and says so.
func (s *search) settleColumns() error {
	s.table.KeepTrends(s.all)
	leftOut, err := s.table.LeaveOut()
	if err != nil {
		return err
	}
	for _, c := range leftOut {
		s.leftOut = append(s.leftOut, LeftOut{c.String(), c.Why})
	}
	for _, line := range survey.Account(leftOut) {
		s.Note(s.table.Source + ": " + line)
	}
	if line := s.table.RareTexts(); line != "" {
		s.Note(s.table.Source + ": " + line)
	}
	for _, c := range s.table.Columns {
		switch numbers := fmt.Sprintf("the numbers of %.40q", c.String()); {
		case !c.Coarse:
		case s.Keys.Precision == spec.Float32:
			s.table.Warnings = append(s.table.Warnings, "float32 blurs "+numbers+", which -test measures and the held-out score does not: leave -precision out.")
		default:
			s.widen(numbers)
		}
	}
	return nil
}

// widen sets the precision to float64 for the sake of some numbers, unless it is given.
func (s *search) widen(numbers string) {
	if !s.Keys.Sets("precision") {
		s.Keys.Precision = spec.Float64
		s.Note(fmt.Sprintf("%s: float32 would blur %s, so the precision is float64", s.table.Source, numbers))
	}
}
