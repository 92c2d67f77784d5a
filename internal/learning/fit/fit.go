// Package fit joins data files, sketchers and solvers, for fit, predict and train.
package fit

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/gram"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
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

// Solver is a way to solve. The empty one stands for whichever is faster.
type Solver string

// The solvers.
const (
	Direct    Solver = "direct"
	Iterative Solver = "iterative"
)

// A Pass takes the rows of a file through a sketch.
type Pass struct {
	Spec     spec.Spec
	Process  *runner.Process // whose first sketcher is the spec's; see [With]
	Data     *data.Reader
	Task     Task
	Progress func(rows int)
}

// With passes use the running sketcher of a spec. That is nil for landmarks: a fit needs
// only their kernel values, which this process computes with no build and no whitening of rows.
func With(ctx context.Context, s spec.Spec, use func(*runner.Process) error) error {
	if LandmarksOf(s) != nil {
		return use(nil)
	}
	return runner.With(ctx, []spec.Spec{s}, runner.Options{}, use)
}

// LandmarksOf returns the features of a spec that has landmarks, and otherwise nil.
func LandmarksOf(s spec.Spec) *solver.Landmarks {
	tree := s.Tree()
	points := sketch.LandmarksOf(tree)
	if points == nil {
		return nil
	}
	return &solver.Landmarks{Kernel: linalg.Kernel{Kernel: tree.Kernel(), Normalize: s.Normalize}, Points: points}
}

// Sketched returns the features of the first sketcher of a process, for rows of the named file.
func Sketched(p *runner.Process, source string) (f solver.Features, release func(), err error) {
	if p.Specs[0].Precision == spec.Float32 {
		return sketched[float32](p, source)
	}
	return sketched[float64](p, source)
}

func sketched[T runner.Float](p *runner.Process, source string) (solver.Features, func(), error) {
	remote, err := runner.Fastest[T](p, 0, p.Specs[0].Seed)
	shared := &runner.Shared[T]{Remote: remote}
	return &solver.Sketched[T]{Sketcher: shared, Features: p.Specs[0].Output, Source: source}, shared.Close, err
}

// Options say how to fit.
type Options struct {
	Ridge    *float64 // nil to choose it
	Logistic bool
	Solver   Solver
	// Phase is told what goes on once the file is read, and the share of that which is done.
	Phase func(name string, done float64)
}

// Fitted is a model, and what its training has shown.
type Fitted struct {
	Model    modelfile.File
	Variance *modelfile.File // if the spec has that key
	Task     Task
	Rows     int
	Counts   []int // of the rows of each of the model's classes
	HeldOut  learn.Validation
	Passes   int // over the rows, by the last solve; 0 if it was direct
	Warnings []string
}

// alwaysDirect is the number of features up to which the direct solver is the faster one for any file.
const alwaysDirect = 8192

// streams reports whether the direct solver is to take the rows as they are read.
func (o Options) streams(s spec.Spec) bool {
	if LandmarksOf(s) != nil || s.Variance != "" || o.Logistic || o.Solver == Iterative {
		return false
	}
	return o.Solver == Direct || s.Output <= alwaysDirect || o.Ridge != nil && *o.Ridge == 0
}

// Check refuses what the start of a file already shows that no model can be fitted to.
func Check(s spec.Spec, r *data.Reader, o Options) error {
	switch {
	case !r.Labelled:
		return Unlabelled(r)
	case slices.ContainsFunc(r.Categorical, func(i int) bool { return i >= len(s.Prepare) || !s.Prepare[i].IsText() }):
		return fmt.Errorf("%s: -categories names an input, but the spec says how those are read: name only the label, or run sketchgen train", r.Name)
	case o.streams(s) && s.Output > gram.MaxFeatures && r.Rows() >= gram.MaxFeatures:
		return fmt.Errorf("%s: output %d is too many features to solve for directly with the %d rows of %s: "+
			"use at most %d, or -solver iterative with a ridge above 0", s.Place("output"), s.Output, r.Rows(), r.Name, gram.MaxFeatures)
	}
	return CheckFileKeys(s, r)
}

