package learn

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Accumulator holds all that ridge regression needs to know of any number of
// rows, in memory for features² numbers. Accumulators of parts of the data merge
// into that of the whole.
type Accumulator[T Float] struct {
	sketcher Sketcher[T]
	features int
	task

	// The spread is Σ (z − mean)(z − mean)ᵀ. Taking the mean off first keeps the
	// sums from cancelling later.
	rows   int64
	spread *mat.SymDense
	moments
	classes map[string]int // into sums

	pending    []T // features that the spread and the mean do not have yet
	multiplier multiplier[T]
}

// moments are sums of rows, in which z and y are measured from an origin. That is the
// first row, so that a huge offset costs no digits, and a constant is exactly 0.
type moments struct {
	origin example[float64]
	mean   []float64
	// sums has, for each target y, Σ y·z and then Σ y. That of a class has y = 1 for its rows.
	sums [][]float64
}

// about returns the moments of so many rows, measured from another origin.
func (m moments) about(origin example[float64], rows int64) moments {
	d, n := len(m.mean), float64(rows)
	shift := floats.SubTo(make([]float64, d), m.origin.z, origin.z)
	moved := moments{origin, floats.AddTo(make([]float64, d), m.mean, shift), cloneRows(m.sums)}
	for t, sums := range moved.sums {
		floats.AddScaled(sums[:d], sums[d], shift)
		if t < len(origin.y) {
			lift := n * (m.origin.y[t] - origin.y[t])
			floats.AddScaled(sums[:d], lift, moved.mean)
			sums[d] += lift
		}
	}
	return moved
}

// zero returns the origin that measures rows as they are.
func (a *Accumulator[T]) zero() example[float64] {
	return example[float64]{z: make([]float64, a.features), y: make([]float64, a.targets)}
}

// centre returns the mean of the features.
func (a *Accumulator[T]) centre() []float64 {
	return floats.AddTo(make([]float64, a.features), a.origin.z, a.mean)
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

// prepare makes room for the sums, which are about the given origin if they are the first.
func (a *Accumulator[T]) prepare(origin example[float64]) error {
	if err := checkSide(a.features); err != nil {
		return err
	}
	if a.spread == nil {
		a.origin, a.mean, a.spread = origin, make([]float64, a.features), mat.NewSymDense(a.features, nil)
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
	if a.spread == nil {
		if err := a.prepare(example[float64]{z: widen(e.z), y: slices.Clone(e.y)}); err != nil {
			return err
		}
	}
	addTo := func(sums []float64, y float64) {
		origin := a.origin.z[:len(e.z)]
		for i, v := range e.z {
			sums[i] += y * (float64(v) - origin[i])
		}
		sums[len(e.z)] += y
	}
	if _, known := a.classes[e.class]; a.classify && !known && len(a.classes) == maxClasses {
		return errManyClasses
	} else if a.classify {
		addTo(a.sumsOf(e.class), 1)
	}
	for t, y := range e.y {
		addTo(a.sums[t], y-a.origin.y[t])
	}
	a.pending = append(a.pending, e.z...)
	if len(a.pending) == a.multiplier.blockRows()*a.features {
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
			mean[i] += float64(v) - a.origin.z[i]
		}
	}
	floats.Scale(1/float64(n), mean)
	a.multiplier.add(a.spread, a.pending, a.origin.z, mean, a.moveMean(mean, int64(n)))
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
	other.flush()
	if other.rows == 0 {
		return nil
	}
	if err := a.adopt(other.task); err != nil {
		return err
	}
	if err := a.prepare(other.origin); err != nil {
		return err
	}
	theirs := other.about(a.origin, other.rows)
	for t := range a.targets {
		floats.Add(a.sums[t], theirs.sums[t])
	}
	for class, t := range other.classes {
		floats.Add(a.sumsOf(class), theirs.sums[t])
	}
	a.multiplier.rounded = a.multiplier.rounded || other.multiplier.rounded
	a.spread.AddSym(a.spread, other.spread)
	a.spread.SymRankOne(a.spread, 1, mat.NewVecDense(a.features, a.moveMean(theirs.mean, other.rows)))
	return nil
}

// Solve returns the model that minimises Σ (y − w·z − b)² + ridge ‖w‖², as
// scikit-learn's Ridge and RidgeClassifier do. Any positive ridge gives a model: one
// below the rounding error of the sums acts as that error. With a ridge of 0,
// features that depend on one another give [ErrSingular].
func (a *Accumulator[T]) Solve(ridge float64) (*Model, error) {
	p, err := a.problem()
	if err != nil {
		return nil, err
	}
	p.work = p.products
	defer p.restore()
	m, _, err := p.solve(ridge)
	return m, err
}

// problem returns the regression on the rows so far. It lasts until more are added.
func (a *Accumulator[T]) problem() (p *problem, err error) {
	a.flush()
	if a.rows == 0 {
		return nil, errNoRows
	}
	p = &problem{fingerprint: a.sketcher.Fingerprint(), precision: precisionOf[T]()}
	if a.classify {
		p.classes, err = sortClasses(a.classes)
		if err != nil {
			return nil, err
		}
	}
	var cross [][]float64
	cross, p.means = a.centredSums(p.classes)

	// Each feature's rounding error goes by its own size. What a constant one has in
	// its sums is all rounding error, so it gets no weight.
	p.system = &system{products: a.spread, sizes: diagonalOf(a.spread), noise: leastNoise}
	if a.multiplier.rounded {
		p.noise = precisionOf[T]()
	}
	centre, largest := a.centre(), largestOrOne(p.sizes)
	for i, size := range p.sizes {
		if math.Sqrt(size/float64(a.rows)) <= leastNoise*math.Abs(centre[i]) {
			p.sizes[i] = largest
			for _, sums := range cross {
				sums[i] = 0
			}
		}
	}
	p.weights = func(f factor, _ float64) [][]float64 {
		all := cloneRows(cross)
		f.solve(all...)
		for t, w := range all {
			all[t] = append(w, p.means[t]-floats.Dot(w, centre))
		}
		return all
	}
	return p, nil
}

// centredSums returns Σ y·(z − mean) and the mean of y, for each target or for the classes in order.
func (a *Accumulator[T]) centredSums(classes []string) (cross [][]float64, means []float64) {
	for t, sums := range a.sums {
		scale, offset := 2.0, -1.0 // for a class, from 0 and 1 to −1 and +1
		if a.classify {
			sums = a.sums[a.classes[classes[t]]]
		} else {
			scale, offset = 1, a.origin.y[t]
		}
		total := sums[a.features]
		centred := floats.AddScaledTo(make([]float64, a.features), sums[:a.features], -total, a.mean)
		floats.Scale(scale, centred)
		cross, means = append(cross, centred), append(means, scale*total/float64(a.rows)+offset)
	}
	return cross, means
}
