package learn

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/gram"
)

// Ridge trains on a stream of rows, and can choose its own ridge. While it has
// fewer rows than features it keeps them, and solves the smaller, dual system.
// After that it keeps an [Accumulator], and some rows to choose the ridge on.
type Ridge[T Float] struct {
	accumulator *Accumulator[T]
	kept        []example[T] // all rows, or else every stride-th
	stride      int64        // 0 while all rows are kept
	rows        int64
	classes     map[string]bool
}

// One row in heldOutStride is held out, or fewer to keep them under mostHeldOut.
const heldOutStride, mostHeldOut = 5, 4096

// NewRidge returns a learner with no rows.
func NewRidge[T Float](s Sketcher[T]) *Ridge[T] {
	return &Ridge[T]{accumulator: NewAccumulator(s), classes: map[string]bool{}}
}

// Add is as for an [Accumulator].
func (r *Ridge[T]) Add(x []T, y []float64) error {
	return eachExample(&r.accumulator.task, r.accumulator.sketcher, x, y, nil, r.add)
}

// AddClasses is as for an [Accumulator].
func (r *Ridge[T]) AddClasses(x []T, classes []string) error {
	return eachExample(&r.accumulator.task, r.accumulator.sketcher, x, nil, classes, r.add)
}

func (r *Ridge[T]) add(e example[T]) error {
	if r.classes[e.class] = true; len(r.classes) > maxClasses {
		return errManyClasses
	}
	if r.rows++; r.stride > 0 && (r.rows-1)%r.stride != 0 {
		return r.accumulator.add(e)
	}
	r.kept = append(r.kept, example[T]{slices.Clone(e.z), slices.Clone(e.y), e.class})
	switch {
	case r.stride == 0 && len(r.kept) >= min(r.accumulator.features, gram.MaxFeatures):
		return r.thin(heldOutStride)
	case r.stride > 0 && len(r.kept) > mostHeldOut:
		return r.thin(2)
	}
	return nil
}

// thin keeps every so many of the kept rows, and accumulates the others.
func (r *Ridge[T]) thin(every int) (err error) {
	var rest []example[T]
	rest, r.kept = holdOut(r.kept, every)
	r.stride = max(1, r.stride) * int64(every)
	for i := 0; i < len(rest) && err == nil; i++ {
		err = r.accumulator.add(rest[i])
	}
	return err
}

func holdOut[T Float](all []example[T], every int) (rest, held []example[T]) {
	for i, e := range all {
		if i%every == 0 {
			held = append(held, e)
		} else {
			rest = append(rest, e)
		}
	}
	return rest, held
}

// Solve is as for an [Accumulator]. More rows can be added afterwards.
func (r *Ridge[T]) Solve(ridge float64) (*Model, error) {
	if r.stride == 0 {
		solve, _, err := r.dual(r.kept)
		if err != nil {
			return nil, err
		}
		return solve(ridge)
	}
	all := NewAccumulator(r.accumulator.sketcher)
	all.task = r.accumulator.task
	err := all.Merge(r.accumulator)
	for i := 0; i < len(r.kept) && err == nil; i++ {
		err = all.add(r.kept[i])
	}
	if err != nil {
		return nil, err
	}
	m, _, err := all.solve(ridge, all.spread)
	return m, err
}

// Fit chooses the ridge with the least squared error on held-out rows, and then
// solves for all rows.
func (r *Ridge[T]) Fit() (*Model, error) {
	if r.rows == 0 {
		return nil, errNoRows
	}
	if _, err := sortClasses(r.classes); err != nil && r.accumulator.classify {
		return nil, err
	}
	if r.rows < heldOutStride {
		return nil, errors.New("learn: there are too few rows to hold some out: give the ridge")
	}
	solve, scale, held, err := r.split()
	if err != nil {
		return nil, err
	}
	if scale == 0 { // The features are the same for all rows, so any ridge will do.
		scale = 1
	}
	ridge, err := search(scale, func(ridge float64) (float64, error) {
		m, err := solve(ridge)
		if err != nil {
			return 0, err
		}
		return squaredError(m, held), nil
	})
	if err != nil {
		return nil, err
	}
	return r.Solve(ridge)
}

func squaredError[T Float](m *Model, examples []example[T]) float64 {
	squares := make([]float64, len(examples))
	gram.Parallel(len(examples), func(i int) {
		for t, score := range m.scores(widen(examples[i].z)) {
			squares[i] += math.Pow(score-examples[i].target(t, m.Classes), 2)
		}
	})
	return floats.Sum(squares)
}

