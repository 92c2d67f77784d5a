package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// batch adds the program for blocks of rows, unless a row is so long that a block of them would not fit in any cache.
func (p *products) batch() {
	in := p.Input.Len
	if in > 1<<16 || p.Output.Len > 1<<20 {
		return
	}
	tile := p.tileRows()
	// The rows of a block take 7/16 of the second-level cache, and a band of weights a quarter.
	dst, x := p.TakeBlocks(tile, min(max(p.Floats(p.Level2*7/16)/in/tile, 4), 264/tile)*tile)
	p.ForBlocks(func() {
		rows := x.Start()
		if p.Unit {
			var xs []input
			for _, m := range p.matrices {
				xs = append(xs, m.x)
			}
			rows = p.unitRows(rows, xs...)
		}
		p.bands(dst.Start(), rows)
	})
}

// tileRows returns how many rows, of two sums each, one call of a matrix product takes.
func (b *builder) tileRows() int {
	if b.Lanes == 1 {
		// Go makes all products of a step before it adds any. With more rows, they spill on amd64.
		return 3
	}
	return b.Registers * 3 / 8
}

// unitRows returns a copy of a block of rows, with each vector at unit length.
func (b *builder) unitRows(rows plan.Ref, vectors ...input) plan.Ref {
	in := b.Input.Len
	units := b.scratch("units", "a block of rows at unit length", b.Block*in)
	b.Tiles(1, func(row plan.Index) {
		var xs []input
		for _, x := range vectors {
			x.Ref = rows.Add(row.Times(in)).Plus(x.start)
			xs = append(xs, x)
		}
		b.normalize(xs, units.Add(row.Times(in)))
	})
	return units
}

// bands takes a band of panels through all rows, a tile at a time, and fetches
// the next band meanwhile. Every sum runs in the order that it has for one row.
func (p *products) bands(outputs, inputs plan.Ref) {
	var panelFloats int
	for _, m := range p.matrices {
		panelFloats += m.count * m.panelGap
	}
	band := max(1, p.Floats(p.Level2/4)/panelFloats)
	tiles := func(start plan.Index, numbers int, last bool) {
		p.Tiles(p.Tile, func(row plan.Index) {
			dst := p.dst
			dst.Ref = outputs.Add(row.Times(p.Output.Len))
			x := func(m matrix) plan.Ref { return inputs.Add(row.Times(p.Input.Len)).Plus(m.x.start) }
			p.eachGroup(start, numbers, 1, func(panel plan.Index, _, count int) {
				rows := stage.FloatSums{RowGap: p.Input.Len}
				if !last && p.Lanes > 1 {
					rows.Ahead = max(1, p.Block/p.Tile*p.Floats(p.Line)/(2*p.Lanes))
				}
				p.tile(p.stage(p.Tile, 1), rows, panel, count, x, dst, func(m matrix) plan.Ref {
					return m.weights.Add(panel.Plus(band).Times(m.panelGap)).Add(row.Times(m.panelGap / p.Block))
				})
			})
		})
	}
	early := max(0, p.dst.len/(band*p.perPanel())-1) // bands that a whole one follows
	p.Phase("Take a band of the weights through all rows, while the next band is fetched.")
	p.Loop(early, func(i plan.Index) { tiles(i.Times(band), band*p.perPanel(), false) })
	p.Phase("Take the last band through all rows.")
	tiles(plan.At(early*band), p.dst.len-early*band*p.perPanel(), true)
}
