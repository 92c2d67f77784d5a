// Package indexcheck holds a generated index to a plain map with an exact search.
//
// The same checks run in package verify, in the runner's program and in the generated tests. The last two
// copy this source. So it uses the standard library alone and the language of Go 1.22, without
// clear, min and max, and it declares only functions and types.
package indexcheck

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
)

// Collection has the methods of every index.
type Collection interface {
	Add(id uint64, vector []float32) error
	AddBatch(ids []uint64, vectors []float32) error
	Delete(id uint64) bool
	Len() int
	IDs() []uint64
	Vector(id uint64) []float32
	Build(ctx context.Context, recall float64) error
	Stale() bool
	Search(ids []uint64, distances, query []float32, allow func(id uint64) bool) (n int, err error)
	SearchBatch(ids []uint64, distances []float32, found []int, queries []float32, allow func(id uint64) bool) error
	Save(path string) error
	WriteTo(w io.Writer) (n int64, err error)
	ReadFrom(r io.Reader) (n int64, err error)
}

// Claims are what a spec says of its index, and how long to try it.
type Claims struct {
	Dim          int
	Metric, Kept string // the keys metric and index
	Normalize    bool
	Flat         bool // Build makes no lists.
	Brief        bool // It takes fewer steps.
	Costly       bool // It takes too few rows for Build to make lists.
}

// Trial is an index to check.
type Trial struct {
	Claims
	Fresh  func() Collection
	Reopen func(path string) (Collection, error)
	// An index that keeps only codes must have the distances that these give.
	CodeSize    int
	EncodeBatch func(dst []byte, x []float32) error
	Distances   func(dst []float32, query []float32, codes []byte) error
}

func (t *Trial) rows() int {
	if t.Costly {
		return 100
	}
	return 1500
}

// drawing returns a source of vectors like embeddings: near a few dimensions, in clusters, off the origin, and now and then a copy.
func (t *Trial) drawing(random *rand.Rand) func() []float32 {
	normal := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = random.NormFloat64()
		}
		return v
	}
	const rank, clusters = 8, 5
	axes, centers, mean := normal(rank*t.Dim), normal(rank*clusters), normal(t.Dim)
	var last []float32
	return func() []float32 {
		if last != nil && random.IntN(50) == 0 {
			return slices.Clone(last)
		}
		along, center := normal(rank), centers[rank*random.IntN(clusters):]
		last = make([]float32, t.Dim)
		for j := range last {
			sum := 2*mean[j] + random.Float64()
			for k, axis := range axes[j*rank:][:rank] {
				sum += axis * (along[k] + center[k])
			}
			last[j] = float32(sum)
		}
		return last
	}
}

// CheckRecall requires the recall that Build is asked for, with filters too, and all of it before Build.
func (t *Trial) CheckRecall() error {
	random, x, m := rand.New(rand.NewPCG(1, 1)), t.Fresh(), t.mirror()
	draw := t.drawing(random)
	for id := range uint64(t.rows()) {
		if err := m.add(x, id, draw()); err != nil {
			return err
		}
	}
	queries := 100
	if t.Brief {
		queries = 30
	}
	require := func(what string, least float64, queries int, allow func(uint64) bool) error {
		m.hits, m.wanted = 0, 0
		for range queries {
			if err := m.search(x, draw(), 10, allow); err != nil {
				return fmt.Errorf("%s, %w", what, err)
			}
		}
		return m.requireRecall(what, least)
	}
	if err := require("before Build", 0.999, queries/5, nil); err != nil {
		return err
	}
	if x.Stale() != (t.rows() >= 1000 && !t.Flat) {
		return fmt.Errorf("with %d rows and no Build, Stale is %v", t.rows(), x.Stale())
	}
	if err := x.Build(context.Background(), 0.95); err != nil || x.Stale() {
		return fmt.Errorf("after Build, Stale is %v and the error is %w", x.Stale(), err)
	}
	for i, allow := range []func(uint64) bool{func(id uint64) bool { return id%2 == 0 }, func(id uint64) bool { return id < 10 }} {
		if err := require([]string{"among half of the rows", "among ten rows"}[i], 0.95, queries/5, allow); err != nil {
			return err
		}
	}
	if err := require("after Build", 0.95, queries, nil); err != nil {
		return err
	}

	// A few rows on another subject lie far from every center.
	draw = t.drawing(random)
	for id := range uint64(40) {
		if err := m.add(x, 1<<32+id, draw()); err != nil {
			return err
		}
	}
	return require("among rows unlike those that Build saw", 0.95, queries/5, func(id uint64) bool { return id >= 1<<32 })
}
