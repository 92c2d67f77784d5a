package plan

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/spec"
)

// takesBatches reports whether a sketch is one product with a matrix of floats.
func (b *builder) takesBatches(s spec.Spec) bool {
	parts, _ := s.Parts()
	return s.NativeSparse() && s.Hash == "" && parts == nil && !weighted(s) && (s.Law != spec.Rademacher || b.Choices == 0)
}

// prepareBatch sets the sizes of the program Batch, unless a row is so long that
// a block of them would not fit in any cache.
func (b *builder) prepareBatch(xs []input) {
	in := b.Input.Len
	if in > 1<<16 || b.Output.Len > 1<<20 {
		return
	}
	b.Tile = b.Registers * 3 / 8 // rows, of two sums each
	if b.Lanes == 1 {
		b.Tile = 4
	}
	b.Block = min(max(b.floats(rowsInCache)/in/b.Tile, 4), 264/b.Tile) * b.Tile
	b.batchInput = Ref{Array: &Array{Name: "x", Role: Argument, Type: b.Float, Len: b.Block * in}}
	b.batchOutput = &Array{Name: "dst", Role: Argument, Type: b.Float, Len: b.Block * b.Output.Len}
	if !b.Unit {
		return
	}
	units := b.scratch("units", "a block of rows at unit length", b.Block*in)
	b.redirect(&b.Batch, func() {
		b.tiles(1, func(row Index) {
			xs := slices.Clone(xs)
			for k := range xs {
				xs[k].Ref = b.batchInput.add(row.times(in)).plus(xs[k].start)
			}
			b.normalize(xs, units.add(row.times(in)))
		})
	})
	b.batchInput = units
}

// batch takes a band of panels through all rows, a tile at a time, and fetches
// the next band meanwhile. Every sum runs in the order that it has for one row.
func (p *products) batch() {
	var panelFloats int
	for _, m := range p.matrices {
		panelFloats += m.count * m.panelGap
	}
	band := max(1, p.floats(weightsInCache)/panelFloats)
	tiles := func(start Index, numbers int, last bool) {
		p.tiles(p.Tile, func(row Index) {
			dst := p.dst
			dst.Ref = Ref{p.batchOutput, row.times(p.Output.Len)}
			x := func(m matrix) Ref { return p.batchInput.add(row.times(p.Input.Len)).plus(m.x.start) }
			p.eachGroup(start, numbers, 1, func(panel Index, _, count int) {
				rows := stage.FloatSums{RowGap: p.Input.Len}
				if !last && p.Lanes > 1 {
					rows.Ahead = max(1, p.Block/p.Tile*p.floats(64)/(2*p.Lanes))
				}
				p.tile(p.stage(p.Tile, 1), rows, panel, count, x, dst, func(m matrix) Ref {
					return m.weights.add(panel.plus(band).times(m.panelGap)).add(row.times(m.panelGap / p.Block))
				})
			})
		})
	}
	early := max(0, p.dst.len/(band*p.perPanel())-1) // bands that a whole one follows
	p.loop(early, func(i Index) { tiles(i.times(band), band*p.perPanel(), false) })
	tiles(constant(early*band), p.dst.len-early*band*p.perPanel(), true)
}
