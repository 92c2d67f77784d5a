// Package landmarks picks the points that features of the Nyström method compare a row with.
package landmarks

import (
	"context"
	"hash/maphash"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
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
	k := sample.Penalty()
	k.AddDiagonal(ridge * float64(sample.Len()) / float64(p.Rows.Len()))
	factor, err := linalg.Cholesky(ctx, k)
	if err != nil {
		return nil, err
	}
	scores := make([]float64, p.Rows.Len())
	err = eachRow(ctx, feature.Whitened(sample.Values(p.Rows), factor), sample.Len(), func(i int, z []float64) { scores[i] = -floats.Dot(z, z) })
	for i, read, room := 0, p.Rows.Reader(), make([]float64, p.Inputs); i < len(scores) && err == nil; i++ {
		var row data.Row
		row, err = read(i)
		own := p.Kernel.Own(row.Dense(room))
		scores[i] = max(scores[i]+own, sketch.Jitter*own, math.SmallestNonzeroFloat32)
	}
	return scores, err
}

// eachRow passes on each row of a matrix of so many columns. It runs on all cores.
func eachRow(ctx context.Context, z feature.Matrix, columns int, use func(i int, row []float64)) error {
	var batch linalg.Batch[float64]
	for first := 0; first < z.Rows(); first += linalg.BatchRows {
		batch.Resize(min(linalg.BatchRows, z.Rows()-first), columns)
		if err := z.Fill(ctx, &batch, first); err != nil {
			return err
		}
		parallel.For(len(batch.Blocks), func(b int) {
			row := make([]float64, columns)
			for r := b * linalg.Side; r < min((b+1)*linalg.Side, batch.Rows); r++ {
				batch.Read(row, r, 0)
				use(first+r, row)
			}
		})
	}
	return nil
}
