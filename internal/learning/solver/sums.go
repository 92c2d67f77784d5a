package solver

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// Sums hold all that the squared loss needs to know of any number of rows: the normal equations. The sums
// of parts of the rows merge into the sums of the whole. They are a [Solver] for features that are their own values.
type Sums struct {
	moments
	products *linalg.Symmetric // Σ w z zᵀ
	features int
	rows     int64
	classes  []string       // of the cross sums, in the order that they came in
	places   map[string]int // of each of those

	single  bool // the features are float32
	penalty *linalg.Symmetric
	system  *System // of the last solve
	multiplier
}

// moments are weighted sums, in which the features z and the targets y are measured from an origin.
// That is about their mean, so that a huge offset costs no digits, and a constant is exactly 0.
type moments struct {
	origin, targetOrigin []float64
	// total has Σ w z and then Σ w. cross has Σ w y z and then Σ w y, for each target. The y of a class is 1 for its rows, and else 0.
	total []float64
	cross linalg.Vectors
}

// about returns the same moments, measured from another origin.
func (m moments) about(origin, targetOrigin []float64) moments {
	d := len(origin)
	moved := moments{origin, targetOrigin, slices.Clone(m.total), m.cross.Clone()}
	shift := floats.SubTo(make([]float64, d), m.origin, origin)
	floats.AddScaled(moved.total[:d], m.total[d], shift)
	for t, sums := range moved.cross {
		floats.AddScaled(sums[:d], sums[d], shift)
		if t < len(targetOrigin) {
			floats.AddScaled(sums, m.targetOrigin[t]-targetOrigin[t], moved.total)
		}
	}
	return moved
}

// NewSums returns the sums of no rows. single says that the features are float32.
func NewSums(features int, single bool) *Sums {
	return &Sums{features: features, single: single, places: map[string]int{}}
}

// Rows returns how many have been added.
func (s *Sums) Rows() int64 { return s.rows }

// Shape returns whether the labels are classes, and otherwise how many targets they have.
func (s *Sums) Shape() (classes bool, targets int) { return s.classes != nil, len(s.targetOrigin) }

// ErrOtherTargets is the error for rows that cannot be summed together.
var ErrOtherTargets = errors.New("these rows have other targets than the earlier ones: give all rows classes, or the same number of targets")

// start makes room for the sums of some classes, or else of as many targets as an origin has. The first origins stay.
func (s *Sums) start(origin, targetOrigin []float64, classes []string) error {
	if s.products == nil {
		s.products = linalg.NewSymmetric(s.features)
		s.moments = moments{origin, targetOrigin, make([]float64, s.features+1), linalg.NewVectors(len(targetOrigin), s.features+1)}
	}
	if len(targetOrigin) != len(s.targetOrigin) {
		return ErrOtherTargets
	}
	for _, class := range classes {
		if _, known := s.places[class]; known {
			continue
		}
		if len(s.classes) == modelfile.MaxClasses {
			return modelfile.ErrManyClasses
		}
		s.places[class], s.classes, s.cross = len(s.classes), append(s.classes, class), append(s.cross, make([]float64, s.features+1))
	}
	return nil
}

// Expect gives sums that have rows a place for some classes, which need have none.
func (s *Sums) Expect(classes []string) error { return s.start(s.origin, s.targetOrigin, classes) }

// Clone returns a copy. To make room for that, it lets go of the last factor.
func (s *Sums) Clone() *Sums {
	s.system = nil
	c := NewSums(s.features, s.single)
	_ = c.Merge(s) // Sums of no rows take any.
	return c
}

// Add sums more rows, in one pass. It tells progress, unless that is nil, the share that is done.
func (s *Sums) Add(ctx context.Context, z feature.Matrix, labels dataset.Labels, progress func(float64)) error {
	if err := CheckSide(s.features); err != nil {
		return err
	}
	labels = labels.Residual()
	fill := func(batch *linalg.Batch[float64], first int) error {
		if first >= z.Rows() {
			return nil
		}
		batch.Resize(min(linalg.BatchRows, z.Rows()-first), s.features)
		return z.Fill(ctx, batch, first)
	}
	err := fill(&s.batch, 0)
	if err == nil && z.Rows() > 0 {
		err = s.startFor(labels)
	}
	for first := 0; first < z.Rows() && err == nil; first += linalg.BatchRows {
		filled := make(chan error)
		go func() { filled <- fill(&s.next, first+linalg.BatchRows) }()
		s.addBatch(labels, first)
		err = <-filled
		if first+linalg.BatchRows < z.Rows() {
			s.batch, s.next = s.next, s.batch
		}
		if progress != nil {
			progress(float64(first) / float64(z.Rows()))
		}
	}
	return err
}

// startFor is start, with the mean of the batch as the origin. It sums that about the first row, so the mean of a constant is exact.
func (s *Sums) startFor(labels dataset.Labels) error {
	origin, targetOrigin := make([]float64, s.features), make([]float64, len(labels.Values))
	for t, values := range labels.Values {
		targetOrigin[t] = values[0]
	}
	for i := 0; i < s.features && s.products == nil; i++ {
		at := func(r int) float64 { return s.batch.Run(r, i/linalg.Side)[i%linalg.Side] }
		for r := range s.batch.Rows {
			origin[i] += (at(r) - at(0)) / float64(s.batch.Rows)
		}
		origin[i] += at(0)
	}
	return s.start(origin, targetOrigin, labels.Classes)
}

