package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// The stages of this file work on columns: vectors that hold the same number of several rows, one in each lane.
// A transform of columns needs no shuffle, and sampling one is a plain load.

// Transpose is the stage that turns the rows of a matrix into columns. One of its sides is the target's lanes.
type Transpose struct{ Rows, Columns, SrcGap, DstGap int }

// Name implements [Stage].
func (Transpose) Name() string { return "Transpose" }

func (t Transpose) String() string {
	return fmt.Sprintf("transposes %s of %s", plural(t.Rows, "row"), plural(t.Columns, "float"))
}

// Formula implements [Stage].
func (t Transpose) Formula() string {
	return fmt.Sprintf("dst[%s + r] = src[%s + c], for r < %d, c < %d", times(t.DstGap, "c"), times(t.SrcGap, "r"), t.Rows, t.Columns)
}

// Params implements [Stage].
func (t Transpose) Params() []machine.Param {
	return []machine.Param{param.Dst.Write((t.Columns-1)*t.DstGap + t.Rows), param.Src.Read((t.Rows-1)*t.SrcGap + t.Columns)}
}

func (t Transpose) emit(e emitter) {
	e.sweep("band", t.Rows, e.Lanes, strides{param.Src: e.Lanes * t.SrcGap, param.Dst: e.Lanes}, func(rows int) {
		e.sweep("square", t.Columns, e.Lanes, strides{param.Src: e.Lanes, param.Dst: e.Lanes * t.DstGap}, func(columns int) {
			square := e.transposed(func(r int) machine.Operand {
				return e.firstAt(columns, e.at(param.Src, min(r, rows-1)*t.SrcGap))
			})
			for c, v := range square[:columns] {
				e.Store(rows, v, e.at(param.Dst, c*t.DstGap))
			}
		})
	})
}

// transposed returns the columns of a square. It first transposes each small square
// of 16 bytes a side, which takes the cheapest shuffles, and then moves those whole.
func (e emitter) transposed(row func(r int) machine.Operand) []machine.Operand {
	side := min(e.Lanes, e.Floats(16))
	runs := make([][]machine.Operand, side) // runs[c][b] has columns c, c + side, … of band b
	for first := 0; first < e.Lanes; first += side {
		band := make([]machine.Operand, side)
		for r := range band {
			band[r] = row(first + r)
		}
		for c, v := range interleaved(band, e.Unpack) {
			runs[c] = append(runs[c], v)
		}
	}
	columns := make([]machine.Operand, e.Lanes)
	for c := range runs {
		for k, v := range e.perfectShuffles(runs[c], side) {
			columns[k*side+c] = v
		}
	}
	return columns
}

// ColumnHadamard is [Hadamard] for columns: Count real transforms of one x, each with a sign for each of its columns.
type ColumnHadamard struct {
	Len   int
	One   bool
	Size  int
	Count int
	// Paired makes the sums round as those of a [Hadamard] with Pairs do.
	Paired       bool
	Lanes, Radix int
}

// Name implements [Stage].
func (ColumnHadamard) Name() string { return "ColumnHadamard" }

func (h ColumnHadamard) String() string {
	return fmt.Sprintf("computes %s of length %d for each of %d rows", plural(h.Count, "signed Hadamard transform"), h.Size, h.Lanes)
}

// Formula implements [Stage].
func (h ColumnHadamard) Formula() string {
	return fmt.Sprintf("dst[t][k][r] = Σⱼ (−1)^popcount(j&k) × signs[t][j] × x[j][r], for t < %d, k < %d, r < %d, j < %d%s",
		h.Count, h.Size, h.Lanes, withOne(h.Len, h.One), when(h.One, fmt.Sprintf("\nwith x[%d][r] = 1", h.Len)))
}

// Params implements [Stage].
func (h ColumnHadamard) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Declare(machine.Rework, h.Count*h.Size*h.Lanes), param.X.Read(h.Len * h.Lanes), param.Signs.Read(h.Count * withOne(h.Len, h.One)),
	}
}

