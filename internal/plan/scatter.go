package plan

import (
	"cmp"
	"fmt"
)

// Scatter is the stage that adds signs[i] × x[k] to dst[places[i]] for each k.
// If Table is 0, i is k; otherwise it is index[k], which is below Table.
type Scatter struct {
	Len   int
	One   bool // a 1 follows x
	Table int
	Size  int // of dst
	Index Type
	// Copies, if not 0, divides dst into so many sets of buckets, which the inputs take in turn.
	Copies int
}

// Name implements [Stage].
func (Scatter) Name() string { return "Scatter" }

func (s Scatter) String() string {
	what := plural(s.Len, "input")
	switch {
	case s.Len == 0:
		return "adds the constant to its bucket"
	case s.Table > 0:
		what = "a block of " + plural(s.Len, "non-zero")
	case s.One:
		what += " and a constant"
	}
	if s.Copies > 0 {
		return fmt.Sprintf("adds %s to %d copies of their buckets", what, s.Copies)
	}
	return fmt.Sprintf("adds %s to their buckets", what)
}

// Params implements [Stage].
func (s Scatter) Params() []Param {
	entries := cmp.Or(s.Table, signal{len: s.Len, one: s.One}.live())
	params := []Param{{Name: "dst", Len: s.Size}, {Name: "places", Type: s.Index, Len: entries}, {Name: "signs", Len: entries}}
	if s.Len > 0 {
		params = append(params, Param{Name: "x", Len: s.Len})
	}
	if s.Table > 0 {
		params = append(params, Param{Name: "index", Type: Uint32, Len: s.Len})
	}
	return params
}

// Hash is the stage that computes the places and signs of [Scatter] from a cubic,
// as draw.Stream.Hashed and support.PutSlots do. All are padded to whole vectors.
type Hash struct {
	Len, Slots, Gap int
	Scale           float64
	Lanes           int
}

// Name implements [Stage].
func (Hash) Name() string { return "Hash" }

func (h Hash) String() string { return "computes the buckets and signs of " + plural(h.Len, "input") }

// Params implements [Stage].
func (h Hash) Params() []Param {
	n := roundUp(h.Len, h.Lanes)
	return []Param{
		{Name: "places", Type: Uint32, Len: n}, {Name: "signs", Len: n},
		{Name: "index", Type: Uint32, Len: n}, {Name: "cubic", Type: Uint64, Len: 4},
	}
}
