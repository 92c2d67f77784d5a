package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// iterative is the solver that passes over the rows. It works on the weights of the features, and not of the values.
type iterative struct {
	Options
	features  int
	whitening *linalg.Factor
	p         *preconditioner
	mean      []float64 // of the features, once it is known
	constant  []float64 // the score of each target to start from

	objective Objective
	// These are set if the rows are at hand.
	z      feature.Matrix
	labels dataset.Labels
}

// prepare returns a solver with no rows yet, for a sample of so many. It keeps an earlier preconditioner of the same sample.
func prepare(ctx context.Context, m feature.Map, some dataset.Rows, rows int, o Options, earlier *preconditioner) (*iterative, feature.Matrix, error) {
	values, sample, err := m.ForPasses(ctx, some)
	if err != nil {
		return nil, nil, err
	}
	it := &iterative{Options: o, features: m.Len(), p: earlier}
	if earlier == nil || earlier.Points != sample.Points {
		it.p = &preconditioner{Sample: sample}
		if !sample.Spans {
			it.p.unsampled = 1 - float64(len(sample.Shares))/float64(rows)
			// Few rows span one more direction than their differences do. The free intercept leaves only the
			// ridge to act on it, so an iteration that strayed there would end before it had found its way back.
			it.p.centred = len(sample.Shares) == rows && rows <= m.Len()
		}
		it.p.scale, err = m.Scale(ctx, some)
	}
	if err == nil {
		it.whitening, err = m.Whitening(ctx)
	}
	return it, values, err
}

func newIterative(ctx context.Context, m feature.Map, set dataset.Set, o Options, earlier *preconditioner) (Solver, error) {
	it, values, err := prepare(ctx, m, set.Rows, set.Len(), o, earlier)
	if err != nil {
		return nil, err
	}
	it.z, it.labels = feature.Whitened(values, it.whitening), set.Labels
	it.objective = func(ctx context.Context, m Linear) (Gradient, error) {
		return m.Gradient(ctx, values, set.Labels, o.Loss)
	}
	it.setConstant(set.Means(), set.Classes != nil)
	if o.Loss != loss.Squared { // Conjugate gradients find the mean in their first pass.
		it.mean, err = Total(ctx, it.z, m.Len(), set.Labels)
		floats.Scale(1/set.TotalWeight(), it.mean)
	}
	return it, err
}

// Elsewhere describes rows that this process cannot read.
type Elsewhere struct {
	Rows        int
	Sample      dataset.Rows // some of them
	Mean        []float64    // of their values
	TargetMeans []float64
	Classes     bool
	Objective   Objective
}

// NewElsewhere returns an iterative solver of such rows, for any loss.
func NewElsewhere(ctx context.Context, m feature.Map, e Elsewhere, o Options) (Solver, error) {
	it, _, err := prepare(ctx, m, e.Sample, e.Rows, o, nil)
	if err != nil {
		return nil, err
	}
	it.objective, it.mean = e.Objective, slices.Clone(e.Mean)
	it.whitening.DivideTransposed(it.mean)
	it.setConstant(e.TargetMeans, e.Classes)
	return it, nil
}

func (it *iterative) setConstant(means []float64, classes bool) {
	for _, mean := range means {
		if classes && it.Loss != loss.Squared {
			mean = 0
		}
		it.constant = append(it.constant, it.Loss.Link().Invert(mean))
	}
}

// Total returns the weighted sum of the rows of a matrix.
func Total(ctx context.Context, z feature.Matrix, columns int, labels dataset.Labels) ([]float64, error) {
	weights := make([]float64, z.Rows())
	for r := range weights {
		weights[r] = labels.Weight(r)
	}
	sums, err := feature.TransposedTimes(ctx, z, columns, linalg.Vectors{weights})
	return sums[0], err
}

func (it *iterative) Solve(ctx context.Context, ridge float64, start Linear) (s Solution, err error) {
	if start.Weights == nil {
		start = Linear{linalg.NewVectors(len(it.constant), it.features), it.constant}
	} else {
		start.Weights = start.Weights.Clone()
		it.whitening.Multiply(start.Weights...)
	}
	if it.Loss == loss.Squared && it.z != nil {
		s, err = it.conjugateGradients(ctx, ridge, start)
	} else {
		s, err = it.lbfgs(ctx, ridge, start)
	}
	it.whitening.Divide(s.Weights...)
	return s, err
}

// Exhausted holds for any loss but the squared one, as a tiny ridge would take hundreds of passes.
func (it *iterative) Exhausted() bool { return it.Loss != loss.Squared || it.p.exhausted(it.features) }

// A descent follows an objective, and says when to stop.
type descent struct {
	Options
	objective float64
	gains     []float64
	done      float64
}

func (d *descent) record(gain float64) {
	d.objective, d.gains = d.objective-gain, append(d.gains, gain)
	// The gains fall about geometrically, so their logarithm tells how far there is to go.
	byGain := math.Log(d.recent()/math.Abs(d.objective)) / math.Log(d.Tolerance)
	if byGain > d.done {
		d.done = min(byGain, 1)
	}
	d.done = max(d.done, float64(len(d.gains))/float64(d.MostPasses))
	if d.Progress != nil {
		d.Progress(d.done)
	}
}

// recent returns the gain of the last few steps.
func (d *descent) recent() float64 { return floats.Sum(d.gains[max(0, len(d.gains)-3):]) }

// converged also holds once the gains are lost in the rounding of the first ones, as when a model fits exactly.
func (d *descent) converged() bool {
	return len(d.gains) >= 3 && d.recent() <= max(d.Tolerance*d.objective, 1e-13*floats.Sum(d.gains))
}

func (d *descent) ended() bool { return d.converged() || len(d.gains) >= d.MostPasses }

func (d *descent) solution(m Linear) Solution { return Solution{m, len(d.gains) + 1, !d.converged()} }
