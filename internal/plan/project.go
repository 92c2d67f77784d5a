package plan

import (
	"cmp"
	"fmt"
)

// Project is the stage that multiplies Rows rows of x by some panels of a matrix,
// with all the sums in registers. A panel has two vectors for each step, as
// support.PutMatrix lays them out. A tile is the sums of a call, row after row.
type Project struct {
	Rows, XGap       int
	XStep            int  // from one input of a row to the next, if not 1
	Len              int  // inputs
	One              bool // a 1 follows them
	Panels, PanelGap int

	// Bits, if not 0, says that the weights are sign bits. Each so many of them pick
	// one of the sums that [Tabulate] left in x, and a step has PerStep inputs.
	Bits, PerStep int
	// Sparse says that input k is at step index[k], and with Bits at bit[k] of it.
	// x then holds plain values, and Scale their weight.
	Sparse bool
	Scale  float64
	// Ahead asks for the memory at ahead to be fetched, one line for every so many steps.
	Ahead int

	// The epilogue:
	Resume  bool // add the tile partial
	Lead    bool // then multiply by the tile lead
	Complex bool
	// Count is how many numbers of each row go to dst, or 0 if dst is a tile.
	Count, DstGap, RowGap int
	// Then, if it has a Kind, is applied on the way there, through the tile src.
	Then Function

	Lanes int
	Lane  Type // an integer as wide as a float
}

// Name implements [Stage].
func (Project) Name() string { return "Project" }

func (p Project) String() string {
	text := fmt.Sprintf("multiplies %s of %s by %s of weights", plural(p.Rows, "row"), plural(p.Len, "input"), plural(p.Width(), "column"))
	switch {
	case p.Len == 0 && !p.One:
		text = "takes " + plural(p.Width(), "finished sum")
	case p.Bits > 0:
		text += " that are bits"
	}
	if p.Lead {
		text += ", times the factors so far"
	}
	if p.Then.Kind != 0 {
		text += fmt.Sprintf(", and takes the %s", p.Then.Kind)
	}
	return text
}

// Width returns the floats in a row of a tile.
func (p Project) Width() int { return 2 * p.Panels * p.Lanes }

// Params implements [Stage].
func (p Project) Params() []Param {
	tile, live := p.Rows*p.Width(), signal{len: p.Len, one: p.One}.live()
	params := []Param{{Name: "dst", Len: tile}}
	if p.Count > 0 {
		params[0].Len = (p.Rows-1)*p.RowGap + p.DstGap + twice(p.Count, p.Complex && p.DstGap == 0)
	}
	add := func(needed bool, name string, t Type, n int) {
		if needed {
			params = append(params, Param{name, t, n})
		}
	}
	x, panel, weights := (p.Rows-1)*p.XGap+(p.Len-1)*max(1, p.XStep)+1, ceilDiv(live, p.PerStep)*2*p.Lanes, Type(0)
	if p.Bits > 0 {
		x, weights = ceilDiv(p.Len, p.Bits)<<p.Bits, p.Lane
	}
	if p.Sparse {
		x, panel = p.Len, p.PanelGap
	}
	add(p.Len > 0, "x", 0, x)
	add(live > 0, "weights", weights, (p.Panels-1)*p.PanelGap+panel)
	add(p.Sparse, "index", Uint32, p.Len)
	add(p.Sparse && p.Bits > 0, "bit", p.Lane, p.Len)
	add(p.Resume, "partial", 0, tile)
	add(p.Lead, "lead", 0, tile)
	add(p.Then.Kind != 0, "src", 0, tile)
	add(p.Ahead > 0, "ahead", 0, 1)
	return params
}

// Tabulate is the stage that writes, for each Bits inputs, all their
// sums with signs: number l has −x[b] if bit b of l is set. x is scaled by Scale, and
// the 1 after it, if there is one, by Last.
type Tabulate struct {
	Len         int
	One         bool
	Scale, Last float64
	Bits        int
}

// Name implements [Stage].
func (Tabulate) Name() string { return "Tabulate" }

func (t Tabulate) String() string {
	return fmt.Sprintf("tabulates the signed sums of each %d of %s", t.Bits, plural(t.Len, "input"))
}

// Params implements [Stage].
func (t Tabulate) Params() []Param {
	return []Param{{Name: "dst", Len: ceilDiv(signal{len: t.Len, one: t.One}.live(), t.Bits) << t.Bits}, {Name: "x", Len: t.Len}}
}

// callNamed is call with the arguments by name. It ignores those that s does not take.
func (b *builder) callNamed(s Stage, named map[string]Ref) {
	var args []Ref
	for _, p := range s.Params() {
		args = append(args, named[p.Name])
	}
	b.call(s, args...)
}

// lane returns the integer type that is as wide as a float.
func (b *builder) lane() Type { return cmp.Or(map[Type]Type{Float64: Uint64}[b.Float], Uint32) }
