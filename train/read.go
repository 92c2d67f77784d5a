package train

import (
	"cmp"
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/fit"
	"github.com/sketchgen/sketchgen/internal/data/survey"
	"github.com/sketchgen/sketchgen/spec"
)

// mostPrepared is the width above which a file is taken as it is: a spec has no room for more columns.
const mostPrepared = 8192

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
	if n := s.Keys.InputDim(); n > 0 && r.Sparse {
		r.Width = max(r.Width, n) // Its last inputs may be zero in every row.
	}
	raw = raw && r.Width <= mostPrepared && (!r.Sparse || r.Width <= mostDensified)
	s.table, err = survey.Read(ctx, r, raw, func(rows int) {
		if rows%4096 == 0 {
			s.Progress(fmt.Sprintf("reading %s: %d rows", r.Name, rows), 0)
		}
	})
	if err == nil {
		err = s.judgeColumns(raw)
	}
	if err != nil {
		return err
	}

	s.labels = fit.NewLabels(r, fit.Task(s.Task))
	for i := range s.table.Len() {
		s.labels.Add(s.table.Row(i))
	}
	if s.Logistic {
		s.labels.Task = fit.Classify
	}
	if guess := s.labels.Guess(); guess != "" {
		s.Note(guess)
	}
	s.all, s.classes, err = s.labels.Examples(s.table.Prepared(nil))
	if err = cmp.Or(err, fit.CheckVariance(s.Keys, s.all)); err == nil && s.all.Len() < fewestRows {
		return fmt.Errorf("%s: its %d rows are too few to choose a model on: give at least %d", r.Name, s.all.Len(), fewestRows)
	}
	return err
}

const fewestRows = 10

func (s *search) judgeColumns(raw bool) error {
	if !raw && s.Categories != "" {
		return fmt.Errorf("%s: -categories cannot apply, as the columns are taken as they are with prepare, with landmarks, or in a very wide file: leave it out", s.table.Source)
	}
	if !raw {
		return s.table.CheckWhole()
	}
	leftOut, err := s.table.Judge(s.Categories, s.Columns != "")
	for _, c := range leftOut {
		s.leftOut = append(s.leftOut, LeftOut{c.String(), c.Why})
	}
	for _, line := range survey.Account(leftOut) {
		s.Note(s.table.Source + ": " + line)
	}
	for _, c := range s.table.Columns {
		if c.Coarse && !s.Keys.Sets("precision") {
			s.Keys.Precision = spec.Float64
			s.Note(fmt.Sprintf("%s: float32 would blur the numbers of %.40q, so the precision is float64", s.table.Source, c.String()))
		}
	}
	return err
}