// CheckFileKeys refuses a column of a file where a key wants the name of a model's file. People try -weights for the weights of rows.
func CheckFileKeys(s spec.Spec, r *data.Reader) error {
	for _, key := range [][2]string{{"weights", s.Weights}, {"variance", s.Variance}} {
		name := strings.TrimPrefix(strings.TrimPrefix(key[1], "name:"), "number:")
		_, notNumber := strconv.Atoi(name)
		named := slices.ContainsFunc(r.Header, func(column string) bool { return data.Fold(column) == data.Fold(name) })
		if name != "" && (named || notNumber == nil) {
			return fmt.Errorf("%s: %s names a file of the model, but %.40q stands for a column of %s, and rows cannot be weighed: "+
				"leave it out, or give a name that ends in .npy", s.Place(key[0]), key[0], key[1], r.Name)
		}
	}
	return nil
}

// Unlabelled is the error for a training file that has no labels.
func Unlabelled(r *data.Reader) error {
	return fmt.Errorf("%s: it has no labels: name their column with -label, or their file with -labels", r.Name)
}

// Fit trains on every row.
func (p Pass) Fit(ctx context.Context, o Options) (f Fitted, err error) {
	if o.Logistic {
		p.Task = Classify
	}
	labels := NewLabels(p.Data, p.Task)
	if p.Spec.Precision == spec.Float32 {
		f, err = fit[float32](ctx, p, o, labels)
	} else {
		f, err = fit[float64](ctx, p, o, labels)
	}
	if err != nil {
		return Fitted{}, err
	}
	f.Task, f.Rows, f.Counts, f.Warnings = labels.Task, labels.rows, labels.Counts(f.Model.Classes), slices.Concat(p.Data.Warnings(), labels.Warnings(), f.Warnings)
	f.Model.Fingerprint, f.Model.Columns, f.Model.FirstIndex = p.Spec.Fingerprint(), p.Data.Columns, p.Data.FirstIndex
	if f.Variance != nil {
		f.Variance.Fingerprint = f.Model.Fingerprint
	}
	if len(f.Model.Rows) > 1 && f.Task == Regress {
		f.Model.Targets = TargetNames(p.Data.LabelNames, len(f.Model.Rows))
	}
	if p.Spec.Precision == spec.Float32 && f.Task == Regress && f.HeldOut.Rows > 0 && labels.largest*0x1p-24 > max(f.HeldOut.Score/10, 1e-5*f.HeldOut.Baseline) {
		f.Warnings = append(f.Warnings, fmt.Sprintf("float32 rounds labels as large as %.3g by up to %.2g, which the held-out score leaves out: use precision: float64.",
			labels.largest, labels.largest*0x1p-24))
	}
	if IsUseless(f.Task, f.HeldOut) {
		f.Warnings = append(f.Warnings, "on held-out rows the model is no better than always guessing: check the labels, the kernel and the scale of the inputs.")
	}
	return f, nil
}

func fit[T runner.Float](ctx context.Context, p Pass, o Options, labels *Labels) (Fitted, error) {
	if o.streams(p.Spec) {
		return fitStream[T](ctx, p, o, labels)
	}
	return fitCopy[T](ctx, p, o, labels)
}

// checkSize refuses a model that no file could hold.
func (p Pass) checkSize(targets int) error {
	if targets*(p.Spec.Output+1) <= modelfile.MaxNumbers {
		return nil
	}
	return fmt.Errorf("%s: output %d for %d classes is above the limit of %d numbers in a model: use fewer features",
		p.Spec.Place("output"), p.Spec.Output, targets, modelfile.MaxNumbers)
}

// TargetNames returns those of the columns of labels, or else their numbers.
func TargetNames(columns []string, count int) []string {
	for len(columns) < count {
		columns = append(columns, fmt.Sprint("target ", len(columns)+1))
	}
	return columns
}

// IsUseless reports whether a model does no better on held-out rows than a constant.
func IsUseless(task Task, v learn.Validation) bool {
	const fewest = 20 // held-out rows that say anything
	if task == Classify {
		return v.Rows >= fewest && v.Score <= v.Baseline
	}
	return v.Rows >= fewest && v.Score >= 0.99*v.Baseline
}
