package train

import (
	"context"

	"github.com/sketchgen/sketchgen/internal/learning/shards"
	"github.com/sketchgen/sketchgen/spec"
)

// A Refit fits a trained spec again, to rows that are spread over files or machines.
//
// [Refit.Fit] fits any model that [Table] can choose. It asks questions of all files, each of which takes one pass over
// them. A worker gets a Refit from [UnpackRefit], answers for its files with [Refit.Answer], and needs no go command.
//
// There is also a way with no questions: [Refit.Sum], [Refit.Merge] and [Refit.Save]. Sums are a stored [learn.Accumulator],
// of about 4 D² bytes for D features. They give the exact model for the squared loss, and for any other one step of
// Newton's method from the trained model. In both ways, no bytes stand for no rows.
type Refit struct {
	// Ridge is the ridge of the trained model, unless it is changed.
	Ridge float64

	job *shards.Job
}

// NewRefit takes a spec whose weights were written by train or fit. The new model has their loss, their kind of labels and their calibration.
// It also keeps their tables, their trend, their interval and their factors for the classes, and weighs rows by their column unless [Data] names another.
func NewRefit(s spec.Spec) (*Refit, error) { return refitOf(shards.New(s)) }

func refitOf(job *shards.Job, err error) (*Refit, error) {
	if err != nil {
		return nil, err
	}
	return &Refit{job.Trained.Ridge, job}, nil
}

// Pack returns all that a worker needs: the spec and its files, and unless it has landmarks its sketcher, compiled
// for the worker's system. Empty names stand for this system. The result holds a program, so keep it where only you can write.
func (r *Refit) Pack(ctx context.Context, goos, goarch string) ([]byte, error) {
	return r.job.Pack(ctx, goos, goarch)
}

// UnpackRefit undoes [Refit.Pack].
func UnpackRefit(packed []byte) (*Refit, error) { return refitOf(shards.Unpack(packed)) }

// Fit writes the model to a file for the key weights, and any variance to the file that the spec names. ask must
// return the combined answers of all files to a question. Up to 4,096 features of the squared loss take one
// question, or two with a variance. Any other model takes dozens. Fit returns warnings, such as of a class that is new.
func (r *Refit) Fit(ctx context.Context, path string, ask func(ctx context.Context, question []byte) ([]byte, error)) (warnings []string, err error) {
	return r.job.Fit(ctx, path, r.Ridge, ask)
}

// Answer returns the answer of one data file to a question. Like [Table], it leaves out rows that have no label.
func (r *Refit) Answer(ctx context.Context, question []byte, path string, d Data) ([]byte, error) {
	return r.job.Answer(ctx, question, path, d.options())
}

// Combine returns the answer of all the files of some answers to one question. They may be combined in any order.
func (r *Refit) Combine(answers ...[]byte) ([]byte, error) { return r.job.Combine(answers) }

// Sum returns the sums of a data file. Like [Table], it leaves out rows that have no label.
// Unless the spec has landmarks or comes from [UnpackRefit], that needs the go command.
func (r *Refit) Sum(ctx context.Context, path string, d Data) ([]byte, error) {
	if err := r.job.CheckSums(); err != nil {
		return nil, err
	}
	return r.job.Sum(ctx, path, d.options())
}

// Merge returns the sums of the rows of all the given ones.
func (r *Refit) Merge(sums ...[]byte) ([]byte, error) { return r.job.Merge(sums) }

// Save solves for the rows of some sums, and writes the model to a file for the key weights.
func (r *Refit) Save(ctx context.Context, path string, sums ...[]byte) error {
	if err := r.job.CheckSums(); err != nil {
		return err
	}
	return r.job.SolveSums(ctx, path, r.Ridge, sums)
}
