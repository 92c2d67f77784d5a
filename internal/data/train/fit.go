package train

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/gram"
	"github.com/sketchgen/sketchgen/internal/data/model"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// Fitted is a model, and what its training has shown.
type Fitted struct {
	Model    *learn.Model
	Task     Task
	Rows     int
	Counts   []int // of the rows of each of the model's classes
	HeldOut  learn.Validation
	Warnings []string
}

// Check refuses what the start of a file already shows that no model can be fitted to.
func Check(s spec.Spec, r *data.Reader) error {
	switch {
	case !r.Labelled:
		return fmt.Errorf("%s: it has no labels: name their column with -label, or their file with -labels", r.Name)
	case s.Output > gram.MaxFeatures && r.Rows() >= gram.MaxFeatures:
		return fmt.Errorf("%s: output %d is too many features to solve for with the %d rows of %s: use at most %d, or -rows %d",
			s.Place("output"), s.Output, r.Rows(), r.Name, gram.MaxFeatures, gram.MaxFeatures-1)
	}
	return nil
}

// Fit trains on every row. A nil ridge is chosen.
func (p Pass) Fit(ctx context.Context, ridge *float64) (Fitted, error) {
	if p.spec().Precision == spec.Float32 {
		return fit[float32](ctx, p, ridge)
	}
	return fit[float64](ctx, p, ridge)
}

func fit[T runner.Float](ctx context.Context, p Pass, ridge *float64) (Fitted, error) {
	learner, labels := learn.NewRidge(features[T](p.spec())), newLabels(p.Data, p.Task)
	err := eachBlock(ctx, p, func(b *runner.Block[T], z []T) error {
		classes, targets, err := labels.read(b.Labels, b.Lines)
		switch {
		case err != nil:
			return err
		case classes == nil:
			return learner.Add(z, targets)
		case len(labels.classes)*(p.spec().Output+1) > model.MaxNumbers:
			return fmt.Errorf("%s: output %d for %d classes is above the limit of %d numbers in a model: use fewer features",
				p.spec().Place("output"), p.spec().Output, len(labels.classes), model.MaxNumbers)
		}
		return learner.AddClasses(z, classes)
	})
	if err == nil {
		err = labels.check()
	}
	if err != nil {
		return Fitted{}, err
	}

	f := Fitted{Task: labels.task, Rows: labels.rows, Warnings: labels.warnings()}
	if ridge != nil {
		f.Model, err = learner.Solve(*ridge)
	} else {
		f.Model, err = learner.Fit()
	}
	if err != nil {
		return Fitted{}, fmt.Errorf("%s: %w", p.Data.Name, err)
	}
	f.Model.Columns, f.Model.FirstIndex = p.Data.Columns, p.Data.FirstIndex
	for _, class := range f.Model.Classes {
		f.Counts = append(f.Counts, labels.byKey[classKey(class)].rows)
	}
	f.HeldOut, err = learner.Validate(f.Model.Ridge)
	if err != nil { // Without the held-out rows, a system can be singular at ridge 0.
		f.Warnings = append(f.Warnings, fmt.Sprintf("there is no held-out score: %v.", err))
	} else if f.isUseless() {
		f.Warnings = append(f.Warnings, "on held-out rows the model is no better than always guessing: check the labels, the kernel and the scale of the inputs.")
	}
	return f, nil
}

func (f Fitted) isUseless() bool {
	const fewest = 20 // held-out rows that say anything
	if f.Task == Classify {
		return f.HeldOut.Rows >= fewest && f.HeldOut.Score <= f.HeldOut.Baseline
	}
	return f.HeldOut.Rows >= fewest && f.HeldOut.Score >= 0.99*f.HeldOut.Baseline
}
