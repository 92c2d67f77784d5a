package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Project is the stage that multiplies rows of x by some panels of a matrix, with all the
// sums in registers. A panel has two vectors for each step, as support.PutMatrix lays them out.
type Project struct {
	Tile
	Sums Sums // nil if the tile partial has them all

	Resume  bool // add the tile partial
	Lead    bool // then multiply by the tile lead
	Complex bool
	// Output says how the numbers go to dst. If it is zero, dst is a tile.
	Output Output
}

// A Tile is the sums of one call, row after row.
type Tile struct{ Rows, Panels, Lanes int }

// Width returns the floats in a row.
func (t Tile) Width() int { return 2 * t.Panels * t.Lanes }

// Output is the place of finished features.
type Output struct {
	Count   int // numbers of each row
	PartGap int // from real to imaginary parts, or 0 if they alternate
	RowGap  int
	// Then, if it has a Kind, is applied on the way, through the tile src.
	Then Function
}

// Name implements [Stage].
func (Project) Name() string { return "Project" }

func (p Project) String() string {
	text := "takes " + plural(p.Width(), "finished sum")
	if p.Sums != nil {
		text = p.Sums.describe(p.Tile)
	}
	if p.Lead {
		text += ", times the factors so far"
	}
	if p.Output.Then.Kind != 0 {
		text += fmt.Sprintf(", and takes the %s", p.Output.Then.Kind)
	}
	return text
}

// Params implements [Stage].
func (p Project) Params() []machine.Param {
	tile := p.Rows * p.Width()
	params := []machine.Param{{Name: "dst", Len: tile, Access: machine.Write}}
	if out := p.Output; out.Count > 0 {
		params[0].Len = (p.Rows-1)*out.RowGap + out.PartGap + twice(out.Count, p.Complex && out.PartGap == 0)
	}
	if p.Sums != nil {
		params = append(params, p.Sums.params(p.Tile)...)
	}
	if p.Resume {
		params = append(params, machine.Param{Name: "partial", Len: tile})
	}
	if p.Lead {
		params = append(params, machine.Param{Name: "lead", Len: tile})
	}
	if p.Output.Then.Kind != 0 {
		params = append(params, machine.Param{Name: "src", Len: tile, Access: machine.Write})
	}
	return params
}

// ProjectArgs has an argument for each parameter that a [Project] may have.
type ProjectArgs[T any] struct{ Dst, X, Weights, Ahead, Index, Bit, Partial, Lead, Src T }

// For returns those that p takes, in order.
func (a ProjectArgs[T]) For(p Project) (args []T) {
	named := map[string]T{
		"dst": a.Dst, "x": a.X, "weights": a.Weights, "ahead": a.Ahead, "index": a.Index, "bit": a.Bit,
		"partial": a.Partial, "lead": a.Lead, "src": a.Src,
	}
	for _, param := range p.Params() {
		args = append(args, named[param.Name])
	}
	return args
}

// accumulators holds the sums of a tile, by row and vector.
type accumulators [][]machine.Value

func (e emitter) project(p Project) {
	vectors := 2 * p.Panels
	if p.Output.Count > 0 && !p.Complex { // The last panel may be half empty.
		vectors = ceilDiv(p.Output.Count, e.Lanes)
	}
	acc := make(accumulators, p.Rows)
	for r := range acc {
		acc[r] = make([]machine.Value, vectors)
		for v := range acc[r] {
			acc[r][v] = e.Zero()
		}
	}
	if p.Sums != nil {
		p.Sums.add(e, acc)
	}
	e.epilogue(p, acc)
}

func (e emitter) epilogue(p Project, acc accumulators) {
	parts, out := 1, p.Output
	if p.Complex {
		parts = 2
	}
	for r, row := range acc {
		for v := 0; v < len(row); v += parts {
			tile := func(param string) number { return e.numberAt(param, r*p.Width()+v*e.Lanes, (parts-1)*e.Lanes) }
			z := number{re: row[v]}
			if p.Complex {
				z.im = row[v+1]
			}
			first := v / parts * e.Lanes // of the numbers in z
			if p.Resume {
				z = e.plus(z, tile("partial"))
			}
			if p.Lead {
				z = e.times(z, tile("lead"))
			}
			switch n := min(out.Count-first, e.Lanes); {
			case out.Count == 0:
				e.storeNumber(e.Lanes, z, tile("dst"))
			case out.Then.Kind != 0:
				e.storeNumber(e.Lanes, z, tile("src"))
			case p.Complex && out.PartGap == 0:
				e.storeZipped(2*n, z, r*out.RowGap+2*first)
			default:
				e.storeNumber(n, z, e.numberAt("dst", r*out.RowGap+first, out.PartGap))
			}
		}
	}
	if out.Then.Kind != 0 { // It needs more registers than the sums leave, so they go through the cache.
		e.loop(p.Rows, machine.Strides{"src": p.Width(), "dst": out.RowGap}, func() { e.function(out.Then) })
	}
}
