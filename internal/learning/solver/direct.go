package solver

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// This file solves the normal equations.

// ErrNoRows is the error for sums that have none.
var ErrNoRows = errors.New("there are no rows: add some")

// Classes returns the names of the classes in the order of a model, or nil for a regression.
func (s *Sums) Classes() ([]string, error) {
	if s.classes == nil {
		return nil, nil
	}
	return modelfile.SortClasses(slices.Clone(s.classes))
}

// Mean returns the mean of the features.
func (s *Sums) Mean() []float64 {
	return floats.AddScaledTo(make([]float64, s.features), s.origin, 1/s.total[s.features], s.total[:s.features])
}

// centred returns Σ w y (z − mean) and the mean of y, for each of the targets that [dataset.Labels] would have.
func (s *Sums) centred() (cross linalg.Vectors, means []float64, err error) {
	classes, err := s.Classes()
	d, labels := s.features, dataset.Labels{Classes: classes, Values: make(linalg.Vectors, len(s.targetOrigin))}
	for t := range labels.Targets() {
		sums, scale, offset := s.cross[t], 2.0, -1.0 // for a class, from 0 and 1 to −1 and +1
		if classes != nil {
			sums = s.cross[s.places[classes[t+len(classes)-labels.Targets()]]]
		} else {
			scale, offset = 1, s.targetOrigin[t]
		}
		mean := sums[d] / s.total[d]
		centred := floats.AddScaledTo(make([]float64, d), sums[:d], -mean, s.total[:d])
		cross, means = append(cross, floats.ScaleTo(centred, scale, centred)), append(means, scale*mean+offset)
	}
	return cross, means, err
}

// TargetMeans is [dataset.Labels.Means].
func (s *Sums) TargetMeans() []float64 {
	_, means, _ := s.centred()
	return means
}

// spread sets work to Σ w (z − mean)(z − mean)ᵀ.
func (s *Sums) spread(work *linalg.Symmetric) {
	work.Set(s.products).AddOuter(-1/s.total[s.features], s.total, s.total)
}

// newSystem sets up the system of the rows so far, in the memory of the last one. It returns the features that are constant.
func (s *Sums) newSystem() (constant []int) {
	system := &System{fill: s.spread, penalty: s.penalty, sizes: s.products.Diagonals(), noise: leastNoise}
	if s.system != nil {
		system.work = s.system.work
	}
	if s.rounded {
		system.noise = precision(true)
	}
	// Each feature's rounding error goes by its own size. What a constant one has in its sums is all rounding error.
	largest := largestOrOne(system.sizes)
	for i, mean := range s.Mean() {
		if math.Sqrt(system.sizes[i]/s.total[s.features]) <= leastNoise*math.Abs(mean) {
			system.sizes[i], constant = largest, append(constant, i)
		}
	}
	s.system = system
	return constant
}

// Solve implements [Solver]. Any positive ridge gives a model: one below the rounding error of the sums
// acts as that error. With a ridge of 0, features that depend on one another give [ErrSingular].
func (s *Sums) Solve(ctx context.Context, ridge float64, _ Linear) (_ Solution, err error) {
	if s.rows == 0 {
		return Solution{}, ErrNoRows
	}
	var m Linear
	if m.Weights, m.Intercepts, err = s.centred(); err != nil {
		return Solution{}, err
	}
	for _, i := range s.newSystem() {
		for _, w := range m.Weights {
			w[i] = 0
		}
	}
	var f *linalg.Factor
	if ridge > 0 {
		f, err = s.system.Factor(ctx, ridge)
	} else if err = s.system.reset(); err == nil {
		f, err = FactorExactly(ctx, s.system.work, 0, s.single)
	}
	if err != nil {
		return Solution{}, err
	}
	f.Solve(m.Weights...)
	mean := s.Mean()
	for t, w := range m.Weights {
		m.Intercepts[t] -= floats.Dot(w, mean)
	}
	return finished(m)
}

// Exhausted implements [Solver].
func (s *Sums) Exhausted() bool { return s.system.Exhausted() }

