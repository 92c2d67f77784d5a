package train

import (
	"context"
	"errors"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// A Refit fits a trained spec again, to rows that are spread over files or machines. Each file gives
// sums, sums merge in any order, and the merged ones give the model of all rows.
//
// Sums are a stored [learn.Accumulator], of about 4 D² bytes for D features. No bytes stand for no rows.
// A spec with landmarks needs nothing else; any other is compiled, and so needs the go command.
type Refit struct {
	// Ridge is that of the trained model, unless it is changed.
	Ridge float64

	spec    spec.Spec
	trained modelfile.File
}

// NewRefit takes a spec whose weights were written by train or fit. The new model has their kind of labels and their calibration.
// The spec may not have the key variance.
func NewRefit(s spec.Spec) (*Refit, error) {
	s, err := s.Resolve()
	if err != nil {
		return nil, err
	}
	if s.Weights == "" {
		return nil, fmt.Errorf("%s: weights is missing: run sketchgen train or fit on a sample first", s.Place("weights"))
	}
	if s.Variance != "" {
		return nil, fmt.Errorf("%s: sums give no variance, and its file would not match the new weights: remove the key, or run sketchgen fit on one machine", s.Place("variance"))
	}
	trained, err := modelfile.Weights(s.Path("weights"), s.Output, s.Fingerprint())
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: weights %w", s.Place("weights"), err)
	case trained.Logistic || trained.Fingerprint == "" || trained.Imported:
		return nil, fmt.Errorf("%s: sums give a model of the squared loss, and this is none of sketchgen's: run sketchgen fit on a sample first", s.Path("weights"))
	}
	return &Refit{trained.Ridge, s, trained}, nil
}

func (r *Refit) accumulator() *learn.Accumulator[float64] {
	return learn.NewAccumulator(learn.Identity[float64](r.spec.Output, r.spec.Fingerprint()))
}

// Sum returns the sums of a data file. Like [Table], it leaves out rows that have no label.
func (r *Refit) Sum(ctx context.Context, path string, d Data) ([]byte, error) {
	o := d.options()
	o.Categories = "" // The spec and the model say how cells are read.
	o.Width, o.Prepare, o.Trained, o.Targets = r.spec.InputDim(), r.spec.Prepare, fit.SchemaOf(r.trained), r.trained.Targets != nil
	rows, err := data.Open(path, o)
	if err == nil {
		defer func() { _ = rows.Close() }() // Nothing was written to it.
		sums := r.accumulator()
		if err = fit.With(ctx, r.spec, func(p *runner.Process) error {
			return fit.Pass{Spec: r.spec, Process: p, Data: rows, Progress: func(int) {}}.Accumulate(ctx, r.trained, sums)
		}); err == nil {
			return sums.MarshalBinary()
		}
	}
	if errors.Is(err, data.ErrNoRows) {
		return nil, nil
	}
	return nil, err
}

// Merge returns the sums of the rows of all the given ones.
func (r *Refit) Merge(sums ...[]byte) ([]byte, error) {
	all, err := r.merged(sums)
	if err != nil {
		return nil, err
	}
	return all.MarshalBinary()
}

func (r *Refit) merged(sums [][]byte) (*learn.Accumulator[float64], error) {
	all := r.accumulator()
	for _, stored := range sums {
		if len(stored) == 0 {
			continue
		}
		part := r.accumulator()
		if err := errors.Join(part.UnmarshalBinary(stored), all.Merge(part)); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Save solves for the rows of some sums, and writes the model to a file for the key weights.
func (r *Refit) Save(ctx context.Context, path string, sums ...[]byte) error {
	all, err := r.merged(sums)
	if err != nil {
		return err
	}
	solved, err := all.Solve(r.Ridge)
	if err != nil {
		return err
	}
	file := r.trained
	file.Rows, file.Classes, file.Ridge = solved.Weights, solved.Classes, r.Ridge
	if file.Folded, err = fit.Fold(ctx, fit.LandmarksOf(r.spec), file.Rows); err != nil {
		return err
	}
	content, err := file.Bytes()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return safefile.Write(path, content)
}
