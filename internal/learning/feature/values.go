package feature

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// kernelValues is the matrix of the kernel between some rows and the landmarks, computed in T.
type kernelValues[T linalg.Float] struct {
	of   *Landmarks
	rows dataset.Rows

	landmarks *linalg.Landmarks[T] // once they are needed
	spare     sync.Pool            // of rows of tiles
}

// roughValues has its passes in float32.
type roughValues struct {
	*kernelValues[float64]
	rough Operator
}

func (z roughValues) Pass(ctx context.Context, w linalg.Vectors, respond Responder, sums linalg.Vectors) error {
	return z.rough.Pass(ctx, w, respond, sums)
}

func (z *kernelValues[T]) Rows() int { return z.rows.Len() }

func (z *kernelValues[T]) prepare() {
	if z.landmarks == nil {
		z.landmarks = linalg.NewLandmarks[T](z.of.Kernel, z.of.Points)
		z.spare.New = func() any { return new(linalg.New[T](linalg.Count(z.of.Len()))) }
	}
}

// loader returns a function that puts the block of rows from first on into a panel. Each goroutine needs its own.
func (z *kernelValues[T]) loader() func(first int) (*linalg.Panel[T], error) {
	read, panel, room := z.rows.Reader(), z.landmarks.NewPanel(), make([]float64, len(z.of.Points[0]))
	return func(first int) (*linalg.Panel[T], error) {
		panel.Reset()
		for i := first; i < min(first+linalg.Side, z.rows.Len()); i++ {
			row, err := read(i)
			if err != nil {
				return nil, err
			}
			z.landmarks.Add(panel, row.Dense(room))
		}
		return panel, nil
	}
}

func (z *kernelValues[T]) Fill(ctx context.Context, batch *linalg.Batch[T], first int) error {
	z.prepare()
	errs := make([]error, len(batch.Blocks))
	parallel.For(len(errs), func(b int) {
		var panel *linalg.Panel[T]
		panel, errs[b] = z.loader()(first + b*linalg.Side)
		for j := 0; j < len(batch.Blocks[b]) && errs[b] == nil; j++ {
			z.landmarks.Values(batch.Blocks[b][j], panel, j)
		}
	})
	return cmp.Or(append(errs, ctx.Err())...)
}

func (z *kernelValues[T]) Pass(ctx context.Context, w linalg.Vectors, respond Responder, sums linalg.Vectors) error {
	z.prepare()
	weights, blocks := linalg.Padded[T](w), linalg.Count(z.rows.Len())
	parts, errs := make([]linalg.Vectors, shards), make([]error, shards)
	parallel.For(shards, func(shard int) {
		parts[shard] = linalg.NewVectors(len(sums), z.of.Len())
		if lo, hi := shard*blocks/shards, (shard+1)*blocks/shards; lo < hi {
			errs[shard] = z.passBlocks(ctx, lo, hi, weights, respond, parts[shard])
		}
	})
	for _, part := range parts {
		sums.AddScaled(1, part)
	}
	return cmp.Or(errs...)
}

func (z *kernelValues[T]) passBlocks(ctx context.Context, lo, hi int, weights [][]T, respond Responder, sums linalg.Vectors) error {
	values := z.spare.Get().(*[]linalg.Tile[T])
	defer z.spare.Put(values)
	load, partial := z.loader(), make([]T, linalg.Side)
	for first := lo * linalg.Side; first < hi*linalg.Side; first += linalg.Side {
		panel, err := load(first)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		scores := linalg.NewVectors(max(len(weights), len(sums)), min(linalg.Side, z.rows.Len()-first))
		for j, tile := range *values {
			z.landmarks.Values(tile, panel, j)
			for t, w := range weights {
				tile.AddTimes(partial, w[j*linalg.Side:])
				linalg.Drain(scores[t], partial)
			}
		}
		respond(first, scores)
		multipliers := linalg.Padded[T](scores[:len(sums)])
		for j, tile := range slices.Backward(*values) { // The last ones are still in the cache.
			for t, m := range multipliers {
				tile.AddTransposedTimes(partial, m)
				linalg.Drain(part(sums[t], j), partial)
			}
		}
	}
	return nil
}
