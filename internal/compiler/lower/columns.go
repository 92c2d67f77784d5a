package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// byColumns adds a program for a batch of short rows, which gives each lane a row of its own. It has
// tables of its own too, but does the arithmetic of one row in the same order, and so rounds alike.
func (f *factors) byColumns(dst vector, x input, s sketch.ProductSRHT) {
	const chunk, mostProducts, mostFactors = 64, 4096, 8
	parts, live := twice(1, f.complex), f.x.live()
	floats := s.Degree * parts * f.n * f.Lanes
	if f.Lanes == 1 || f.blocks > 1 || f.n < f.Lanes || s.Degree > mostFactors || dst.len > mostProducts || floats > f.Floats(f.Level1/2) {
		return
	}
	signs := f.Table(f.Float, "columnSigns", "the diagonals again, for rows in lanes", s.Degree*parts*live)
	rows := f.Table(machine.Uint16, "columnRows", "where each feature finds its column, factor by factor", s.Degree*dst.len)
	putRows := func(factor plan.Index, picks helper.Ints) {
		f.Fill(helper.PutColumnRows(rows.Add(factor.Times(dst.len)), f.Lanes, picks))
	}
	f.Loop(s.Degree, func(i plan.Index) {
		at, scaled := signs.Add(i.Times(parts*live)), f.scaledSigns(f.stream("factor/%d/signs", i))
		if f.complex {
			f.Fill(helper.PutParts(at, live, scaled))
		} else {
			f.Fill(helper.PutReals(at, scaled))
		}
	})
	ordered := 0 // factors
	if f.firstInOrder(dst) {
		ordered = 1
		putRows(plan.At(0), helper.Cycled(dst.len, f.n))
	}
	f.Loop(s.Degree-ordered, func(i plan.Index) { putRows(i.Plus(ordered), f.drawRows(i.Plus(ordered), dst.len)) })

	outputs, inputs := f.TakeBlocks(f.Lanes, 4*f.Lanes)
	f.WholeTiles = true
	columns := f.scratch("columns", "the inputs or some features of a few rows, with a row in each lane", max(x.len, parts*chunk)*f.Lanes)
	spectra := f.scratch("columnSpectra", "the transforms of those rows", floats)
	transform := stage.ColumnHadamard{Len: x.len, One: f.x.one, Size: f.n, Count: parts, Lanes: f.Lanes, Radix: f.Registers / 2}
	f.ForBlocks(func() {
		block := inputs.Start()
		if f.Unit {
			block = f.unitRows(block, x)
		}
		f.Tiles(f.Lanes, func(row plan.Index) {
			f.Phase("Give each lane a row, flip its signs, and take its Hadamard transforms.")
			f.Call(stage.Transpose{Rows: f.Lanes, Columns: x.len, SrcGap: x.len, DstGap: f.Lanes}, columns, block.Add(row.Times(x.len)))
			first := 0
			if f.pairs() && ordered > 0 {
				f.Call(transform, spectra, columns, signs)
				first = 1
			}
			if transform.Count, transform.Paired = (s.Degree-first)*parts, f.pairs(); transform.Count > 0 {
				f.Call(transform, spectra.Plus(first*floats/s.Degree), columns, signs.Plus(first*parts*live))
			}
			f.Phase("Pick a column of each transform for each feature, multiply them, and turn the results into rows.")
			dst.Ref = outputs.Start().Add(row.Times(f.Output.Len))
			f.Chunks(dst.len, chunk, func(at plan.Index, n int) {
				p := stage.ColumnProduct{Len: n, Factors: s.Degree, Complex: f.complex, Size: f.n, RowGap: dst.len, Lanes: f.Lanes}
				p.Zipped = f.complex && dst.gap == 0
				f.Call(p, columns, spectra, rows.Add(at))
				back := stage.Transpose{Rows: twice(n, p.Zipped), Columns: f.Lanes, SrcGap: f.Lanes, DstGap: f.Output.Len}
				if f.Call(back, dst.from(at), columns); dst.gap > 0 {
					f.Call(back, dst.im().Add(at), columns.Plus(n*f.Lanes))
				}
			})
		})
	})
}
