package learn

import (
	"cmp"
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Accumulator holds all that ridge regression needs to know of any number of
// rows, in memory for features² numbers. Accumulators of parts of the data merge
// into the accumulator of the whole.
type Accumulator[T Float] struct {
	sketcher Sketcher[T]
	task
	sums    *solver.Sums
	pending batch[T] // the rows that the sums do not have yet
}

// NewAccumulator returns an empty accumulator for the features of a sketcher.
func NewAccumulator[T Float](s Sketcher[T]) *Accumulator[T] {
	_, out := s.Dims()
	return &Accumulator[T]{sketcher: s, sums: solver.NewSums(out, isSingle[T]())}
}

// Add takes rows x with the same number of targets each in y. If the features of
// a row overflow, the rows before it may have been added; any other error adds none.
func (a *Accumulator[T]) Add(x []T, y []float64) error {
	return eachExample(&a.task, a.sketcher, x, y, nil, a.add)
}

// AddClasses is like [Accumulator.Add], for rows with one class each.
func (a *Accumulator[T]) AddClasses(x []T, classes []string) error {
	return eachExample(&a.task, a.sketcher, x, nil, classes, a.add)
}

// Rows returns how many it has taken.
func (a *Accumulator[T]) Rows() int64 { return a.sums.Rows() + int64(len(a.pending.z)) }

func (a *Accumulator[T]) add(e example[T]) error {
	if err := solver.CheckSide(len(e.z)); err != nil {
		return ours(err)
	}
	a.pending.add(e)
	if len(a.pending.z) < linalg.BatchRows {
		return nil
	}
	return a.flush()
}

func (a *Accumulator[T]) flush() error {
	err := a.pending.addTo(a.sums, a.task)
	if err == nil {
		a.pending = batch[T]{}
	}
	return err
}

// Merge adds the rows that another accumulator has taken.
func (a *Accumulator[T]) Merge(other *Accumulator[T]) error {
	_, features := a.sketcher.Dims()
	_, theirFeatures := other.sketcher.Dims()
	if own, theirs := a.sketcher.Fingerprint(), other.sketcher.Fingerprint(); own != theirs || features != theirFeatures {
		return fmt.Errorf("learn: the accumulators are for different features, with the fingerprints %q and %q: use one spec and seed for both", own, theirs)
	}
	if err := cmp.Or(other.flush(), a.adopt(other.sums.Shape())); err != nil {
		return err
	}
	return ours(a.sums.Merge(other.sums))
}

// Solve returns the model that minimises Σ (y − w·z − b)² + ridge ‖w‖², as
// scikit-learn's Ridge and RidgeClassifier do. Any positive ridge gives a model: one
// below the rounding error of the sums acts as that error. With a ridge of 0,
// features that depend on one another give [ErrSingular].
func (a *Accumulator[T]) Solve(ridge float64) (*Model, error) {
	if err := a.flush(); err != nil {
		return nil, err
	}
	return a.solveSums(a.sums, ridge)
}

func (a *Accumulator[T]) solveSums(sums *solver.Sums, ridge float64) (*Model, error) {
	classes, err := sums.Classes()
	if err != nil {
		return nil, ours(err)
	}
	return a.solve(sums, classes, ridge)
}

// solve returns the model of a solver of the accumulator's features.
func (a *Accumulator[T]) solve(s solver.Solver, classes []string, ridge float64) (*Model, error) {
	if err := checkRidge(ridge); err != nil {
		return nil, err
	}
	solution, err := s.Solve(context.Background(), ridge, solver.Linear{})
	if err != nil {
		return nil, ours(err)
	}
	return &Model{Weights: solution.Rows(len(classes), loss.Link{}), Classes: classes, Ridge: ridge, Fingerprint: a.sketcher.Fingerprint()}, nil
}

// MarshalBinary returns the accumulator with its format version and its sketcher's fingerprint.
func (a *Accumulator[T]) MarshalBinary() ([]byte, error) {
	if err := a.flush(); err != nil {
		return nil, err
	}
	return a.sums.Marshal(a.sketcher.Fingerprint())
}

// UnmarshalBinary replaces the rows of an accumulator from [NewAccumulator] by
// stored ones, which must be for the same features.
func (a *Accumulator[T]) UnmarshalBinary(data []byte) error {
	if err := a.sums.Unmarshal(data, a.sketcher.Fingerprint()); err != nil {
		return ours(err)
	}
	a.task, a.pending = task{}, batch[T]{}
	return a.adopt(a.sums.Shape())
}
