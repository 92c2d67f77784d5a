package feature

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// A Sketcher computes features in the precision T.
type Sketcher[T linalg.Float] interface {
	// Each passes on the features of the rows from lo up to hi, a block at a time. They last until the next block.
	Each(ctx context.Context, rows dataset.Rows, lo, hi int, use func(first int, z [][]T)) error
	Close()
}

// Drawn is the [Map] of a sketcher that draws its features from a seed. They are their own values.
type Drawn[T linalg.Float] struct {
	Sketcher[T]
	Features int
}

// MostSampled is how many rows the sample of drawn features has.
const MostSampled = 32 * linalg.Side

// Len implements [Map].
func (d Drawn[T]) Len() int { return d.Features }

// Float32 implements [Map].
func (Drawn[T]) Float32() bool { return unsafe.Sizeof(T(0)) == 4 }

// Penalty implements [Map].
func (Drawn[T]) Penalty() *linalg.Symmetric { return nil }

// Whitening implements [Map].
func (Drawn[T]) Whitening(context.Context) (*linalg.Factor, error) { return nil, nil }

// Values implements [Map].
func (d Drawn[T]) Values(rows dataset.Rows) Matrix { return drawnMatrix[T, float64](d, rows) }

// Stored returns the matrix of some features that are in memory.
func Stored[T linalg.Float](z [][]T) Storer {
	return &sketched[T, float64]{rows: len(z), features: len(z[0]), stored: z}
}

// Scale implements [Map].
func (d Drawn[T]) Scale(ctx context.Context, rows dataset.Rows) (float64, error) {
	z := drawnMatrix[T, float64](d, dataset.Spread(rows, linalg.Side))
	_, err := z.Store(ctx)
	return MeanSquare(z.stored), err
}

// MeanSquare returns the mean squared length of some rows of features, or 1 in place of 0.
func MeanSquare[T linalg.Float](z [][]T) (mean float64) {
	for _, row := range z {
		for _, v := range row {
			mean += float64(v) * float64(v) / float64(len(z))
		}
	}
	return cmp.Or(mean, 1)
}

// Iterates implements [Map]. With fewer rows than features, the direct solver must keep all features.
func (d Drawn[T]) Iterates(rows, _ int) bool {
	const mostDirect, mostBytes = 8192, 1 << 30
	return min(rows, d.Features) > mostDirect || rows < d.Features && bytesOf[T](rows, d.Features) > mostBytes
}

func bytesOf[T linalg.Float](rows, features int) int64 {
	return int64(rows) * int64(features) * int64(unsafe.Sizeof(T(0)))
}

// ForPasses implements [Map].
func (d Drawn[T]) ForPasses(ctx context.Context, rows dataset.Rows) (Matrix, Sample, error) {
	some := drawnMatrix[T, float64](d, dataset.Spread(rows, linalg.RowsToTry))
	read, err := some.Store(ctx)
	if err == nil && d.Float32() && linalg.SuitsFloat32(read, some.rows, d.Features) {
		z, sample := forPasses[T, float32](d, rows, 1e-6)
		return z, sample, nil
	}
	z, sample := forPasses[T, float64](d, rows, 1e-14)
	return z, sample, err
}

func forPasses[T, P linalg.Float](d Drawn[T], rows dataset.Rows, noise float64) (Matrix, Sample) {
	all := drawnMatrix[T, P](d, rows)
	some := all
	if rows.Len() > MostSampled {
		some = drawnMatrix[T, P](d, dataset.Spread(rows, MostSampled))
	}
	return all, Sample{Points: some, Shares: equalShares(some.rows), Noise: noise}
}

// sketched is the matrix of features that a sketcher computes in T. Its passes are in P.
type sketched[T, P linalg.Float] struct {
	rows, features int
	sketch         func(ctx context.Context, lo, hi int, use func(first int, z [][]T)) error

	stored [][]T
	tiles  []linalg.Tile[P]  // one for each shard
	gram   *linalg.Symmetric // once it has been summed
}

func drawnMatrix[T, P linalg.Float](d Drawn[T], rows dataset.Rows) *sketched[T, P] {
	return &sketched[T, P]{rows: rows.Len(), features: d.Features, sketch: func(ctx context.Context, lo, hi int, use func(int, [][]T)) error {
		return d.Each(ctx, rows, lo, hi, use)
	}}
}

func (z *sketched[T, P]) Rows() int { return z.rows }

