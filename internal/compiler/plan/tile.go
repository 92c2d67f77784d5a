package plan

import "github.com/sketchgen/sketchgen/internal/compiler/stage"

// Tile is the program that multiplies stored features by a square part of a matrix, whose columns lie end to end.
type Tile struct{}

// TileSide is that of the square: whole vectors on every back end.
const TileSide = 64

func (Tile) derive(b *Builder, _ *Program) *Program {
	sums, z, tile := b.Argument("sums", b.Float, TileSide), b.Argument("z", b.Float, TileSide), b.Argument("tile", b.Float, TileSide*TileSide)
	q := &Program{Name: "addTile", Params: []*Array{sums, z, tile}, NoScratch: true, Doc: "adds to sums each column of a tile, times its number of z"}
	b.send(&q.Steps, func() {
		b.Call(stage.Strip{Rows: 1, Width: TileSide, Depth: TileSide, Step: 1}, sums.Start(), z.Start(), tile.Start())
	})
	return q
}
