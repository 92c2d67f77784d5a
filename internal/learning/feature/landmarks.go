package feature

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Landmarks is the [Map] whose values are the kernel between a row and some points. It needs no compiled sketcher.
//
// The points are also the sample of the preconditioner, as in Falkon (Rudi, Carratino and Rosasco, 2017).
type Landmarks struct {
	Kernel linalg.Kernel
	Points [][]float64
	// Shares has the share of all rows that each point stands for. Nil means equal ones.
	Shares []float64

	factor *linalg.Factor
	narrow bool // the factor shows that float32 will do for a pass
}

// LandmarksOf returns the map of a head.
func LandmarksOf(h sketch.Folded) *Landmarks {
	return &Landmarks{Kernel: linalg.Kernel{Kernel: h.Tree.Kernel(), Normalize: h.Tree.Normalize}, Points: h.Tree.Landmarks}
}

// Len implements [Map].
func (l *Landmarks) Len() int { return len(l.Points) }

// Float32 implements [Map].
func (*Landmarks) Float32() bool { return false }

// Close implements [Map].
func (*Landmarks) Close() {}

// Values implements [Map].
func (l *Landmarks) Values(rows dataset.Rows) Matrix {
	exact := &kernelValues[float64]{of: l, rows: rows}
	if l.narrow {
		return roughValues{exact, &kernelValues[float32]{of: l, rows: rows}}
	}
	return exact
}

// Penalty implements [Map].
func (l *Landmarks) Penalty() *linalg.Symmetric {
	g := linalg.NewSymmetric(l.Len())
	l.setKernel(g)
	return g
}

// setKernel sets g to the kernel between the points, with its jitter.
func (l *Landmarks) setKernel(g *linalg.Symmetric) {
	g.SetKernel(l.Kernel, l.Points)
	for i := range l.Points {
		own := g.Diagonal(i)
		*own = cmp.Or(*own*(1+sketch.Jitter), 1) // A point whose kernel is 0 has a feature of 0, whatever divides that.
	}
}

// Scale implements [Map].
func (l *Landmarks) Scale(context.Context, dataset.Rows) (float64, error) { return l.scale(), nil }

func (l *Landmarks) scale() (mean float64) {
	for _, x := range l.Points {
		mean += l.Kernel.Own(x)
	}
	return cmp.Or(mean/float64(l.Len()), 1)
}

// Whitening implements [Map].
func (l *Landmarks) Whitening(ctx context.Context) (_ *linalg.Factor, err error) {
	if l.factor != nil {
		return l.factor, nil
	}
	l.factor, err = linalg.Cholesky(ctx, l.Penalty())
	if errors.Is(err, linalg.ErrIndefinite) {
		return nil, ErrOverflow
	} else if err != nil {
		return nil, err
	}
	// Whitening divides the rounding errors of kernel values by the pivots.
	scale := l.scale()
	l.narrow = l.factor.WeakPivots(1e-3*scale) < l.Len()/4 && 1e-6 < scale && scale < 1e6
	return l.factor, nil
}

// ErrOverflow is the error for features that are too large to multiply.
var ErrOverflow = errors.New("the products of the features overflow: scale the data down, or set normalize: true")

// Iterates implements [Map].
func (l *Landmarks) Iterates(rows, targets int) bool {
	direct, iterative := landmarksWork(rows, l.Len(), len(l.Points[0]), targets)
	return iterative < direct
}

// ForPasses implements [Map].
func (l *Landmarks) ForPasses(ctx context.Context, rows dataset.Rows) (Matrix, Sample, error) {
	_, err := l.Whitening(ctx)
	sample := Sample{Points: ownFeatures{l}, Shares: l.Shares, Noise: 1e-12, Spans: true}
	if l.Shares == nil {
		sample.Shares = equalShares(l.Len())
	}
	return l.Values(rows), sample, err
}

func equalShares(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// ownFeatures is the features of the landmarks themselves, which are the rows of Uᵀ.
type ownFeatures struct{ *Landmarks }

func (s ownFeatures) Gram(_ context.Context, g *linalg.Symmetric) error {
	s.setKernel(g)
	return nil
}

func (s ownFeatures) Pass(_ context.Context, w linalg.Vectors, respond Responder, sums linalg.Vectors) error {
	scores := append(w.Clone(), linalg.NewVectors(max(0, len(sums)-len(w)), s.Len())...)
	s.factor.MultiplyTransposed(scores[:len(w)]...)
	respond(0, scores)
	s.factor.Multiply(scores[:len(sums)]...)
	sums.AddScaled(1, scores)
	return nil
}
