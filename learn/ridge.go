package learn

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	search "github.com/sketchgen/sketchgen/internal/learning/ridge"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Ridge trains on a stream of rows, and can choose its own ridge. While it has
// fewer rows than features it keeps them, and solves the smaller, dual system.
// After that it keeps an [Accumulator], and some rows to choose the ridge on.
type Ridge[T Float] struct {
	accumulator  *Accumulator[T]
	recent, held batch[T]           // The recent rows are neither accumulated nor held out yet.
	parts        int                // one of which is held out
	validated    *search.Validation // the last one, unless rows have been added since
}

// Validation is how a model does on rows that it was not fitted to.
type Validation struct {
	Rows int
	// Score is the accuracy for classes, and otherwise the root of the mean squared error.
	// Baseline is the score of always guessing the commonest class, or the mean, of the other rows.
	Score, Baseline float64
}

// NewRidge returns a learner with no rows.
func NewRidge[T Float](s Sketcher[T]) *Ridge[T] {
	return &Ridge[T]{accumulator: NewAccumulator(s), parts: dataset.Parts}
}

// Add is as for an [Accumulator].
func (r *Ridge[T]) Add(x []T, y []float64) error { return r.addAll(x, y, nil) }

// AddClasses is as for an [Accumulator].
func (r *Ridge[T]) AddClasses(x []T, classes []string) error { return r.addAll(x, nil, classes) }

func (r *Ridge[T]) rows() int64 { return r.accumulator.Rows() + int64(len(r.recent.z)+len(r.held.z)) }

func (r *Ridge[T]) addAll(x []T, y []float64, classes []string) error {
	in, features := r.accumulator.sketcher.Dims()
	if r.rows()+int64(len(x)/in) >= linalg.MaxSide { // too many for the dual system
		if err := solver.CheckSide(features); err != nil {
			return ours(err)
		}
	}
	r.validated = nil
	return eachExample(&r.accumulator.task, r.accumulator.sketcher, x, y, classes, r.add)
}

func (r *Ridge[T]) add(e example[T]) error {
	r.recent.add(e)
	if len(r.recent.z) < linalg.BatchRows || r.isDual() {
		return nil
	}
	return r.settle()
}

// isDual reports whether there are some rows, and fewer than features. All are then recent.
func (r *Ridge[T]) isDual() bool { return r.recent.z != nil && r.rows() < int64(len(r.recent.z[0])) }

// settle holds out a part of the recent rows, and accumulates the others. Whenever too many are held out, half of them follow.
func (r *Ridge[T]) settle() error {
	a, before := r.accumulator, r.rows()-int64(len(r.recent.z))
	part := 0 // The first batch holds out the part that fit does. Any rule for the later ones could keep step with their classes.
	if before > 0 {
		part = rand.New(rand.NewPCG(uint64(before), 0)).IntN(r.parts)
	}
	fold := r.recent.labels.Fold(part, r.parts, uint64(before))
	if err := r.recent.subset(fold.Training).addTo(a.sums, a.task); err != nil {
		return err
	}
	held := r.recent.subset(fold.Held)
	r.held.z, r.recent = append(r.held.z, held.z...), batch[T]{}
	r.held.labels.Append(held.labels)
	if len(r.held.z) <= dataset.MostHeld {
		return nil
	}
	fold = r.held.labels.Fold(0, 2, 0)
	err := r.held.subset(fold.Training).addTo(a.sums, a.task)
	r.held, r.parts = r.held.subset(fold.Held), 2*r.parts
	return err
}

// Solve is as for an [Accumulator]. More rows can be added afterwards.
func (r *Ridge[T]) Solve(ridge float64) (*Model, error) {
	a := r.accumulator
	if r.isDual() {
		dual, labels, err := r.dual(r.recent)
		if err != nil {
			return nil, err
		}
		return a.solve(dual, labels.Classes, ridge)
	}
	all := a.sums.Clone()
	if err := cmp.Or(r.recent.addTo(all, a.task), r.held.addTo(all, a.task)); err != nil {
		return nil, err
	}
	return a.solveSums(all, ridge)
}

func (r *Ridge[T]) dual(b batch[T]) (solver.Solver, dataset.Labels, error) {
	labels, err := b.sorted(r.accumulator.task)
	if err != nil {
		return nil, labels, err
	}
	s, err := solver.NewDual(context.Background(), feature.Stored(b.z), len(b.z[0]), labels)
	return s, labels, ours(err)
}

// Fit chooses the ridge with the least squared error on held-out rows, and then
// solves for all rows. It looks at all ridges that give different models, but leaves
// the valley of moderate ones only for a gain that is more than luck.
func (r *Ridge[T]) Fit() (*Model, error) {
	_, err := r.held.sorted(r.accumulator.task)
	switch {
	case r.rows() == 0:
		return nil, errNoRows
	case err != nil:
		return nil, err
	case r.rows() < dataset.Parts:
		return nil, errors.New("learn: there are too few rows to hold some out: give the ridge")
	}
	if err := r.validate(search.Thorough(feature.MeanSquare(slices.Concat(r.held.z, r.recent.z)))); err != nil {
		return nil, err
	}
	return r.Solve(r.validated.Ridge)
}

// validate runs a search with all but the held-out rows.
func (r *Ridge[T]) validate(s search.Search) (err error) {
	a, fold := r.accumulator, search.Fold{}
	var held batch[T]
	if r.isDual() {
		labels, _ := r.recent.sorted(a.task) // The next call has the same error.
		split := labels.Fold(0, dataset.Parts, 0)
		if fold.Solver, labels, err = r.dual(r.recent.subset(split.Training)); err == nil {
			fold.Means, held = labels.Means(), r.recent.subset(split.Held)
		}
	} else if err = cmp.Or(r.settle(), a.sums.Expect(a.classes)); err == nil { // A class may be in held-out rows alone.
		fold.Solver, fold.Means, held = a.sums, a.sums.TargetMeans(), r.held
	}
	if err == nil {
		fold.Held = feature.Stored(held.z)
		fold.Labels, err = held.sorted(a.task)
	}
	if err != nil {
		return err
	}
	r.validated, err = s.Run(context.Background(), []search.Fold{fold}, loss.Squared)
	return ours(err)
}

// Validate fits all but the held-out rows, and scores that model on them. Rows is 0
// if there are too few rows to hold some out. After [Ridge.Fit], it costs nothing
// for the ridge that was chosen.
func (r *Ridge[T]) Validate(ridge float64) (Validation, error) {
	err := checkRidge(ridge)
	if err == nil && r.rows() >= dataset.Parts && (r.validated == nil || r.validated.Ridge != ridge) {
		err = r.validate(search.Search{Start: ridge})
	}
	if err != nil || r.validated == nil {
		return Validation{}, err
	}
	return Validation{r.validated.Len(), r.validated.Score().Headline(), r.validated.Baseline}, nil
}

// Calibrate gives probabilities to a classifier from [Ridge.Fit] or [Ridge.Solve]. They are
// those that suit the held-out rows best, when a model with the same ridge is fitted to the others.
func (r *Ridge[T]) Calibrate(m *Model) error {
	if m.Classes == nil || !r.accumulator.classify {
		return errors.New("learn: only a classifier has probabilities: add rows with AddClasses")
	}
	if _, err := r.Validate(m.Ridge); err != nil {
		return err
	}
	scored := score.None(m.Classes, loss.Squared)
	if r.validated != nil {
		scored = r.validated.Scored
	}
	m.Calibration = scored.Calibrate()
	return nil
}