// search walks downhill by factors of √10 from near the mean eigenvalue.
func search(scale float64, loss func(ridge float64) (float64, error)) (float64, error) {
	best := scale / 10
	least, err := loss(best)
	if err != nil {
		return 0, err
	}
	for _, step := range []float64{1 / math.Sqrt(10), math.Sqrt(10)} {
		start := best
		for range 16 {
			next, err := loss(best * step)
			if err != nil && !errors.Is(err, ErrSingular) {
				return 0, err
			}
			if err != nil || !(next < least*(1-1e-4)) {
				break
			}
			best, least = best*step, next
		}
		if best != start {
			break
		}
	}
	return best, nil
}

// dual returns a solver that works on the products of rows, and their mean eigenvalue.
func (r *Ridge[T]) dual(examples []example[T]) (solve func(ridge float64) (*Model, error), scale float64, err error) {
	a, n := r.accumulator, len(examples)
	if n == 0 {
		return nil, 0, errNoRows
	}
	targets := a.targets
	var classes []string
	if a.classify {
		if classes, err = sortClasses(r.classes); err != nil {
			return nil, 0, err
		}
		targets = len(classes)
	}
	mean, centred := make([]float64, a.features), make([]T, 0, n*a.features)
	for _, e := range examples {
		floats.AddScaled(mean, 1/float64(n), widen(e.z))
	}
	for _, e := range examples {
		for i, v := range e.z {
			centred = append(centred, T(float64(v)-mean[i]))
		}
	}
	products, work := mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
	a.multiplier.Add(products.RawSymmetric(), 1, gram.Matrix[T]{Data: centred, Rows: a.features, RowStride: 1, ColumnStride: a.features})

	return func(ridge float64) (*Model, error) {
		if err := checkRidge(ridge); err != nil {
			return nil, err
		}
		f, err := factorize(work, products, ridge, precisionOf[T]())
		if err != nil {
			return nil, err
		}
		m := &Model{Weights: make([][]float64, targets), Classes: classes, Ridge: ridge, Fingerprint: a.sketcher.Fingerprint()}
		gram.Parallel(targets, func(t int) {
			alpha, w := make([]float64, n), make([]float64, a.features)
			for i, e := range examples {
				alpha[i] = e.target(t, classes)
			}
			offset := floats.Sum(alpha) / float64(n)
			floats.AddConst(-offset, alpha)
			f.solve(alpha)
			for i, weight := range alpha {
				for k, v := range centred[i*a.features:][:a.features] {
					w[k] += weight * float64(v)
				}
			}
			m.Weights[t] = append(w, offset-floats.Dot(w, mean))
		})
		return m.finished()
	}, mat.Trace(products) / float64(n), nil
}

// split returns a solver for the rows that are not held out, their mean eigenvalue, and the other rows.
func (r *Ridge[T]) split() (solve func(ridge float64) (*Model, error), scale float64, held []example[T], err error) {
	if r.stride == 0 {
		rest, held := holdOut(r.kept, heldOutStride)
		solve, scale, err = r.dual(rest)
		return solve, scale, held, err
	}
	a := r.accumulator
	for class := range r.classes { // A class may be in held-out rows alone.
		if a.classify {
			a.sumsOf(class)
		}
	}
	a.flush()
	work := mat.NewSymDense(a.features, nil)
	return func(ridge float64) (*Model, error) {
		m, _, err := a.solve(ridge, work)
		return m, err
	}, mat.Trace(a.spread) / float64(a.features), r.kept, nil
}

// Validation is how a model does on rows that it was not fitted to.
type Validation struct {
	Rows int
	// Score is the accuracy for classes, and otherwise the root of the mean squared error.
	// Baseline is the score of always guessing the commonest class, or the mean, of the other rows.
	Score, Baseline float64
}

// Validate fits all but the held-out rows, and scores that model on them.
// Rows is 0 if there are too few rows to hold some out.
func (r *Ridge[T]) Validate(ridge float64) (Validation, error) {
	if r.rows < heldOutStride {
		return Validation{}, nil
	}
	solve, _, held, err := r.split()
	if err != nil {
		return Validation{}, err
	}
	m, err := solve(ridge)
	if err != nil {
		return Validation{}, err
	}
	guess, err := solve(1e300) // Such a ridge leaves only the intercepts.
	if err != nil {
		return Validation{}, err
	}
	return Validation{len(held), score(m, held), score(guess, held)}, nil
}

func score[T Float](m *Model, examples []example[T]) float64 {
	if m.Classes == nil {
		return math.Sqrt(squaredError(m, examples) / float64(len(examples)*len(m.Weights)))
	}
	right := 0
	for _, e := range examples {
		if m.Class(m.scores(widen(e.z))) == e.class {
			right++
		}
	}
	return float64(right) / float64(len(examples))
}
