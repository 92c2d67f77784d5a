package solver

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A sample is the features S of a few rows, each of which stands for many. Their products
// approximate those of all rows, and so precondition a solver.
type sample interface {
	// products sets g to SSᵀ.
	products(ctx context.Context, g *linalg.Symmetric) error
	// times returns Sv, and transposedTimes Sᵀv. They may overwrite v.
	times(ctx context.Context, v Vectors) (Vectors, error)
	transposedTimes(ctx context.Context, v Vectors) (Vectors, error)
}

// A preconditioner inverts SᵀCS + ridge·I, where C has the rows that each of a sample stands for.
// By Woodbury's identity, that needs only a factor as large as the sample.
type preconditioner struct {
	sample
	shares []float64 // of all rows, for each of the sample
	scale  float64   // the mean squared length of its rows
	noise  float64   // the relative error of its products
	// unsampled is the share of all rows whose features may lie outside the span of the sample's.
	unsampled float64
	floor     float64 // a level that stands in for the variance of those, or 0 until it is known

	memory *linalg.Symmetric
	factor *linalg.Factor
	level  float64 // what the factor is for: the ridge over the summed curvature of all rows
	ridge  float64 // what stands in for the ridge
}

// set prepares for a ridge. A factor for a nearby one is kept: it costs more than the steps that a new one saves.
func (p *preconditioner) set(ctx context.Context, ridge, curvature float64) error {
	level := max(ridge/curvature, p.noise*p.scale, p.floor)
	for p.factor == nil || level > 3.5*p.level || level < p.level/3.5 {
		if p.memory == nil {
			p.memory = linalg.NewSymmetric(len(p.shares))
		}
		p.factor = nil
		err := p.products(ctx, p.memory)
		if err != nil {
			return err
		}
		for i, share := range p.shares {
			*p.memory.Diagonal(i) += level / share
		}
		p.level = level
		p.factor, err = linalg.Cholesky(ctx, p.memory)
		switch {
		case errors.Is(err, linalg.ErrIndefinite) && level < p.scale:
			level *= 16
		case errors.Is(err, linalg.ErrIndefinite):
			return errOverflow
		case err != nil:
			return err
		case p.floor == 0:
			p.floor = p.unsampled * p.unexplained()
			level = max(level, p.floor)
		}
	}
	p.ridge = p.level * curvature
	return nil
}

// unexplained returns about the largest variance of a direction that the sample misses. The last pivots tell
// how much of a row the others leave unexplained, and that is spread over a number of directions that goes
// with the sample's size. With a lower level, the preconditioner would give those directions far too much weight.
func (p *preconditioner) unexplained() (variance float64) {
	const rowsPerDirection = 4 // which took the fewest passes on images and on tables
	last := p.shares[len(p.shares)*9/10:]
	for k, share := range last {
		pivot := p.factor.Pivot(len(p.shares) - len(last) + k)
		variance += (share*pivot*pivot - p.level) / float64(len(last))
	}
	return rowsPerDirection * variance
}

func (p *preconditioner) apply(ctx context.Context, r Vectors) (Vectors, error) {
	inner, err := p.times(ctx, r.clone())
	if err != nil {
		return nil, err
	}
	p.factor.Solve(inner...)
	z, err := p.transposedTimes(ctx, inner)
	if err != nil {
		return nil, err
	}
	z.addScaled(-1, r)
	z.scale(-1 / p.ridge)
	return z, nil
}

// An iteration solves by passes over the rows.
type iteration struct {
	Examples
	Options
	z    design
	p    *preconditioner
	mean []float64 // of the features, once a pass has found it
}

// Scale implements [Learner].
func (it *iteration) Scale() float64 { return it.p.scale }

// Solve implements [Learner].
func (it *iteration) Solve(ctx context.Context, ridge float64, start Linear) (Solution, error) {
	if it.Logistic {
		return it.logistic(ctx, ridge, start)
	}
	if start.Weights == nil {
		start = Linear{newVectors(it.Targets(), it.z.width()), it.Means()}
	}
	return it.conjugateGradients(ctx, ridge, start)
}