func (h ColumnHadamard) emit(e emitter) {
	passes := Hadamard{Len: h.Len * h.Lanes, One: h.One, Size: h.Size * h.Lanes, Lanes: h.Lanes, Radix: h.Radix}.passes()
	p := passes[0]
	levels := levelsOf(p.radix)
	if n := log2(min(p.radix, e.Lanes)); h.Paired && n > 0 { // There, the even numbers of a vector meet before any odd one.
		copy(levels, levels[1:n])
		levels[n-1] = 1
	}
	span := func(live, left int) {
		r := make([]machine.Vector, live)
		for i := range r {
			if r[i] = e.Broadcast(e.at(param.Signs, i)); i < left {
				r[i] = e.Mul(r[i], e.at(param.X, i*e.Lanes))
			}
		}
		for i, v := range e.butterflies(r, levels) {
			e.store(v, param.Dst, i*e.Lanes)
		}
	}
	e.loop("transform", h.Count, strides{param.Dst: h.Size * e.Lanes, param.Signs: withOne(h.Len, h.One)}, func() {
		by := strides{param.Dst: p.radix * e.Lanes, param.X: p.radix * e.Lanes, param.Signs: p.radix}
		e.commentf("Signs, then butterflies within each run of %d columns.", p.radix)
		e.loop("run", p.full, by, func() { span(p.radix, p.radix) })
		if p.live > 0 {
			e.past(p.full, by, func() { span(p.live, h.Len-p.full*p.radix) })
		}
		e.laterPasses(passes[1:])
	})
}

// ColumnProduct is [Product] for columns. Its rows are offsets into a spectrum, whose imaginary parts follow all real ones.
type ColumnProduct struct {
	Len, Factors int
	Complex      bool
	Zipped       bool // the parts alternate in dst, and otherwise Len real ones come first
	Size, RowGap int
	Lanes        int
}

// Name implements [Stage].
func (ColumnProduct) Name() string { return "ColumnProduct" }

func (p ColumnProduct) String() string {
	return fmt.Sprintf("computes %s of %s for each of %d rows", plural(p.Len, "product"), plural(p.Factors, "sampled factor"), p.Lanes)
}

func (p ColumnProduct) spectrumGap() int { return twice(p.Size*p.Lanes, p.Complex) }

// layout returns the floats from one product to the next, and from its real to its imaginary part.
func (p ColumnProduct) layout() (step, gap int) {
	if p.Zipped {
		return 2 * p.Lanes, p.Lanes
	}
	return p.Lanes, p.Len * p.Lanes
}

// Formula implements [Stage].
func (p ColumnProduct) Formula() string {
	step, gap := p.layout()
	return lines(
		fmt.Sprintf("dst[%s + r] = Πₖ spectra[%s + rows[%s + j] + r], for j < %d, k < %d, r < %d",
			times(step, "j"), times(p.spectrumGap(), "k"), times(p.RowGap, "k"), p.Len, p.Factors, p.Lanes),
		when(p.Complex, lines(partsApart(param.Dst, gap), partsApart(param.Spectra, p.Size*p.Lanes))))
}

// Params implements [Stage].
func (p ColumnProduct) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Write(twice(p.Len*p.Lanes, p.Complex)), param.Spectra.Read(p.Factors * p.spectrumGap()),
		param.Rows.Read((p.Factors-1)*p.RowGap + p.Len).Of(machine.Uint16),
	}
}

func (p ColumnProduct) emit(e emitter) {
	step, gap := p.layout()
	e.loop("product", p.Len, strides{param.Dst: step, param.Rows: 1}, func() {
		var z number
		for f := range p.Factors {
			row := named(e, e.LoadIndex(e.at(param.Rows, f*p.RowGap)), "row")
			entry := number{re: e.indexed(param.Spectra, f*p.spectrumGap(), row, 0)}
			if p.Complex {
				entry.im = e.indexed(param.Spectra, f*p.spectrumGap()+p.Size*e.Lanes, row, 0)
			}
			if entry = e.hold(entry, "f"); f > 0 {
				entry = e.hold(e.times(z, entry), "z")
			}
			z = entry
		}
		e.storeNumber(e.Lanes, z, param.Dst, 0, gap)
	})
}
