package solve

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/gram"
	"github.com/sketchgen/sketchgen/internal/data/tiles"
	"github.com/sketchgen/sketchgen/internal/runner"
)

// Sketched are the features of a compiled sketcher.
type Sketched[T tiles.Float] struct {
	Sketcher *runner.Shared[T]
	Features int
	Source   string // the name of the rows' file
}

const (
	// mostSketchedDirect is higher than [MostDirect], as the rows of a pass go through a pipe.
	mostSketchedDirect = 4096
	// mostSampled is how many rows a preconditioner has.
	mostSampled = 32 * tiles.Side
	// blockBytes bounds the features that are held at a time.
	blockBytes = 32 << 20
)

// Learner implements [Features].
func (s *Sketched[T]) Learner(ctx context.Context, e Examples, o Options) (Learner, error) {
	z := sketchedRows[T]{s, e.Rows}
	index := make([]int, min(e.Len(), mostSampled))
	for i := range index {
		index[i] = i * e.Len() / len(index)
	}
	some := &sampledRows[T]{sketchedRows: sketchedRows[T]{s, subset{e.Rows, index}}}
	scale, err := some.meanSquare(ctx)
	if err != nil {
		return nil, err
	}
	if o.Logistic || o.Iterative || s.Features > min(mostSketchedDirect, e.Len()) {
		p := &preconditioner{sample: some, shares: slices.Repeat([]float64{1 / float64(len(index))}, len(index)), scale: scale, noise: 1e-12}
		if unsafe.Sizeof(T(0)) == 4 {
			p.noise = 1e-6
		}
		return &iteration{Examples: e, Options: o, z: z, p: p}, nil
	}
	identity := tiles.NewSymmetric(s.Features)
	for i := range s.Features {
		*identity.Diagonal(i) = 1
	}
	return newDirect(ctx, e, func(rows Rows) batchSource { return sketchedRows[T]{s, rows}.batch }, identity, scale)
}

// Scores implements [Features].
func (s *Sketched[T]) Scores(ctx context.Context, rows Rows, models ...Linear) ([]Vectors, error) {
	return scoresOf(ctx, sketchedRows[T]{s, rows}, rows.Len(), models)
}

// sketchedRows is the design of a sketcher.
type sketchedRows[T tiles.Float] struct {
	*Sketched[T]
	rows Rows
}

func (z sketchedRows[T]) width() int { return tiles.Count(z.Features) * tiles.Side }

// each passes on the features of the rows from lo up to hi, a block at a time.
func (z sketchedRows[T]) each(ctx context.Context, lo, hi int, use func(first int, rows [][]T)) error {
	read, block, size := z.rows.Reader(), &runner.Block[T]{Source: z.Source}, int(unsafe.Sizeof(T(0)))
	for first := lo; first < hi; first += block.Len() {
		block.Reset()
		for bytes := 0; bytes < blockBytes && block.Len() < min(1024, hi-first); {
			row, err := read(first + block.Len())
			if err != nil {
				return err
			}
			block.Add(row)
			bytes += size * (len(row.Value) + z.Features)
		}
		features, err := z.Sketcher.Features(block)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		use(first, slices.Collect(slices.Chunk(features, z.Features)))
	}
	return nil
}

// batch is a [batchSource].
func (z sketchedRows[T]) batch(ctx context.Context, first int, blocks [][]tiles.Tile[float64]) error {
	for _, tile := range blocks[len(blocks)-1] {
		clear(tile)
	}
	return z.each(ctx, first, min(first+len(blocks)*tiles.Side, z.rows.Len()), func(from int, rows [][]T) {
		gram.Parallel(len(rows), func(r int) {
			at := from - first + r
			for j, tile := range blocks[at/tiles.Side] {
				row := tile.Row(at % tiles.Side)
				for i, v := range rows[r][j*tiles.Side : min((j+1)*tiles.Side, z.Features)] {
					row[i] = float64(v)
				}
			}
		})
	})
}

// eachRun visits the features in runs that the first-level cache holds for all targets. Shards run at once.
func (z sketchedRows[T]) eachRun(visit func(shard, lo, hi int)) {
	runs := (z.Features + tiles.Run - 1) / tiles.Run
	gram.Parallel(shards, func(shard int) {
		for run := shard * runs / shards; run < (shard+1)*runs/shards; run++ {
			visit(shard, run*tiles.Run, min((run+1)*tiles.Run, z.Features))
		}
	})
}

func (z sketchedRows[T]) pass(ctx context.Context, w Vectors, respond responder, sums Vectors) error {
	weights := convert[T](w)
	return z.each(ctx, 0, z.rows.Len(), func(first int, rows [][]T) {
		scores := z.scores(rows, weights)
		respond(first, scores)
		z.add(sums, rows, convert[T](scores))
	})
}

