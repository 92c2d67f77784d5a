package solver

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Landmarks are the features U⁻ᵀk(L, x), where UᵀU is the kernel between some points L.
// Their models are folded: they weigh the kernel values themselves. See [Landmarks.Unfold].
//
// The points are also the sample of the preconditioner, as in Falkon (Rudi, Carratino and Rosasco, 2017).
type Landmarks struct {
	Kernel linalg.Kernel
	Points [][]float64
	// Shares has the share of all rows that each point stands for. Nil means equal ones.
	Shares []float64

	factor *linalg.Factor
	scale  float64
	narrow bool // float32 will do for a pass
	p      *preconditioner
}

// Learner implements [Features].
func (l *Landmarks) Learner(ctx context.Context, e Examples, o Options) (Learner, error) {
	direct, iterative := landmarksWork(e.Len(), len(l.Points), len(l.Points[0]), e.Targets())
	if !o.Logistic && !o.Iterative && direct <= iterative {
		return l.Direct(ctx, e)
	}
	if err := l.whiten(ctx); err != nil {
		return nil, err
	}
	if l.p == nil {
		l.p = &preconditioner{sample: ownFeatures{l}, shares: l.Shares, scale: l.scale, noise: 1e-12}
	}
	if l.p.shares == nil {
		l.p.shares = slices.Repeat([]float64{1 / float64(len(l.Points))}, len(l.Points))
	}
	return folding{&iteration{Examples: e, Options: o, z: whitened{l.values(e.Rows), l.factor}, p: l.p}, l.factor}, nil
}

// Direct implements [Features].
func (l *Landmarks) Direct(ctx context.Context, e Examples) (*Direct, error) {
	penalty := linalg.NewSymmetric(len(l.Points))
	l.matrix(penalty)
	d, err := newDirect(ctx, e, func(rows Rows) batchSource { return newKernelValues[float64](l, rows).batch }, penalty, l.scale)
	d.landmarks = l
	return d, err
}

// features returns the source of the whitened kernel values. The factor must be known.
func (l *Landmarks) features(rows Rows) batchSource {
	values := newKernelValues[float64](l, rows)
	return func(ctx context.Context, first int, blocks [][]linalg.Tile[float64]) error {
		err := values.batch(ctx, first, blocks)
		parallel.For(len(blocks), func(b int) { l.factor.DivideRows(blocks[b]) })
		return err
	}
}

// matrix sets g to the kernel between the points, with its jitter.
func (l *Landmarks) matrix(g *linalg.Symmetric) {
	g.SetKernel(l.Kernel, l.Points)
	l.scale = 0
	for i := range l.Points {
		own := g.Diagonal(i)
		l.scale += *own / float64(len(l.Points))
		*own = cmp.Or(*own*(1+sketch.Jitter), 1) // A point whose kernel is 0 has a feature of 0, whatever divides that.
	}
	l.scale = cmp.Or(l.scale, 1)
}

// whiten finds the factor, unless it is known.
func (l *Landmarks) whiten(ctx context.Context) (err error) {
	if l.factor != nil {
		return nil
	}
	g := linalg.NewSymmetric(len(l.Points))
	l.matrix(g)
	l.factor, err = linalg.Cholesky(ctx, g)
	if errors.Is(err, linalg.ErrIndefinite) {
		return errOverflow
	} else if err != nil {
		return err
	}
	// Whitening divides the rounding errors of kernel values by the pivots.
	weak := 0
	for i := range l.Points {
		if pivot := l.factor.Pivot(i); pivot*pivot < 1e-3*l.scale {
			weak++
		}
	}
	l.narrow = weak < len(l.Points)/4 && 1e-6 < l.scale && l.scale < 1e6
	return nil
}

