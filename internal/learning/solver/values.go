package solver

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// kernelValues is the design of k(L, x).
type kernelValues[T linalg.Float] struct {
	landmarks *linalg.Landmarks[T]
	rows      Rows
	inputs    int
	spare     chan []linalg.Tile[T] // the memory of workers that have ended
}

// shards is how many parts a pass has. Each has sums of its own, so their order does not depend on the cores.
const shards = 16

func newKernelValues[T linalg.Float](l *Landmarks, rows Rows) kernelValues[T] {
	return kernelValues[T]{linalg.NewLandmarks[T](l.Kernel, l.Points), rows, len(l.Points[0]), make(chan []linalg.Tile[T], shards)}
}

func (z kernelValues[T]) width() int { return linalg.Count(z.landmarks.Count) * linalg.Side }

// loader returns a function that puts the block of rows from first on into a panel. Each goroutine needs its own.
func (z kernelValues[T]) loader() func(first int) (*linalg.Panel[T], error) {
	read, panel, room := z.rows.Reader(), z.landmarks.NewPanel(), make([]float64, z.inputs)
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

// batch is a [batchSource].
func (z kernelValues[T]) batch(ctx context.Context, first int, blocks [][]linalg.Tile[T]) error {
	errs := make([]error, len(blocks))
	parallel.For(len(blocks), func(b int) {
		var panel *linalg.Panel[T]
		panel, errs[b] = z.loader()(first + b*linalg.Side)
		for j := 0; j < len(blocks[b]) && errs[b] == nil; j++ {
			z.landmarks.Values(blocks[b][j], panel, j)
		}
	})
	return cmp.Or(append(errs, ctx.Err())...)
}

func (z kernelValues[T]) pass(ctx context.Context, w Vectors, respond responder, sums Vectors) error {
	weights, blocks := convert[T](w), linalg.Count(z.rows.Len())
	parts, errs := make([]Vectors, shards), make([]error, shards)
	parallel.For(shards, func(shard int) {
		if lo, hi := shard*blocks/shards, (shard+1)*blocks/shards; lo < hi {
			parts[shard] = newVectors(len(sums), z.width())
			errs[shard] = z.passBlocks(ctx, lo, hi, weights, respond, parts[shard])
		}
	})
	for _, part := range parts {
		if part != nil {
			sums.addScaled(1, part)
		}
	}
	return cmp.Or(errs...)
}

func (z kernelValues[T]) passBlocks(ctx context.Context, lo, hi int, weights [][]T, respond responder, sums Vectors) error {
	var values []linalg.Tile[T]
	select {
	case values = <-z.spare:
	default:
		values = linalg.New[T](z.width() / linalg.Side)
	}
	defer func() { z.spare <- values }()
	load, part, scores := z.loader(), make([]T, linalg.Side), newVectors(len(weights), linalg.Side)
	for first := lo * linalg.Side; first < hi*linalg.Side; first += linalg.Side {
		panel, err := load(first)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		for t := range scores {
			scores[t] = scores[t][:min(linalg.Side, z.rows.Len()-first)]
			clear(scores[t])
		}
		for j, tile := range values {
			z.landmarks.Values(tile, panel, j)
			for t, w := range weights {
				tile.AddTimes(part, w[j*linalg.Side:])
				drain(scores[t], part)
			}
		}
		respond(first, scores)
		multipliers := make([][]T, len(sums))
		for t := range multipliers {
			multipliers[t] = make([]T, linalg.Side)
			for i, score := range scores[t] {
				multipliers[t][i] = T(score)
			}
		}
		for j, tile := range slices.Backward(values) { // The last ones are still in the cache.
			for t, m := range multipliers {
				tile.AddTransposedTimes(part, m)
				drain(sums[t][j*linalg.Side:][:linalg.Side], part)
			}
		}
	}
	return nil
}

// drain adds the start of a partial sum to sums, and clears it.
func drain[T linalg.Float](sums []float64, part []T) {
	if wide, ok := any(part).([]float64); ok {
		floats.Add(sums, wide[:len(sums)])
	} else {
		for i, v := range part[:len(sums)] {
			sums[i] += float64(v)
		}
	}
	clear(part)
}

func convert[T linalg.Float](v Vectors) [][]T {
	all := make([][]T, len(v))
	for t := range v {
		all[t] = make([]T, len(v[t]))
		for i, x := range v[t] {
			all[t][i] = T(x)
		}
	}
	return all
}