// centredPass returns Σ m (z − mean) and Σ m, for the multipliers m that respond makes of
// the scores of w. The first pass also finds the mean.
func (it *iteration) centredPass(ctx context.Context, w Vectors, respond responder) (sums Vectors, totals []float64, err error) {
	targets := len(w)
	if it.mean == nil {
		w = append(slices.Clone(w), make([]float64, it.z.width()))
	}
	sums, multipliers := newVectors(len(w), it.z.width()), newVectors(targets, it.Len())
	err = it.z.pass(ctx, w, func(first int, scores Vectors) {
		respond(first, scores[:targets])
		for t, m := range multipliers {
			copy(m[first:], scores[t])
		}
		for _, ones := range scores[targets:] {
			floats.AddConst(1, ones)
		}
	}, sums)
	if err != nil {
		return nil, nil, err
	}
	if it.mean == nil {
		it.mean = floats.ScaleTo(sums[targets], 1/float64(it.Len()), sums[targets])
	}
	for t, m := range multipliers {
		totals = append(totals, floats.Sum(m))
		floats.AddScaled(sums[t], -totals[t], it.mean)
	}
	if size := sums.dot(sums); math.IsNaN(size) || math.IsInf(size, 0) {
		return nil, nil, errOverflow
	}
	return sums[:targets], totals, nil
}

// conjugateGradients solves for all targets side by side, so that they share each pass. Targets are
// brought to unit size, as a pass may be in float32. For the same reason the directions are Polak and Ribière's.
func (it *iteration) conjugateGradients(ctx context.Context, ridge float64, start Linear) (Solution, error) {
	n, means, w := it.Len(), it.Means(), start.Weights.clone()
	units := make([]float64, len(w))
	for t := range w {
		for row := range n {
			units[t] = max(units[t], math.Abs(it.Target(t, row)-means[t]))
		}
		units[t] = cmp.Or(units[t], 1)
		floats.Scale(1/units[t], w[t])
	}
	misses := newVectors(len(w), n)
	residual, totals, err := it.centredPass(ctx, w, func(first int, scores Vectors) {
		for t, s := range scores {
			for r := range s {
				s[r] = (it.Target(t, first+r)-start.Intercepts[t])/units[t] - s[r]
			}
			copy(misses[t][first:], s)
		}
	})
	if err = cmp.Or(err, it.p.set(ctx, ridge, float64(n))); err != nil {
		return Solution{}, err
	}
	residual.addScaled(-ridge, w)
	descent := descent{Options: it.Options, objective: misses.dot(misses) - floats.Dot(totals, totals)/float64(n) + ridge*w.dot(w)}

	var direction, product Vectors
	sizes, steps := make([]float64, len(w)), make([]float64, len(w))
	for !descent.ended() {
		z, err := it.p.apply(ctx, residual)
		if err != nil {
			return Solution{}, err
		}
		offsets := make([]float64, len(w))
		for t := range z {
			size := floats.Dot(residual[t], z[t])
			if steps[t] != 0 {
				floats.AddScaled(z[t], max(0, -steps[t]*floats.Dot(product[t], z[t])/sizes[t]), direction[t])
			}
			sizes[t], offsets[t] = size, floats.Dot(z[t], it.mean)
		}
		direction = z
		product, _, err = it.centredPass(ctx, direction, func(_ int, scores Vectors) {
			for t, s := range scores {
				floats.AddConst(-offsets[t], s)
			}
		})
		if err != nil {
			return Solution{}, err
		}
		product.addScaled(ridge, direction)
		gain := 0.0
		for t, d := range direction {
			slope, curvature := floats.Dot(d, residual[t]), floats.Dot(d, product[t])
			if steps[t] = 0; curvature > 0 && sizes[t] > 0 {
				steps[t] = slope / curvature
			}
			floats.AddScaled(w[t], steps[t], d)
			floats.AddScaled(residual[t], -steps[t], product[t])
			gain += steps[t] * slope
		}
		descent.record(gain)
	}
	for t := range w {
		floats.Scale(units[t], w[t])
		means[t] -= floats.Dot(w[t], it.mean)
	}
	return descent.solution(Linear{w, means}), nil
}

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
	if d.done = max(d.done, float64(len(d.gains))/float64(d.MostPasses)); d.Progress != nil {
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
