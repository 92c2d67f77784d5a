package stage

import (
	"cmp"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Scatter is the stage that adds signs[i] × x[k] to dst[places[i]] for each k.
// If Table is 0, i is k; otherwise it is index[k], which is below Table.
type Scatter struct {
	Len   int
	One   bool // a 1 follows x
	Table int
	Size  int // of dst
	Index machine.Type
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
func (s Scatter) Params() []machine.Param {
	entries := cmp.Or(s.Table, withOne(s.Len, s.One))
	params := []machine.Param{{Name: "dst", Len: s.Size, Access: machine.Update}, {Name: "places", Type: s.Index, Len: entries}, {Name: "signs", Len: entries}}
	if s.Len > 0 {
		params = append(params, machine.Param{Name: "x", Len: s.Len})
	}
	if s.Table > 0 {
		params = append(params, machine.Param{Name: "index", Type: machine.Uint32, Len: s.Len})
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
func (h Hash) Params() []machine.Param {
	n := roundUp(h.Len, h.Lanes)
	return []machine.Param{
		{Name: "places", Type: machine.Uint32, Len: n, Access: machine.Write}, {Name: "signs", Len: n, Access: machine.Write},
		{Name: "index", Type: machine.Uint32, Len: n}, {Name: "cubic", Type: machine.Uint64, Len: 4},
	}
}

func (e emitter) hash(h Hash) {
	prime, one := e.Word(1<<31-1), e.Word(1)
	// fold keeps a word's remainder, and makes it smaller: 2^31 ≡ 1.
	fold := func(v machine.Value) machine.Value { return e.AddWords(e.AndWords(v, prime), e.ShiftWords(v, 31)) }

	words := e.Words()
	e.loop((h.Len+words-1)/words, each(words, "places", "signs", "index"), func() {
		e.Comment("Horner's rule. Two folds leave at most 2^31 + 1, so the next product fits.")
		i, v := e.LoadWords(e.at("index", 0)), e.KeepWord(e.at("cubic", 3))
		for k := 2; k >= 0; k-- {
			v = fold(fold(e.AddWords(e.MulWords(v, i), e.KeepWord(e.at("cubic", k)))))
		}
		v = e.AndWords(e.AddWords(v, e.ShiftWords(e.AddWords(v, one), 31)), prime)

		e.Comment("The slot's lowest bit is the sign, and the others say where to add.")
		slot := e.ShiftWords(e.MulWords(v, e.Word(uint64(h.Slots))), 31)
		e.StoreSigned(slot, h.Scale, e.at("signs", 0))
		place := e.ShiftWords(slot, 1)
		if h.Gap > 0 {
			place = e.AddWords(e.ShiftWords(slot, 2), e.MulWords(e.AndWords(place, one), e.Word(uint64(h.Gap))))
		}
		e.StoreWords(place, e.at("places", 0))
	})
}

// scatter is scalar on every back end. Two inputs may share a bucket, and
// finding that out across lanes costs more than the additions.
func (e emitter) scatter(s Scatter) {
	copies := max(1, s.Copies)
	add := func(k int) {
		entry := func(table string) machine.Value { return e.at(table, k) }
		if s.Table > 0 {
			i := e.Index(e.at("index", k))
			entry = func(table string) machine.Value { return e.Indexed(table, 0, i, 0) }
		}
		factors := []machine.Value{entry("signs")}
		if k < s.Len {
			factors = append(factors, e.at("x", k))
		}
		e.Accumulate(e.Indexed("dst", k%copies*(s.Size/copies), e.Index(entry("places")), 0), factors...)
	}
	unroll := max(4, copies)
	by := each(unroll, "x", "places", "signs")
	if s.Table > 0 {
		by = each(unroll, "x", "index")
	}
	e.sweep(s.Len, unroll, by, func(n int) {
		for k := range n {
			add(k)
		}
	})
	if s.One {
		add(s.Len)
	}
}