// Unfold returns the weights of the features themselves, for a folded model.
func (l *Landmarks) Unfold(ctx context.Context, m Linear) (Linear, error) {
	if err := l.whiten(ctx); err != nil {
		return Linear{}, err
	}
	m.Weights = l.padded(m.Weights)
	l.factor.Multiply(m.Weights...)
	return m, nil
}

// Fold undoes [Landmarks.Unfold].
func (l *Landmarks) Fold(ctx context.Context, m Linear) (Linear, error) {
	if err := l.whiten(ctx); err != nil {
		return Linear{}, err
	}
	m.Weights = l.padded(m.Weights)
	l.factor.Divide(m.Weights...)
	return m, nil
}

// padded returns a copy whose length is the whole tiles of the points.
func (l *Landmarks) padded(w Vectors) Vectors {
	all := newVectors(len(w), linalg.Count(len(l.Points))*linalg.Side)
	for t := range w {
		copy(all[t][:len(l.Points)], w[t])
	}
	return all
}

// Scores implements [Features].
func (l *Landmarks) Scores(ctx context.Context, rows Rows, models ...Linear) ([]Vectors, error) {
	models = slices.Clone(models)
	for k := range models {
		models[k].Weights = l.padded(models[k].Weights)
	}
	return scoresOf(ctx, l.values(rows), rows.Len(), models)
}

// Each passes on the features of each row, in order. They last until the next.
func (l *Landmarks) Each(ctx context.Context, rows Rows, use func(i int, z []float64) error) error {
	const together = 4 // blocks
	if err := l.whiten(ctx); err != nil {
		return err
	}
	features, width := l.features(rows), linalg.Count(len(l.Points))
	blocks, z := slices.Collect(slices.Chunk(linalg.New[float64](together*width), width)), make([]float64, width*linalg.Side)
	for first := 0; first < rows.Len(); first += together * linalg.Side {
		blocks = blocks[:min(together, linalg.Count(rows.Len()-first))]
		err := features(ctx, first, blocks)
		for r := 0; r < min(together*linalg.Side, rows.Len()-first) && err == nil; r++ {
			for j, tile := range blocks[r/linalg.Side] {
				copy(z[j*linalg.Side:], tile.Row(r%linalg.Side))
			}
			err = use(first+r, z[:len(l.Points)])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *Landmarks) values(rows Rows) design {
	if l.narrow {
		return newKernelValues[float32](l, rows)
	}
	return newKernelValues[float64](l, rows)
}

// folding makes the models of an iteration folded ones.
type folding struct {
	*iteration
	factor *linalg.Factor
}

func (f folding) Solve(ctx context.Context, ridge float64, start Linear) (Solution, error) {
	if start.Weights != nil {
		w := newVectors(len(start.Weights), f.z.width())
		for t := range w {
			copy(w[t], start.Weights[t])
		}
		f.factor.Multiply(w...)
		start.Weights = w
	}
	s, err := f.iteration.Solve(ctx, ridge, start)
	f.factor.Divide(s.Weights...)
	return s, err
}

// whitened is a design times U⁻¹, which it applies to the weights and not to each row.
type whitened struct {
	design
	factor *linalg.Factor
}

func (z whitened) pass(ctx context.Context, w Vectors, respond responder, sums Vectors) error {
	w = w.clone()
	z.factor.Divide(w...)
	err := z.design.pass(ctx, w, respond, sums)
	z.factor.DivideTransposed(sums...)
	return err
}

// ownFeatures is the sample of the points themselves, whose features are the rows of Uᵀ.
type ownFeatures struct{ *Landmarks }

func (s ownFeatures) products(_ context.Context, g *linalg.Symmetric) error {
	s.matrix(g)
	return nil
}

func (s ownFeatures) times(_ context.Context, v Vectors) (Vectors, error) {
	s.factor.MultiplyTransposed(v...)
	return v, nil
}

func (s ownFeatures) transposedTimes(_ context.Context, v Vectors) (Vectors, error) {
	s.factor.Multiply(v...)
	return v, nil
}
