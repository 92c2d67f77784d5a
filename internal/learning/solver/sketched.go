package solver

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/runner"
)

// Sketched are the features of a compiled sketcher.
type Sketched[T linalg.Float] struct {
	Sketcher *runner.Shared[T]
	Features int
	Source   string // the name of the rows' file

	tiles []linalg.Tile[T] // one for each shard
}

const (
	// mostSketchedDirect is higher than [MostDirect], as the rows of a pass go through a pipe.
	mostSketchedDirect = 4096
	// mostSampled is how many rows a preconditioner has.
	mostSampled = 32 * linalg.Side
	// A block of rows ends with the first whole tile past blockBytes, and in any case at mostBlockBytes.
	blockBytes, mostBlockBytes = 4 << 20, 320 << 20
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
	if o.Logistic || o.Iterative || !o.Direct && s.Features > min(mostSketchedDirect, e.Len()) {
		p := &preconditioner{sample: some, shares: slices.Repeat([]float64{1 / float64(len(index))}, len(index)), scale: scale, noise: 1e-12}
		p.unsampled = 1 - float64(len(index))/float64(e.Len())
		if unsafe.Sizeof(T(0)) == 4 {
			p.noise = 1e-6
		}
		return &iteration{Examples: e, Options: o, z: z, p: p}, nil
	}
	d, err := s.Direct(ctx, e)
	d.scale = scale
	return d, err
}

// Direct implements [Features]. The solver does not know its scale.
func (s *Sketched[T]) Direct(ctx context.Context, e Examples) (*Direct, error) {
	return newDirect(ctx, e, func(rows Rows) batchSource { return sketchedRows[T]{s, rows}.batch }, identity(s.Features), 0)
}

// Scores implements [Features].
func (s *Sketched[T]) Scores(ctx context.Context, rows Rows, models ...Linear) ([]Vectors, error) {
	return scoresOf(ctx, sketchedRows[T]{s, rows}, rows.Len(), models)
}

// sketchedRows is the design of a sketcher.
type sketchedRows[T linalg.Float] struct {
	*Sketched[T]
	rows Rows
}

func (z sketchedRows[T]) width() int { return linalg.Count(z.Features) * linalg.Side }

// each passes on the features of the rows from lo up to hi, a block at a time. It reads the next block meanwhile.
func (z sketchedRows[T]) each(ctx context.Context, lo, hi int, use func(first int, rows [][]T)) error {
	read, block, next := z.rows.Reader(), &runner.Block[T]{Source: z.Source}, &runner.Block[T]{Source: z.Source}
	err := z.fill(block, read, lo, hi)
	for first := lo; first < hi && err == nil; first, block, next = first+block.Len(), next, block {
		filled := make(chan error)
		go func() { filled <- z.fill(next, read, first+block.Len(), hi) }()
		var features []T
		if features, err = z.Sketcher.Features(block); err == nil {
			use(first, slices.Collect(slices.Chunk(features, z.Features)))
		}
		err = cmp.Or(ctx.Err(), err, <-filled)
	}
	return err
}

// fill makes a block of the first rows from lo up to hi.
func (z sketchedRows[T]) fill(block *runner.Block[T], read func(int) (data.Row, error), lo, hi int) error {
	block.Reset()
	for bytes := 0; lo+block.Len() < hi && bytes < mostBlockBytes && (bytes < blockBytes || block.Len()%linalg.Side != 0); {
		row, err := read(lo + block.Len())
		if err != nil {
			return err
		}
		block.Add(row)
		bytes += int(unsafe.Sizeof(T(0))) * (len(row.Value) + z.Features)
	}
	return nil
}

// batch is a [batchSource].
func (z sketchedRows[T]) batch(ctx context.Context, first int, blocks [][]linalg.Tile[float64]) error {
	for _, tile := range blocks[len(blocks)-1] {
		clear(tile)
	}
	return z.each(ctx, first, min(first+len(blocks)*linalg.Side, z.rows.Len()), func(from int, rows [][]T) {
		parallel.For(len(rows), func(r int) {
			at := from - first + r
			for j, tile := range blocks[at/linalg.Side] {
				row := tile.Row(at % linalg.Side)
				for i, v := range rows[r][j*linalg.Side : min((j+1)*linalg.Side, z.Features)] {
					row[i] = float64(v)
				}
			}
		})
	})
}

// eachTile copies the features of some rows into one tile after another, where the cache holds them for all targets.
// It passes on the first row and the first feature of each. Shards run at once, and each has features of its own.
func (z sketchedRows[T]) eachTile(rows [][]T, visit func(shard, row, feature int, tile linalg.Tile[T], room []T)) {
	count := linalg.Count(z.Features)
	if z.tiles == nil {
		z.tiles = linalg.New[T](shards)
	}
	parallel.For(shards, func(shard int) {
		tile, room := z.tiles[shard], make([]T, linalg.Side)
		for first := 0; first < len(rows); first += linalg.Side {
			for j := shard * count / shards; j < (shard+1)*count/shards; j++ {
				for r, row := range rows[first:min(first+linalg.Side, len(rows))] {
					clear(tile.Row(r)[copy(tile.Row(r), row[j*linalg.Side:]):])
				}
				visit(shard, first, j*linalg.Side, tile, room)
			}
		}
	})
}

