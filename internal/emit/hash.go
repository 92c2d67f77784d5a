package emit

import "github.com/sketchgen/sketchgen/internal/plan"

func (e emitter) hash(h plan.Hash) {
	prime, one := e.Word(1<<31-1), e.Word(1)
	// fold keeps a word's remainder, and makes it smaller: 2^31 ≡ 1.
	fold := func(v Value) Value { return e.AddWords(e.AndWords(v, prime), e.ShiftWords(v, 31)) }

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
func (e emitter) scatter(s plan.Scatter) {
	copies := max(1, s.Copies)
	add := func(k int) {
		entry := func(table string) Value { return e.at(table, k) }
		if s.Table > 0 {
			i := e.Index(e.at("index", k))
			entry = func(table string) Value { return e.Indexed(table, 0, i, 0) }
		}
		factors := []Value{entry("signs")}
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
