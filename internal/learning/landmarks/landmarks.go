// Package landmarks picks the points that features of the Nyström method compare a row with.
package landmarks

import (
	"cmp"
	"context"
	"hash/maphash"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Picker picks among some rows. Its points are exact in float32, unless Wide is set.
type Picker struct {
	Rows   dataset.Rows
	Inputs int
	Kernel linalg.Kernel
	Seed   uint64
	Wide   bool
	// Exact asks for as many points as there are rows for, even if some are equal.
	Exact bool
}

// Uniform picks up to m rows, each as likely as any other. The first few of them are such a pick too.
func (p Picker) Uniform(m int) (*feature.Landmarks, error) {
	points, _, err := p.first(dataset.Shuffled(p.Rows.Len(), p.Seed+1), m)
	return &feature.Landmarks{Kernel: p.Kernel, Points: points}, err
}

// first returns the first m distinct rows of an order, and which they are.
func (p Picker) first(order []int, m int) (points [][]float64, picked []int, err error) {
	read, room, seed := p.Rows.Reader(), make([]float64, p.Inputs), maphash.MakeSeed()
	seen := map[uint64]bool{}
	var again []int
	for k := 0; len(points) < m && (k < len(order) || p.Exact && k < len(order)+len(again)); k++ {
		var i int
		if k < len(order) {
			i = order[k]
		} else {
			i = again[k-len(order)]
		}
		row, err := read(i)
		if err != nil {
			return nil, nil, err
		}
		x := p.rounded(slices.Clone(row.Dense(room)))
		var h maphash.Hash
		h.SetSeed(seed)
		for _, v := range x {
			maphash.WriteComparable(&h, v)
		}
		if key := h.Sum64(); seen[key] && k < len(order) {
			again = append(again, i)
		} else {
			seen[key], points, picked = true, append(points, x), append(picked, i)
		}
	}
	return points, picked, nil
}

func (p Picker) rounded(x []float64) []float64 {
	for k := 0; k < len(x) && !p.Wide; k++ {
		x[k] = float64(float32(x[k]))
	}
	return x
}

// Weighted picks up to m rows, each with a chance in proportion to its positive weight, as far as a chance can be.
// This is priority sampling (Duffield, Lund and Thorup), which also tells how many rows each stands for.
func (p Picker) Weighted(m int, weights []float64) (*feature.Landmarks, error) {
	random, waits, order := rand.New(rand.NewPCG(p.Seed, 2)), make([]float64, len(weights)), make([]int, len(weights))
	for i, w := range weights {
		waits[i] = random.Float64() / w
	}
	floats.Argsort(waits, order)
	points, picked, err := p.first(order, m)
	if err != nil {
		return nil, err
	}
	l, longest := &feature.Landmarks{Kernel: p.Kernel, Points: points}, math.Inf(1)
	if len(points) < len(waits) {
		longest = waits[len(points)]
	}
	for _, i := range picked {
		l.Shares = append(l.Shares, 1/min(1, weights[i]*longest))
	}
	floats.Scale(1/floats.Sum(l.Shares), l.Shares)
	return l, nil
}

// Leverage picks up to m rows by their ridge leverage: how little the other rows say about each.
func (p Picker) Leverage(ctx context.Context, m int, ridge float64) (*feature.Landmarks, error) {
	scores, err := p.leverages(ctx, min(m, 6*linalg.Side), ridge)
	if err != nil {
		return nil, err
	}
	return p.Weighted(m, scores)
}

// leverages estimates the leverage of each row, but for a constant factor, from a uniform sample S of so many rows.
// It is k(x,x) − k(x,S)(K + μI)⁻¹k(S,x), where μ is the sample's share of the ridge (Musco and Musco, 2017).
func (p Picker) leverages(ctx context.Context, size int, ridge float64) ([]float64, error) {
	sample, err := p.Uniform(size)
	if err != nil {
		return nil, err
	}
	m, n := len(sample.Points), p.Rows.Len()
	k := linalg.NewSymmetric(m)
	k.SetKernel(p.Kernel, sample.Points)
	for i := range m {
		*k.Diagonal(i) += cmp.Or(*k.Diagonal(i)*sketch.Jitter+ridge*float64(m)/float64(n), 1)
	}
	factor, err := linalg.Cholesky(ctx, k)
	if err != nil {
		return nil, err
	}
	scores, inverse := make([]float64, n), factor.Inverse()
	l := linalg.NewLandmarks[float64](p.Kernel, sample.Points)
	err = p.eachBlock(ctx, l, func(first int, rows [][]float64, panel *linalg.Panel[float64]) {
		values := linalg.New[float64](linalg.Count(m))
		for j, t := range values {
			l.Values(t, panel, j)
		}
		product := linalg.New[float64](1)[0]
		for j := range values {
			for i := range j + 1 { // A tile off the diagonal also stands for its mirror.
				clear(product)
				product.AddProduct(values[i], inverse.Tile(i, j))
				for r := range rows {
					scores[first+r] -= float64(1+min(1, j-i)) * floats.Dot(product.Row(r), values[j].Row(r))
				}
			}
		}
		for r, x := range rows {
			own := p.Kernel.Own(x)
			scores[first+r] = max(scores[first+r]+own, sketch.Jitter*own, math.SmallestNonzeroFloat32)
		}
	})
	return scores, err
}

// eachBlock passes on some rows at a time, with their panel. It runs on all cores.
func (p Picker) eachBlock(ctx context.Context, l *linalg.Landmarks[float64], use func(first int, rows [][]float64, panel *linalg.Panel[float64])) error {
	errs := make([]error, linalg.Count(p.Rows.Len()))
	parallel.For(len(errs), func(b int) {
		read, room, panel := p.Rows.Reader(), make([]float64, p.Inputs), l.NewPanel()
		var rows [][]float64
		for i := b * linalg.Side; i < min((b+1)*linalg.Side, p.Rows.Len()); i++ {
			row, err := read(i)
			if errs[b] = cmp.Or(ctx.Err(), err); errs[b] != nil {
				return
			}
			rows = append(rows, slices.Clone(row.Dense(room)))
			l.Add(panel, rows[len(rows)-1])
		}
		use(b*linalg.Side, rows, panel)
	})
	return cmp.Or(errs...)
}