// Posterior returns the factor of Σ w (z − mean)(z − mean)ᵀ + ridge·I, for the variance of a Gaussian process.
// That needs one ridge for all features, so it also returns the ridge that it took: the least that rounding allows, if that is more.
func (s *Sums) Posterior(ctx context.Context, ridge float64) (*linalg.Factor, float64, error) {
	s.newSystem()
	system := s.system
	s.system = nil // The caller keeps the factor.
	if s.penalty == nil {
		system.evenOut()
	}
	f, err := system.Factor(ctx, ridge)
	return f, max(ridge, system.added(0, ridge)), err
}

// direct is the solver that sums the values of a map.
//
// The products of kernel values are cheap, but square the condition of the problem.
// Where that would change a model, it sums the same rows again as whitened features.
type direct struct {
	features  feature.Map
	sums      *Sums
	added     []dataset.Set
	whitening *linalg.Factor // once the sums are of the features
}

func (d *direct) add(ctx context.Context, set dataset.Set, o Options) error {
	d.added = append(d.added, set)
	return d.sums.Add(ctx, feature.Whitened(d.features.Values(set.Rows), d.whitening), set.Labels, o.Progress)
}

// hasKernel reports whether the values are a kernel's.
func (d *direct) hasKernel() bool { return d.sums.penalty != nil || d.whitening != nil }

func (d *direct) Solve(ctx context.Context, ridge float64, _ Linear) (Solution, error) {
	if d.hasKernel() { // Landmarks may repeat each other, which is no fault of the rows.
		ridge = max(ridge, math.SmallestNonzeroFloat64)
	}
	s, err := d.sums.Solve(ctx, ridge, Linear{})
	if err != nil || d.sums.penalty == nil || !d.isBlurred(s.Weights) {
		d.whitening.Divide(s.Weights...)
		return s, err
	}
	if d.whitening, err = d.features.Whitening(ctx); err != nil {
		return Solution{}, err
	}
	again := d.added
	d.sums, d.added = NewSums(d.features.Len(), false), nil
	for _, set := range again {
		if err := d.add(ctx, set, Options{}); err != nil {
			return Solution{}, err
		}
	}
	return d.Solve(ctx, ridge, Linear{})
}

// Exhausted holds for a kernel, whose eigenvalues fall off with no gap that could hide a direction.
func (d *direct) Exhausted() bool { return d.hasKernel() || d.sums.Exhausted() }

// isBlurred reports whether what the factor added to the diagonal has moved the weights by more than is worth saving a pass.
func (d *direct) isBlurred(weights linalg.Vectors) bool {
	limit, moves, system := 0.1, weights.Clone(), d.sums.system
	if d.features.Len() <= 2*linalg.Side {
		limit = 1e-6
	}
	for _, move := range moves {
		for i := range move {
			move[i] *= system.added(i, 0)
		}
	}
	system.factor.Solve(moves...)
	for t, move := range moves {
		if floats.Norm(move, 2) > limit*floats.Norm(weights[t], 2) {
			return true
		}
	}
	return false
}

// Uncertainty returns the columns of a lower triangular matrix B, and then an offset b. For the features z,
// ‖Bz + b‖² is (z − mean)ᵀ (Σ w (z − mean)(z − mean)ᵀ + ridge·I)⁻¹ (z − mean), over the rows of the sums.
// If those are the sums of a map's values, u is its whitening.
func (s *Sums) Uncertainty(ctx context.Context, ridge float64, u *linalg.Factor) (linalg.Vectors, error) {
	f, _, err := s.Posterior(ctx, ridge)
	if err != nil {
		return nil, err
	}
	columns, mean := linalg.NewVectors(s.features, s.features), s.Mean()
	for j, column := range columns {
		column[j] = 1
	}
	u.MultiplyTransposed(columns...)
	columns = append(columns, floats.ScaleTo(mean, -1, mean))
	f.DivideTransposed(columns...)
	return columns, ctx.Err()
}

// SumsOf returns the sums of no rows, for the values of a map.
func SumsOf(m feature.Map) *Sums {
	s := NewSums(m.Len(), m.Float32())
	s.penalty = m.Penalty()
	return s
}
