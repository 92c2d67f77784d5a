package learn

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data/gram"
)

// Ridge trains on a stream of rows, and can choose its own ridge. While it has
// fewer rows than features it keeps them, and solves the smaller, dual system.
// After that it keeps an [Accumulator], and some rows to choose the ridge on.
type Ridge[T Float] struct {
	accumulator *Accumulator[T]
	kept        []example[T] // all rows, or else one in each stride
	stride      int64        // 0 while all rows are kept
	rows        int64
	classes     map[string]bool
	validated   map[float64]validated // by ridge, since the last row
}

// validated is a model of all but the held-out rows, and how it does on those.
type validated struct {
	Validation
	model *Model
}

// NewRidge returns a learner with no rows.
func NewRidge[T Float](s Sketcher[T]) *Ridge[T] {
	return &Ridge[T]{accumulator: NewAccumulator(s), classes: map[string]bool{}, validated: map[float64]validated{}}
}

// Add is as for an [Accumulator].
func (r *Ridge[T]) Add(x []T, y []float64) error { return r.addAll(x, y, nil) }

// AddClasses is as for an [Accumulator].
func (r *Ridge[T]) AddClasses(x []T, classes []string) error { return r.addAll(x, nil, classes) }

func (r *Ridge[T]) addAll(x []T, y []float64, classes []string) error {
	in, features := r.accumulator.sketcher.Dims()
	if r.rows+int64(len(x)/in) >= gram.MaxFeatures { // too many for the dual system
		if err := checkSide(features); err != nil {
			return err
		}
	}
	clear(r.validated)
	return eachExample(&r.accumulator.task, r.accumulator.sketcher, x, y, classes, r.add)
}

func (r *Ridge[T]) add(e example[T]) error {
	r.classes[e.class] = true
	if len(r.classes) > maxClasses {
		return errManyClasses
	}
	row := r.rows
	r.rows++
	if r.stride > 0 && !isHeldOut(row, r.stride) {
		return r.accumulator.add(e)
	}
	r.kept = append(r.kept, example[T]{slices.Clone(e.z), slices.Clone(e.y), e.class, row})
	switch {
	case r.stride == 0 && len(r.kept) >= r.accumulator.features:
		return r.thin(heldOutStride)
	case r.stride > 0 && len(r.kept) > mostHeldOut:
		return r.thin(2 * r.stride)
	}
	return nil
}

// thin keeps the rows that are held out at a longer stride, and accumulates the others.
func (r *Ridge[T]) thin(stride int64) (err error) {
	var rest []example[T]
	rest, r.kept = holdOut(r.kept, stride)
	r.stride = stride
	for i := 0; i < len(rest) && err == nil; i++ {
		err = r.accumulator.add(rest[i])
	}
	return err
}

// Solve is as for an [Accumulator]. More rows can be added afterwards.
func (r *Ridge[T]) Solve(ridge float64) (*Model, error) {
	if r.stride > 0 && len(r.kept) == 0 {
		return r.accumulator.Solve(ridge)
	}
	var p *problem
	var err error
	restore := func() {}
	if r.stride == 0 {
		p, err = r.dualProblem(r.kept)
	} else {
		p, restore, err = r.wholeProblem()
	}
	if err != nil {
		return nil, err
	}
	defer restore()
	m, _, err := p.solve(ridge)
	return m, err
}

// Fit chooses the ridge with the least squared error on held-out rows, and then
// solves for all rows. It scans all ridges that give different models, but leaves
// the valley of moderate ones only for a gain that is more than luck.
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
	ridge, err := r.choose()
	if err != nil {
		return nil, err
	}
	return r.Solve(ridge)
}

// choose returns the ridge for [Ridge.Fit].
func (r *Ridge[T]) choose() (float64, error) {
	p, held, err := r.split()
	if err != nil {
		return 0, err
	}
	defer p.restore()
	side, stride := len(p.sizes), 1
	if side*r.accumulator.features > 1<<18 { // A trial takes more than a few milliseconds.
		stride = 4
	}
	mean := cmp.Or(mat.Trace(p.products)/float64(side), 1) // With constant features, any ridge will do.
	if mean*0 != 0 {
		return 0, errProductsOverflow
	}
	return search(side, mean, stride, func(ridge float64) (trial, error) { return r.try(p, held, ridge) })
}