// each is [Sketcher.Each], which takes stored features if there are any.
func (z *sketched[T, P]) each(ctx context.Context, lo, hi int, use func(first int, rows [][]T)) error {
	if z.stored == nil {
		return z.sketch(ctx, lo, hi, use)
	}
	const blockBytes = 4 << 20
	step := linalg.Count(int(1+blockBytes/bytesOf[T](1, z.features))) * linalg.Side
	for first := lo; first < hi && ctx.Err() == nil; first += step {
		use(first, z.stored[first:min(first+step, hi)])
	}
	return ctx.Err()
}

// Store implements [Storer].
func (z *sketched[T, P]) Store(ctx context.Context) (linalg.Reader[float64], error) {
	if z.stored == nil {
		stored, err := z.band(ctx, 0, z.features)
		if err != nil {
			return nil, err
		}
		z.stored = stored
	}
	return func(dst []float64, row, from int) { linalg.Convert(dst, z.stored[row][from:]) }, nil
}

// band returns a copy of some of the features of each row.
func (z *sketched[T, P]) band(ctx context.Context, from, to int) (band [][]T, err error) {
	err = z.each(ctx, 0, z.rows, func(_ int, rows [][]T) {
		for _, row := range rows {
			band = append(band, slices.Clone(row[from:to]))
		}
	})
	return band, err
}

// Gram implements [Points]. It takes a band of the features at a time, and so sketches the rows once for each band.
func (z *sketched[T, P]) Gram(ctx context.Context, g *linalg.Symmetric) error {
	const bandBytes = 512 << 20
	if z.gram == nil {
		sum, width := linalg.NewSymmetric(z.rows), int(bandBytes/bytesOf[T](z.rows, 1))
		for from := 0; from < z.features; from += width {
			band, err := z.band(ctx, from, min(from+width, z.features))
			if err != nil {
				return err
			}
			linalg.AddGram(ctx, sum, len(band[0]), func(dst []P, row, from int) { linalg.Convert(dst, band[row][from:]) })
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		z.gram = sum
	}
	g.Set(z.gram)
	return nil
}

// Fill implements [Matrix].
func (z *sketched[T, P]) Fill(ctx context.Context, batch *linalg.Batch[float64], first int) error {
	return z.each(ctx, first, first+batch.Rows, func(from int, rows [][]T) {
		parallel.For(len(rows), func(r int) {
			for j := range linalg.Count(z.features) {
				linalg.Convert(batch.Run(from-first+r, j), part(rows[r], j))
			}
		})
	})
}

// Pass implements [Operator]. A small matrix is stored for the next pass.
func (z *sketched[T, P]) Pass(ctx context.Context, w linalg.Vectors, respond Responder, sums linalg.Vectors) error {
	if bytesOf[T](z.rows, z.features) <= 64<<20 {
		if _, err := z.Store(ctx); err != nil {
			return err
		}
	}
	weights := linalg.Padded[P](w)
	return z.each(ctx, 0, z.rows, func(first int, rows [][]T) {
		partials := make([]linalg.Vectors, shards)
		for shard := range partials {
			partials[shard] = linalg.NewVectors(len(w), len(rows))
		}
		z.eachTile(rows, len(w), func(shard, t, i, j int, tile linalg.Tile[P], room []P) {
			tile.AddTimes(room, weights[t][j*linalg.Side:])
			linalg.Drain(part(partials[shard][t], i), room)
		})
		scores := linalg.NewVectors(max(len(w), len(sums)), len(rows))
		for _, partial := range partials {
			scores[:len(w)].AddScaled(1, partial)
		}
		respond(first, scores)
		multipliers := linalg.Padded[P](scores[:len(sums)])
		z.eachTile(rows, len(sums), func(_, t, i, j int, tile linalg.Tile[P], room []P) {
			tile.AddTransposedTimes(room, multipliers[t][i*linalg.Side:])
			linalg.Drain(part(sums[t], j), room)
		})
	})
}

// eachTile copies the features of some rows into one tile (i, j) after another, and visits it for
// each target t while the cache holds it. Shards run at once, and each has features of its own.
func (z *sketched[T, P]) eachTile(rows [][]T, targets int, visit func(shard, t, i, j int, tile linalg.Tile[P], room []P)) {
	if targets == 0 {
		return
	}
	count := linalg.Count(z.features)
	if z.tiles == nil {
		z.tiles = linalg.New[P](min(shards, count))
	}
	parallel.For(len(z.tiles), func(shard int) {
		tile, room := z.tiles[shard], make([]P, linalg.Side)
		for i := range linalg.Count(len(rows)) {
			for j := shard * count / len(z.tiles); j < (shard+1)*count/len(z.tiles); j++ {
				for r, row := range part(rows, i) {
					clear(tile.Row(r)[linalg.Convert(tile.Row(r), part(row, j)):])
				}
				for t := range targets {
					visit(shard, t, i, j, tile, room)
				}
			}
		}
	})
}
