package learn

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/gram"
)

// Accumulator holds all that ridge regression needs to know of any number of
// rows, in memory for features² numbers. Accumulators of parts of the data merge
// into that of the whole.
type Accumulator[T Float] struct {
	sketcher Sketcher[T]
	features int
	task

	// The spread is Σ (z − mean)(z − mean)ᵀ. Taking the mean off first keeps the
	// sums in T from cancelling later.
	rows   int64
	mean   []float64
	spread *mat.SymDense
	// sums has, for each target y, Σ y·z and then Σ y. That of a class has y = 1 for its rows.
	sums    [][]float64
	classes map[string]int // into sums

	pending    []T // features that the spread does not have yet
	multiplier gram.Multiplier[T]
}

// NewAccumulator returns an empty accumulator for the features of a sketcher.
func NewAccumulator[T Float](s Sketcher[T]) *Accumulator[T] {
	_, out := s.Dims()
	return &Accumulator[T]{sketcher: s, features: out, classes: map[string]int{}}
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
func (a *Accumulator[T]) Rows() int64 { return a.rows + int64(len(a.pending)/a.features) }

func (a *Accumulator[T]) prepare() error {
	if a.features > gram.MaxFeatures {
		return fmt.Errorf("learn: %d features need %.0f GiB to solve for: use at most %d, or fewer rows than features", a.features, float64(a.features)*float64(a.features)/(1<<26), gram.MaxFeatures)
	}
	if a.spread == nil {
		a.mean, a.spread = make([]float64, a.features), mat.NewSymDense(a.features, nil)
	}
	for len(a.sums) < a.targets {
		a.sums = append(a.sums, make([]float64, a.features+1))
	}
	return nil
}

// sumsOf returns the sums of a class, which may be new.
func (a *Accumulator[T]) sumsOf(class string) []float64 {
	if _, ok := a.classes[class]; !ok {
		a.classes[class], a.sums = len(a.sums), append(a.sums, make([]float64, a.features+1))
	}
	return a.sums[a.classes[class]]
}

func (a *Accumulator[T]) add(e example[T]) error {
	if err := a.prepare(); err != nil {
		return err
	}
	addTo := func(sums []float64, y float64) {
		for i, v := range e.z {
			sums[i] += y * float64(v)
		}
		sums[len(e.z)] += y
	}
	if _, known := a.classes[e.class]; a.classify && !known && len(a.classes) == maxClasses {
		return errManyClasses
	} else if a.classify {
		addTo(a.sumsOf(e.class), 1)
	}
	for t, y := range e.y {
		addTo(a.sums[t], y)
	}
	if a.pending = append(a.pending, e.z...); len(a.pending) == (a.multiplier.Depth()-1)*a.features {
		a.flush()
	}
	return nil
}

// flush adds the pending rows about their own mean, and one more row for the
// distance between the two means (Chan, Golub and LeVeque).
func (a *Accumulator[T]) flush() {
	n := len(a.pending) / a.features
	if n == 0 {
		return
	}
	mean := make([]float64, a.features)
	for z := range slices.Chunk(a.pending, a.features) {
		for i, v := range z {
			mean[i] += float64(v)
		}
	}
	floats.Scale(1/float64(n), mean)
	for z := range slices.Chunk(a.pending, a.features) {
		for i, v := range z {
			z[i] = T(float64(v) - mean[i])
		}
	}
	for _, v := range a.moveMean(mean, int64(n)) {
		a.pending = append(a.pending, T(v))
	}
	a.multiplier.Add(a.spread.RawSymmetric(), 1, gram.Matrix[T]{Data: a.pending, Rows: n + 1, RowStride: a.features, ColumnStride: 1})
	a.pending = a.pending[:0]
}

// moveMean counts n more rows with the given mean. It returns the vector whose
// outer product the spread gains, beyond their own.
func (a *Accumulator[T]) moveMean(mean []float64, n int64) []float64 {
	apart := floats.SubTo(make([]float64, a.features), mean, a.mean)
	share := float64(n) / float64(a.rows+n)
	floats.AddScaled(a.mean, share, apart)
	floats.Scale(math.Sqrt(share*float64(a.rows)), apart)
	a.rows += n
	return apart
}

// Merge adds the rows that another accumulator has taken.
func (a *Accumulator[T]) Merge(other *Accumulator[T]) error {
	if own, theirs := a.sketcher.Fingerprint(), other.sketcher.Fingerprint(); own != theirs || a.features != other.features {
		return fmt.Errorf("learn: the accumulators are for different features, with the fingerprints %q and %q: use one spec and seed for both", own, theirs)
	}
	if other.flush(); other.rows == 0 {
		return nil
	}
	if err := a.adopt(other.task); err != nil {
		return err
	}
	if err := a.prepare(); err != nil {
		return err
	}
	for t := range a.targets {
		floats.Add(a.sums[t], other.sums[t])
	}
	for class, t := range other.classes {
		floats.Add(a.sumsOf(class), other.sums[t])
	}
	a.spread.AddSym(a.spread, other.spread)
	a.spread.SymRankOne(a.spread, 1, mat.NewVecDense(a.features, a.moveMean(other.mean, other.rows)))
	return nil
}

// Solve returns the model that minimises Σ (y − w·z − b)² + ridge ‖w‖², as
// scikit-learn's Ridge and RidgeClassifier do.
func (a *Accumulator[T]) Solve(ridge float64) (*Model, error) {
	m, _, err := a.solve(ridge, nil)
	return m, err
}

// solve uses work for the factor, if it is not nil.
func (a *Accumulator[T]) solve(ridge float64, work *mat.SymDense) (m *Model, f factor, err error) {
	if a.flush(); a.rows == 0 {
		return nil, f, errNoRows
	}
	if err := checkRidge(ridge); err != nil {
		return nil, f, err
	}
	m = &Model{Ridge: ridge, Fingerprint: a.sketcher.Fingerprint(), Weights: make([][]float64, len(a.sums))}
	if a.classify {
		if m.Classes, err = sortClasses(a.classes); err != nil {
			return nil, f, err
		}
	}
	if work == nil {
		work = mat.NewSymDense(a.features, nil)
	}
	if f, err = factorize(work, a.spread, ridge, precisionOf[T]()); err != nil {
		return nil, f, err
	}
	gram.Parallel(len(a.sums), func(t int) {
		sums, scale, offset := a.sums[t], 1.0, 0.0
		if a.classify { // from 0 and 1 to −1 and +1
			sums, scale, offset = a.sums[a.classes[m.Classes[t]]], 2, -1
		}
		total := sums[a.features]
		w := floats.AddScaledTo(make([]float64, a.features), sums[:a.features], -total, a.mean)
		floats.Scale(scale, w)
		f.solve(w)
		m.Weights[t] = append(w, scale*total/float64(a.rows)+offset-floats.Dot(w, a.mean))
	})
	m, err = m.finished()
	return m, f, err
}

func checkRidge(ridge float64) error {
	if ridge == 0 {
		return nil
	}
	return checkPositive("ridge", ridge)
}
