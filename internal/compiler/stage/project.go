package stage

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Project is the stage that multiplies rows of x by some panels of a matrix, with all the
// sums in registers. A panel has two vectors for each step, as support.PutMatrix lays them out.
type Project struct {
	Tile
	Sums Sums // nil if the tile partial has them all

	Resume  bool // add the tile partial
	Earlier bool // then multiply by the tile earlier: the product of the earlier factors
	Complex bool
	// Output says how the numbers go to dst. If it is zero, dst is a tile.
	Output Output
}

// A Tile is the sums of one call, row after row.
type Tile struct{ Rows, Panels, Lanes int }

// Width returns the floats in a row.
func (t Tile) Width() int { return 2 * t.Panels * t.Lanes }

// row writes the index of a row in a formula, if there are several.
func (t Tile) row() string { return when(t.Rows > 1, "[r]") }

// Output is the place of finished features.
type Output struct {
	Count   int // numbers of each row
	PartGap int // from real to imaginary parts, or 0 if they alternate
	RowGap  int
	// Then, if it has a Kind, is applied on the way.
	Then Function
}

// Name implements [Stage].
func (Project) Name() string { return "Project" }

func (p Project) String() string {
	text := "takes " + plural(p.Width(), "finished sum")
	if p.Sums != nil {
		text = p.Sums.describe(p.Tile)
	}
	return text + when(p.Earlier, ", times the factors so far") +
		when(p.hasFunction(), ", and takes the "+p.Output.Then.words())
}

func (p Project) hasFunction() bool { return p.Output.Then.Kind != 0 }

// zipped reports whether real and imaginary parts alternate in dst.
func (p Project) zipped() bool { return p.Complex && p.Output.Count > 0 && p.Output.PartGap == 0 }

// Formula implements [Stage].
func (p Project) Formula() string {
	var terms []string
	var note string
	if p.Sums != nil {
		var sum string
		sum, note = p.Sums.formula(p.Tile)
		terms = append(terms, sum)
	}
	if p.Resume {
		terms = append(terms, "partial"+p.row()+"[j]")
	}
	value := strings.Join(terms, " + ")
	if p.Earlier {
		value = fmt.Sprintf("earlier%s[j] × (%s)", p.row(), value)
	}
	out, index := p.Output, "j"
	if p.Rows > 1 {
		index = times(cmp.Or(out.RowGap, p.Width()), "r") + " + j"
	}
	results := fmt.Sprintf("dst[%s] = %s", index, value)
	if p.hasFunction() {
		results = lines(out.Then.results(index), "where t = "+out.Then.argument(value))
	}
	ranges := fmt.Sprintf("for %sj < %d", when(p.Rows > 1, fmt.Sprintf("r < %d, ", p.Rows)),
		cmp.Or(out.Count, p.Width()/twice(1, p.Complex)))
	layout := partsApart(param.Dst, out.PartGap)
	if out.Count == 0 {
		layout = fmt.Sprintf("dst is complex, with %d real parts and %[1]d imaginary parts in turn.", p.Lanes)
	}
	return lines(results, ranges+note, when(p.Complex, layout))
}

// Params implements [Stage].
func (p Project) Params() []machine.Param {
	tile, out := p.Rows*p.Width(), p.Output
	params := []machine.Param{param.Dst.Write(tile)}
	if out.Count > 0 {
		params[0].Len = (p.Rows-1)*out.RowGap + out.PartGap + twice(out.Count, p.zipped())
	}
	if p.Sums != nil {
		params = append(params, p.Sums.params(p.Tile)...)
	}
	if p.Resume {
		params = append(params, param.Partial.Read(tile))
	}
	if p.Earlier {
		params = append(params, param.Earlier.Read(tile))
	}
	if p.hasFunction() {
		params = append(params, param.Tile.Declare(machine.Scratch, tile))
	}
	return params
}

// ProjectArgs has an argument for each parameter that a [Project] may have.
type ProjectArgs[T any] struct{ Dst, X, Matrix, Ahead, Index, Bit, Signs, Partial, Earlier, Tile T }

// For returns those that p takes, in order.
func (a ProjectArgs[T]) For(p Project) (args []T) {
	all := map[param.Handle]T{
		param.Dst: a.Dst, param.X: a.X, param.SignedSums: a.X, param.Matrix: a.Matrix, param.Ahead: a.Ahead,
		param.Index: a.Index, param.Bit: a.Bit, param.Signs: a.Signs,
		param.Partial: a.Partial, param.Earlier: a.Earlier, param.Tile: a.Tile,
	}
	for _, declared := range p.Params() {
		for h, arg := range all {
			if h.String() == declared.Name {
				args = append(args, arg)
			}
		}
	}
	return args
}

// accumulators holds the sums of a tile, by row and vector.
type accumulators [][]machine.Vector

func (p Project) emit(e emitter) {
	vectors := 2 * p.Panels
	if p.Output.Count > 0 && !p.Complex { // The last panel may be half empty.
		vectors = ceilDiv(p.Output.Count, e.Lanes)
	}
	sums := make(accumulators, p.Rows)
	for r := range sums {
		sums[r] = make([]machine.Vector, vectors)
		for v := range sums[r] {
			sums[r][v] = named(e, e.Zero(), "sum", r*vectors+v)
		}
	}
	if p.Sums != nil {
		p.Sums.add(e, sums)
	}
	if p.Sums != nil && e.Lanes > 1 {
		e.Comment("Finish the sums, and store them.")
	}
	for r, row := range sums {
		for v := 0; v < vectors; v += twice(1, p.Complex) {
			z := number{re: row[v]}
			if p.Complex {
				z.im = row[v+1]
			}
			p.finish(e, z, r, v)
		}
	}
	if p.hasFunction() { // It needs more registers than the sums leave, so they go through the cache.
		e.loop("row", p.Rows, strides{param.Tile: p.Width(), param.Dst: p.Output.RowGap}, func() {
			p.Output.Then.apply(e, param.Tile)
		})
	}
}

// finish completes and stores z, which has the sums of row r from vector v on.
func (p Project) finish(e emitter, z number, r, v int) {
	inTile, tileGap := r*p.Width()+v*e.Lanes, 0
	if p.Complex {
		tileGap = e.Lanes
	}
	if p.Resume {
		z = e.plus(z, e.numberAt(param.Partial, inTile, tileGap))
	}
	if p.Earlier {
		z = e.hold(e.times(z, e.numberAt(param.Earlier, inTile, tileGap)), "product")
	}
	out := p.Output
	first := v / twice(1, p.Complex) * e.Lanes // of the numbers in z
	n := min(out.Count-first, e.Lanes)
	switch {
	case out.Count == 0:
		e.storeNumber(e.Lanes, z, param.Dst, inTile, tileGap)
	case p.hasFunction():
		e.storeNumber(e.Lanes, z, param.Tile, inTile, tileGap)
	case p.zipped():
		e.storeZipped(2*n, z, r*out.RowGap+2*first)
	default:
		e.storeNumber(n, z, param.Dst, r*out.RowGap+first, out.PartGap)
	}
}