// Validate fits all but the held-out rows, and scores that model on them. Rows is 0
// if there are too few rows to hold some out. After [Ridge.Fit], it costs nothing
// for the ridge that was chosen.
func (r *Ridge[T]) Validate(ridge float64) (Validation, error) {
	v, known := r.validated[ridge]
	if known || r.rows < heldOutStride {
		return v.Validation, checkRidge(ridge)
	}
	p, held, err := r.split()
	if err == nil {
		defer p.restore()
		_, err = r.try(p, held, ridge)
	}
	return r.validated[ridge].Validation, err
}

// Calibrate gives probabilities to a classifier from [Ridge.Fit] or [Ridge.Solve]. They are
// those that suit the held-out rows best, when a model with the same ridge is fitted to the others.
func (r *Ridge[T]) Calibrate(m *Model) error {
	if m.Classes == nil || !r.accumulator.classify {
		return errors.New("learn: only a classifier has probabilities: add rows with AddClasses")
	}
	v, err := r.Validate(m.Ridge)
	if err != nil {
		return err
	}
	var scores [][]float64
	var classes []int
	for i := 0; i < len(r.kept) && v.Rows > 0; i++ {
		if e, rival := r.kept[i], r.validated[m.Ridge].model; isHeldOut(e.row, heldOutStride) {
			scores, classes = append(scores, rival.scores(widen(e.z))), append(classes, slices.Index(rival.Classes, e.class))
		}
	}
	m.Calibration = new(calibrate.Squared(scores, classes))
	return nil
}

// try solves a problem, and records how its model does on the held-out rows.
func (r *Ridge[T]) try(p *problem, held []example[T], ridge float64) (trial, error) {
	m, f, err := p.solve(ridge)
	if err != nil {
		return trial{}, err
	}
	misses, score := measure(held, m.Classes, m.scores)
	_, baseline := measure(held, m.Classes, func([]float64) []float64 { return p.means })
	r.validated[ridge] = validated{Validation{len(held), score, baseline}, m}
	return trial{misses, p.exhausted(f, ridge)}, nil
}

// split returns the problem of the rows that are not held out, and those that are. Its
// factors replace the accumulator's products, until the problem restores those.
func (r *Ridge[T]) split() (p *problem, held []example[T], err error) {
	if r.stride == 0 {
		rest, held := holdOut(r.kept, heldOutStride)
		p, err = r.dualProblem(rest)
		return p, held, err
	}
	if r.accumulator.classify {
		for class := range r.classes { // A class may be in held-out rows alone.
			r.accumulator.sumsOf(class)
		}
	}
	if p, err = r.accumulator.problem(); err == nil {
		p.work = p.products
	}
	return p, r.kept, err
}

// wholeProblem returns that of the accumulated and the held-out rows together. So that it needs no second
// matrix, it takes the upper triangle of the accumulator's, which waits in the lower one until restore.
func (r *Ridge[T]) wholeProblem() (p *problem, restore func(), err error) {
	a := r.accumulator
	a.flush()
	if err := a.prepare(example[float64]{z: widen(r.kept[0].z), y: slices.Clone(r.kept[0].y)}); err != nil {
		return nil, nil, err
	}
	accumulated := &system{products: a.spread, work: a.spread}
	fill := func() (*problem, error) {
		accumulated.reset()
		all := *a
		all.mean, all.sums, all.classes = slices.Clone(a.mean), cloneRows(a.sums), maps.Clone(a.classes)
		for _, e := range r.kept {
			if err := all.add(e); err != nil {
				return nil, err
			}
		}
		return all.problem()
	}
	if p, err = fill(); err != nil {
		accumulated.restore()
		return nil, nil, err
	}
	p.work, p.refill = p.products, func() { _, _ = fill() } // It has succeeded once.
	return p, accumulated.restore, nil
}

func (r *Ridge[T]) dualProblem(examples []example[T]) (p *problem, err error) {
	if len(examples) == 0 {
		return nil, errNoRows
	}
	p = &problem{fingerprint: r.accumulator.sketcher.Fingerprint()}
	if r.accumulator.classify {
		p.classes, err = sortClasses(r.classes)
		if err != nil {
			return nil, err
		}
	}
	d := newDual(examples, max(r.accumulator.targets, len(p.classes)), p.classes)
	p.system, p.means, p.weights = d.system, d.means, d.weights
	p.work = p.products // which nothing else needs
	return p, nil
}
