package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// whitening builds the product of the landmarks' kernel values with a lower triangular matrix. That lies
// in bands of rows, each a matrix of its own that stops at the band's last column, and so skips most zeros.
type whitening struct {
	*builder
	size, band int
	table      plan.Ref
}

func (b *builder) newWhitening(l *landmarks) whitening {
	const mostBands, shortestBand = 8, 256 // Each band has stages of its own.
	w := whitening{builder: b, size: l.count, band: roundUp(ceilDiv(l.count, mostBands), shortestBand)}
	last := (w.size - 1) / w.band * w.band
	floats := w.offset(last) + roundUp(w.size-last, 2*b.Lanes)*w.size
	w.table = b.Defer("whitening", "the matrix that whitens the kernel's values", floats, func(table plan.Ref) plan.Helper {
		return l.PutWhitening(table, 2*b.Lanes, w.band, l.kernel, sketch.Jitter)
	})
	return w
}

// offset returns where the table has the band that starts at a row.
func (w whitening) offset(row int) int { return row * (row + w.band) / 2 }

// eachBand gives body the products that make each band of features, and the first of those.
func (w whitening) eachBand(body func(p *products, first, count int)) {
	for first := 0; first < w.size; first += w.band {
		end := min(first+w.band, w.size)
		m := matrix{x: inner(vector{len: end}), count: 1, weights: w.table.Plus(w.offset(first)), panelGap: end * 2 * w.Lanes}
		body(&products{builder: w.builder, dst: vector{len: end - first}, matrices: []matrix{m}}, first, end-first)
	}
}

// row sets dst to the whitened values.
func (w whitening) row(dst vector, values plan.Ref) {
	w.Phase("Whiten the values, a few panels of features at a time.")
	w.eachBand(func(p *products, first, count int) {
		p.eachGroup(plan.At(0), count, w.Registers/8, func(panel plan.Index, panels, count int) {
			p.tile(p.stage(1, panels), stage.FloatSums{}, panel, count, func(matrix) plan.Ref { return values }, vector{Ref: dst.Plus(first)}, nil)
		})
	})
}

// batch adds the program for blocks of rows, in which evaluate stores the values of one row.
// Every sum runs in the order that it has for one row.
func (w whitening) batch(evaluate func(values, row plan.Ref)) {
	if w.Input.Len > 1<<16 {
		return
	}
	// A gap of a power of two would put the values of all rows into the same sets of the cache.
	line := w.Floats(w.Line)
	tile, gap := w.tileRows(), roundUp(w.size, 2*line)+line
	dst, x := w.TakeBlocks(tile, min(max(w.Floats(w.Level2/2)/gap/tile, 2), 8)*tile)
	values := w.scratch("blockValues", "the kernel's values for a block of rows", w.Block*gap)
	w.ForBlocks(func() {
		w.Tiles(1, func(row plan.Index) { evaluate(values.Add(row.Times(gap)), x.Start().Add(row.Times(w.Input.Len))) })
		w.Phase("Whiten the values, with each panel of the matrix taken through all rows.")
		w.eachBand(func(p *products, first, count int) {
			p.eachGroup(plan.At(0), count, 1, func(panel plan.Index, _, count int) {
				w.Tiles(tile, func(row plan.Index) {
					features := vector{Ref: dst.Start().Plus(first).Add(row.Times(w.size))}
					p.tile(p.stage(tile, 1), stage.FloatSums{RowGap: gap}, panel, count,
						func(matrix) plan.Ref { return values.Add(row.Times(gap)) }, features, nil)
				})
			})
		})
	})
}
