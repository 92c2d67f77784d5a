// Package train joins data files, compiled sketchers and package learn, for the
// commands fit and predict.
package train

import (
	"context"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// Task is what the labels are. The empty one leaves that to be told from them.
type Task string

// The tasks.
const (
	Classify Task = "classify"
	Regress  Task = "regress"
)

// A Pass takes the rows of a file through the first sketcher of a process.
type Pass struct {
	Process  *runner.Process
	Data     *data.Reader
	Task     Task
	Progress func(rows int)
}

func (p Pass) spec() spec.Spec { return p.Process.Specs[0] }

// features stands for the sketcher in package learn, which is given features and not rows.
func features[T runner.Float](s spec.Spec) learn.Sketcher[T] {
	return learn.Identity[T](s.Output, s.Fingerprint())
}

func eachBlock[T runner.Float](ctx context.Context, p Pass, use func(b *runner.Block[T], features []T) error) error {
	sketcher, err := runner.Fastest[T](p.Process, 0, p.spec().Seed)
	if err != nil {
		return err
	}
	rows := 0
	return runner.EachBlock(ctx, p.Data, p.spec(), func(b *runner.Block[T]) error {
		z, err := sketcher.Features(b)
		if err != nil {
			return err
		}
		rows += b.Len()
		p.Progress(rows)
		return use(b, z)
	})
}
