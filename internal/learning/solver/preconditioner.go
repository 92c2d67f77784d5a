package solver

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A preconditioner inverts SᵀCS + ridge·I, where S is the features of a sample and C has the rows
// that each stands for. By Woodbury's identity, that needs only a factor as large as the sample.
type preconditioner struct {
	feature.Sample
	scale float64 // the mean squared length of the rows of S
	// unsampled is the share of all rows whose features may lie outside the span of the sample's.
	unsampled float64
	floor     float64 // a level that stands in for the variance of those rows, or 0 until it is known
	// centred says that the mean of the sample is taken from each row of S.
	centred bool

	memory *linalg.Symmetric
	factor *linalg.Factor
	level  float64 // what the factor is for: the ridge over the summed curvature of all rows
	raised bool    // the last ridge asked for a lower level
	ridge  float64 // what stands in for the ridge
}

// set prepares for a ridge. A factor for a nearby one is kept: it costs more than the steps that a new one saves.
func (p *preconditioner) set(ctx context.Context, ridge, curvature float64) error {
	level := max(ridge/curvature, p.Noise*p.scale, p.floor)
	for p.factor == nil || level > 3.5*p.level || level < p.level/3.5 {
		if p.memory == nil {
			p.memory = linalg.NewSymmetric(len(p.Shares))
		}
		p.factor = nil
		err := p.Gram(ctx, p.memory)
		if err != nil {
			return err
		}
		if p.centred {
			centreGram(p.memory)
		}
		for i, share := range p.Shares {
			*p.memory.Diagonal(i) += level / share
		}
		p.level = level
		p.factor, err = linalg.Cholesky(ctx, p.memory)
		switch {
		case errors.Is(err, linalg.ErrIndefinite) && level < p.scale:
			level *= 16
		case errors.Is(err, linalg.ErrIndefinite):
			return feature.ErrOverflow
		case err != nil:
			return err
		case p.floor == 0:
			p.floor = p.unsampled * p.unexplained()
			level = max(level, p.floor)
		}
	}
	p.ridge, p.raised = p.level*curvature, level > ridge/curvature
	return nil
}

// unexplained returns about the largest variance of a direction that the sample misses. The last pivots tell
// how much of a row the others leave unexplained, and that is spread over a number of directions that goes
// with the sample's size. With a lower level, the preconditioner would give those directions far too much weight.
func (p *preconditioner) unexplained() (variance float64) {
	const rowsPerDirection = 4 // which took the fewest passes on images and on tables
	last := p.Shares[len(p.Shares)*9/10:]
	for k, share := range last {
		pivot := p.factor.Pivot(len(p.Shares) - len(last) + k)
		variance += (share*pivot*pivot - p.level) / float64(len(last))
	}
	return rowsPerDirection * variance
}

// exhausted is [Solver.Exhausted] for so many features: the sample cannot resolve the ridge, or all of its directions outweigh it.
func (p *preconditioner) exhausted(features int) bool {
	strong := len(p.Shares) - p.factor.WeakPivots(10*p.level/p.Shares[0])
	return p.Spans || p.raised || strong >= min(features, len(p.Shares))
}

func (p *preconditioner) apply(ctx context.Context, r linalg.Vectors) (linalg.Vectors, error) {
	inner, err := feature.Times(ctx, p.Points, len(p.Shares), r)
	if err != nil {
		return nil, err
	}
	p.centre(inner)
	p.factor.Solve(inner...)
	p.centre(inner)
	z, err := feature.TransposedTimes(ctx, p.Points, len(r[0]), inner)
	z.AddScaled(-1, r)
	z.Scale(-1 / p.ridge)
	return z, err
}

// centre takes its mean from each vector, if S is centred.
func (p *preconditioner) centre(vectors linalg.Vectors) {
	if p.centred {
		for _, v := range vectors {
			floats.AddConst(-stat.Mean(v, nil), v)
		}
	}
}

// centreGram turns the products of some rows into the products of their differences from their mean.
func centreGram(g *linalg.Symmetric) {
	ones, means := slices.Repeat([]float64{1}, g.N), make([]float64, g.N)
	for i := range means {
		for j := range means {
			means[i] += g.At(i, j) / float64(g.N)
		}
	}
	floats.AddConst(-stat.Mean(means, nil)/2, means)
	g.AddOuter(-1, means, ones)
	g.AddOuter(-1, ones, means)
}