func (z sketchedRows[T]) scores(rows, weights [][]T) Vectors {
	parts := make([]Vectors, shards)
	z.eachRun(func(shard, lo, hi int) {
		if parts[shard] == nil {
			parts[shard] = newVectors(len(weights), len(rows))
		}
		room := new([1]T)
		for r, row := range rows {
			for t, w := range weights {
				parts[shard][t][r] += float64(tiles.Dot(row[lo:hi], w[lo:hi], room))
			}
		}
	})
	scores := newVectors(len(weights), len(rows))
	for _, part := range parts {
		if part != nil {
			scores.addScaled(1, part)
		}
	}
	return scores
}

// add adds each row to the sums of each target, times its multiplier.
func (z sketchedRows[T]) add(sums Vectors, rows, multipliers [][]T) {
	parts := make([][]T, shards)
	z.eachRun(func(shard, lo, hi int) {
		if parts[shard] == nil {
			parts[shard] = make([]T, len(sums)*tiles.Run)
		}
		for r, row := range rows {
			for t := range sums {
				tiles.AddScaled(parts[shard][t*tiles.Run:], multipliers[t][r:], row[lo:hi])
			}
		}
		for t := range sums {
			drain(sums[t][lo:hi], parts[shard][t*tiles.Run:][:tiles.Run])
		}
	})
}

// sampledRows is the sample of a sketcher. Its features too are computed whenever they are used.
type sampledRows[T tiles.Float] struct {
	sketchedRows[T]
	known *tiles.Symmetric // the products, once they have been summed
}

func (s *sampledRows[T]) meanSquare(ctx context.Context) (mean float64, err error) {
	n := s.rows.Len()
	err = s.each(ctx, 0, n, func(_ int, rows [][]T) {
		for _, row := range rows {
			for _, v := range row {
				mean += float64(v) * float64(v) / float64(n)
			}
		}
	})
	return cmp.Or(mean, 1), err
}

// products takes a band of the features at a time, and so sketches the sample once for each band.
func (s *sampledRows[T]) products(ctx context.Context, g *tiles.Symmetric) error {
	const bandBytes = 512 << 20
	if s.known == nil {
		blocks, all := tiles.Count(g.N), tiles.Count(s.Features)
		depth := min(all, bandBytes/(blocks*tiles.Side*tiles.Side*int(unsafe.Sizeof(T(0)))))
		band := slices.Collect(slices.Chunk(tiles.New[T](blocks*depth), depth))
		known := tiles.NewSymmetric(g.N)
		for from := 0; from < all; from += depth {
			if err := s.transposed(ctx, band, from*tiles.Side); err != nil {
				return err
			}
			addCrosses(ctx, known, band, min(depth, all-from))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		s.known = known
	}
	g.SetSum(s.known, 0, s.known)
	return nil
}

// transposed gives the tiles of each block one row for each feature, from a given one on.
func (s *sampledRows[T]) transposed(ctx context.Context, band [][]tiles.Tile[T], from int) error {
	return s.each(ctx, 0, s.rows.Len(), func(first int, rows [][]T) {
		gram.Parallel(len(band[0]), func(j int) {
			for r, row := range rows {
				column := band[(first+r)/tiles.Side][j][(first+r)%tiles.Side:]
				features := row[min(from+j*tiles.Side, len(row)):]
				for k := range tiles.Side {
					if column[k*tiles.Side] = 0; k < len(features) {
						column[k*tiles.Side] = features[k]
					}
				}
			}
		})
	})
}

// addCrosses adds the products of the first so many tiles of each pair of blocks. It sums only a few in T.
func addCrosses[T tiles.Float](ctx context.Context, g *tiles.Symmetric, band [][]tiles.Tile[T], depth int) {
	g.EachTile(func(i, j int, sums tiles.Tile[float64]) {
		part := tiles.New[T](1)[0]
		for k := 0; k < depth && ctx.Err() == nil; k++ {
			part.AddCross(band[i][k], band[j][k])
			if k%8 == 7 || k == depth-1 {
				drain(sums, part)
			}
		}
	})
}

func (s *sampledRows[T]) times(ctx context.Context, v Vectors) (Vectors, error) {
	all, weights := newVectors(len(v), tiles.Count(s.rows.Len())*tiles.Side), convert[T](v)
	return all, s.each(ctx, 0, s.rows.Len(), func(first int, rows [][]T) {
		for t, scores := range s.scores(rows, weights) {
			floats.Add(all[t][first:][:len(scores)], scores)
		}
	})
}

func (s *sampledRows[T]) transposedTimes(ctx context.Context, v Vectors) (Vectors, error) {
	sums, all := newVectors(len(v), s.width()), convert[T](v)
	return sums, s.each(ctx, 0, s.rows.Len(), func(first int, rows [][]T) {
		multipliers := make([][]T, len(all))
		for t := range all {
			multipliers[t] = all[t][first:]
		}
		s.add(sums, rows, multipliers)
	})
}
