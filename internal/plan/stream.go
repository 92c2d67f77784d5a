package plan

import "slices"

// Streamed is a stage whose stores to dst bypass the cache. An ordinary store first
// reads its cache line, which halves the speed of writing a large batch. dst must
// be aligned to a vector.
type Streamed struct{ Stage }

// Name implements [Stage].
func (s Streamed) Name() string { return "Streamed" + s.Stage.Name() }

func (s Streamed) String() string { return s.Stage.String() + ", past the cache" }

// Fence is the stage that orders streamed stores before all later ones.
type Fence struct{}

// Name implements [Stage].
func (Fence) Name() string { return "Fence" }

func (Fence) String() string { return "waits for the stores that bypass the cache" }

// Params implements [Stage].
func (Fence) Params() []Param { return nil }

// Fetch is the stage that asks for Lines cache lines, Step floats apart, from row[Ahead] on.
type Fetch struct{ Ahead, Lines, Step int }

// Name implements [Stage].
func (Fetch) Name() string { return "Fetch" }

func (f Fetch) String() string {
	return "asks for " + plural(f.Lines, "cache line") + " of a later row"
}

// Params implements [Stage].
func (Fetch) Params() []Param { return []Param{{Name: "row", Len: 1}} }

// A streamed row is whole cache lines. These are bytes.
const cacheLine, pageSize = 64, 4096

// addStream derives the programs Stream and Flush from Dense, if its features come
// from the stages that can outrun memory.
func (p *Plan) addStream() {
	fits := p.Lanes > 1 && p.Batch == nil && p.Output.Len*p.Float.Size()%cacheLine == 0 && !p.readsOutput(p.Dense)
	stream := redirect(p.Dense, p.Output, p.Output, func(c Call) Call {
		switch c.Stage.(type) {
		case Product, Zip:
		default:
			fits = false
		}
		at := c.Args[0].At
		if at.Const%p.Lanes != 0 || slices.ContainsFunc(at.Terms, func(t Term) bool { return t.Stride%p.Lanes != 0 || t.Wrap%p.Lanes != 0 }) {
			return c
		}
		return Call{Streamed{c.Stage}, c.Args}
	})
	if !fits {
		return
	}
	// A store to a page whose address is not yet translated holds up all later ones, so
	// each row touches the pages of a later one. Without that, streaming gains nothing.
	line, page := cacheLine/p.Float.Size(), pageSize/p.Float.Size()
	fetch := func(a *Array, ahead, step int) Step {
		return Call{Fetch{ahead, min((a.Len+step-1)/step, 64), step}, []Ref{{Array: a}}}
	}
	p.Stream = append([]Step{fetch(p.Input, max(p.Input.Len, page/2), line), fetch(p.Output, max(2*p.Output.Len, 4*page), page)}, stream...)
	p.Flush = []Step{Call{Stage: Fence{}}}
}