// addBatch adds the batch, whose rows have the labels from first on.
func (s *Sums) addBatch(labels dataset.Labels, first int) {
	places := make([]int, len(labels.Class[min(first, len(labels.Class)):min(first+s.batch.Rows, len(labels.Class))]))
	for r := range places {
		places[r] = s.places[labels.Classes[labels.Class[first+r]]]
	}
	// addRow adds some features of a row, which start at entry from, to the moments.
	addRow := func(r, from int, z []float64) {
		weight := labels.Weight(first + r)
		floats.AddScaled(s.total[from:][:len(z)], weight, z)
		for t, values := range labels.Values {
			floats.AddScaled(s.cross[t][from:][:len(z)], weight*(values[first+r]-s.targetOrigin[t]), z)
		}
		if labels.Classes != nil {
			floats.AddScaled(s.cross[places[r]][from:][:len(z)], weight, z)
		}
	}
	squares := make([]float64, linalg.Count(s.features))
	parallel.For(len(squares), func(j int) {
		origin := s.origin[j*linalg.Side : min((j+1)*linalg.Side, s.features)]
		for r := range s.batch.Rows {
			z := s.batch.Run(r, j)[:len(origin)]
			floats.Sub(z, origin)
			addRow(r, j*linalg.Side, z)
			if labels.Weights != nil {
				floats.Scale(math.Sqrt(labels.Weights[first+r]), z)
			}
			squares[j] += floats.Dot(z, z)
		}
	})
	for r := range s.batch.Rows {
		addRow(r, s.features, []float64{1})
	}
	s.rows += int64(s.batch.Rows)
	s.multiply(s.products, s.single, floats.Sum(squares))
}

// A multiplier adds the products of batches of centred rows.
//
// Products in float32 take half the time, but erase any direction whose variance is under a millionth of the largest, as when a column
// of incomes is sketched with one of fractions. So they are used only for many float32 features, and only while the rows show no such direction.
type multiplier struct {
	batch, next linalg.Batch[float64] // The next is filled meanwhile.
	narrow      linalg.Batch[float32]

	checked   float64 // the squared length of the last batch that was examined
	needsWide bool    // one was found unfit for float32
	rounded   bool    // some products were in float32
}

// multiply adds the products of the batch, whose squared length is squares.
func (m *multiplier) multiply(products *linalg.Symmetric, single bool, squares float64) {
	const fewFeatures = 1024 // up to which float64 costs too little to avoid
	narrow := single && products.N > fewFeatures && m.batch.Rows >= linalg.RowsToTry && !m.needsWide
	if narrow && !(squares < 16*m.checked) { // the first batch, or one unlike those before
		m.checked, m.needsWide = squares, !(squares < 1e30) || !linalg.SuitsFloat32(m.batch.Read, linalg.RowsToTry, products.N)
	}
	if !narrow || m.needsWide {
		linalg.AddProducts(products, &m.batch)
		return
	}
	m.rounded = true
	m.narrow.Resize(m.batch.Rows, products.N)
	parallel.For(len(m.batch.Blocks), func(b int) {
		for j, tile := range m.batch.Blocks[b] {
			linalg.Convert(m.narrow.Blocks[b][j], tile)
		}
	})
	linalg.AddProducts(products, &m.narrow)
}

// Merge adds the rows of other sums of the same features.
func (s *Sums) Merge(other *Sums) error {
	if other.products == nil {
		return nil
	}
	if err := s.start(other.origin, other.targetOrigin, other.classes); err != nil {
		return err
	}
	// Moving z by a shift adds shift aᵀ + a shiftᵀ to its products, where a is the sum of z + shift/2.
	d, theirs := s.features, other.about(s.origin, s.targetOrigin)
	shift := floats.SubTo(make([]float64, d), other.origin, s.origin)
	a := floats.AddScaledTo(make([]float64, d), other.total[:d], other.total[d]/2, shift)
	s.products.AddScaled(1, other.products)
	s.products.AddOuter(1, shift, a)
	s.products.AddOuter(1, a, shift)
	floats.Add(s.total, theirs.total)
	for t, sums := range theirs.cross {
		if other.classes != nil {
			t = s.places[other.classes[t]]
		}
		floats.Add(s.cross[t], sums)
	}
	s.rows, s.rounded = s.rows+other.rows, s.rounded || other.rounded
	return nil
}

// AboutZero returns Σ z zᵀ and Σ z.
func (s *Sums) AboutZero() (products *linalg.Symmetric, total []float64) {
	zero := NewSums(s.features, s.single)
	_ = cmp.Or(zero.start(make([]float64, s.features), s.targetOrigin, nil), zero.Merge(s)) // The targets are the same.
	return zero.products, zero.total[:s.features]
}