func (z sketchedRows[T]) pass(ctx context.Context, w Vectors, respond responder, sums Vectors) error {
	weights := convert[T](w)
	return z.each(ctx, 0, z.rows.Len(), func(first int, rows [][]T) {
		scores := z.scores(rows, weights)
		respond(first, scores)
		z.add(sums, rows, scores)
	})
}

func (z sketchedRows[T]) scores(rows, weights [][]T) Vectors {
	parts := make([]Vectors, shards)
	for shard := range parts {
		parts[shard] = newVectors(len(weights), len(rows))
	}
	z.eachTile(rows, func(shard, row, feature int, tile linalg.Tile[T], room []T) {
		for t, w := range weights {
			tile.AddTimes(room, w[feature:])
			drain(parts[shard][t][row:min(row+linalg.Side, len(rows))], room)
		}
	})
	for _, part := range parts[1:] {
		parts[0].addScaled(1, part)
	}
	return parts[0]
}

// add adds each row to the sums of each target, times its multiplier.
func (z sketchedRows[T]) add(sums Vectors, rows [][]T, multipliers Vectors) {
	if len(sums) == 0 {
		return
	}
	padded := newVectors(len(sums), linalg.Count(len(rows))*linalg.Side)
	for t := range padded {
		copy(padded[t], multipliers[t][:len(rows)])
	}
	m := convert[T](padded)
	z.eachTile(rows, func(_, row, feature int, tile linalg.Tile[T], room []T) {
		for t := range sums {
			tile.AddTransposedTimes(room, m[t][row:])
			drain(sums[t][feature:][:linalg.Side], room)
		}
	})
}

// sampledRows is the sample of a sketcher. Its features too are computed whenever they are used.
type sampledRows[T linalg.Float] struct {
	sketchedRows[T]
	known *linalg.Symmetric // the products, once they have been summed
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
func (s *sampledRows[T]) products(ctx context.Context, g *linalg.Symmetric) error {
	const bandBytes = 512 << 20
	if s.known == nil {
		blocks, all := linalg.Count(g.N), linalg.Count(s.Features)
		depth := min(all, bandBytes/(blocks*linalg.Side*linalg.Side*int(unsafe.Sizeof(T(0)))))
		band := slices.Collect(slices.Chunk(linalg.New[T](blocks*depth), depth))
		known := linalg.NewSymmetric(g.N)
		for from := 0; from < all; from += depth {
			if err := s.transposed(ctx, band, from*linalg.Side); err != nil {
				return err
			}
			addCrosses(ctx, known, band, min(depth, all-from))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		s.known = known
	}
	g.Set(s.known)
	return nil
}

// transposed gives the tiles of each block one row for each feature, from a given one on.
func (s *sampledRows[T]) transposed(ctx context.Context, band [][]linalg.Tile[T], from int) error {
	return s.each(ctx, 0, s.rows.Len(), func(first int, rows [][]T) {
		parallel.For(len(band[0]), func(j int) {
			for r, row := range rows {
				column := band[(first+r)/linalg.Side][j][(first+r)%linalg.Side:]
				features := row[min(from+j*linalg.Side, len(row)):]
				for k := range linalg.Side {
					if column[k*linalg.Side] = 0; k < len(features) {
						column[k*linalg.Side] = features[k]
					}
				}
			}
		})
	})
}

// addCrosses adds the products of the first so many tiles of each pair of blocks. It sums only a few in T.
func addCrosses[T linalg.Float](ctx context.Context, g *linalg.Symmetric, band [][]linalg.Tile[T], depth int) {
	g.EachTile(func(i, j int, sums linalg.Tile[float64]) {
		part := linalg.New[T](1)[0]
		for k := 0; k < depth && ctx.Err() == nil; k++ {
			part.AddCross(band[i][k], band[j][k])
			if k%8 == 7 || k == depth-1 {
				drain(sums, part)
			}
		}
	})
}

func (s *sampledRows[T]) times(ctx context.Context, v Vectors) (Vectors, error) {
	all, weights := newVectors(len(v), linalg.Count(s.rows.Len())*linalg.Side), convert[T](v)
	return all, s.each(ctx, 0, s.rows.Len(), func(first int, rows [][]T) {
		for t, scores := range s.scores(rows, weights) {
			floats.Add(all[t][first:][:len(scores)], scores)
		}
	})
}

func (s *sampledRows[T]) transposedTimes(ctx context.Context, v Vectors) (Vectors, error) {
	sums := newVectors(len(v), s.width())
	return sums, s.each(ctx, 0, s.rows.Len(), func(first int, rows [][]T) {
		multipliers := make(Vectors, len(v))
		for t := range v {
			multipliers[t] = v[t][first:]
		}
		s.add(sums, rows, multipliers)
	})
}
