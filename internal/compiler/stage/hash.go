package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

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

// Formula implements [Stage].
func (h Hash) Formula() string {
	place := "slot>>1"
	if h.Gap > 0 {
		place = fmt.Sprintf("slot>>2 + %d(slot>>1 & 1)", h.Gap)
	}
	return lines(
		fmt.Sprintf("places[k] = %s and signs[k] = %s, for k < %d", place, scaled(h.Scale, "(−1)^slot"), h.Len),
		fmt.Sprintf("where slot = (%d × (Σₙ cubic[n] × index[k]^n mod (2^31 − 1))) >> 31", h.Slots))
}

// Params implements [Stage].
func (h Hash) Params() []machine.Param {
	n := roundUp(h.Len, h.Lanes)
	return []machine.Param{
		param.Places.Write(n).Of(machine.Uint32), param.Signs.Write(n),
		param.Index.Read(n).Of(machine.Uint32), param.Cubic.Read(4).Of(machine.Uint64),
	}
}

func (h Hash) emit(e emitter) {
	prime, one := e.Word("prime", 1<<31-1), e.Word("lowestBit", 1)
	// fold keeps a word's remainder, and makes it smaller: 2^31 ≡ 1.
	fold := func(v machine.Words) machine.Words {
		return e.AddWords(e.AndWords(named(e, v, "hash"), prime), e.ShiftWords(v, 31))
	}
	words := e.WordLanes()
	e.loop("vector", ceilDiv(h.Len, words), each(words, param.Places, param.Signs, param.Index), func() {
		e.Comment("Horner's rule. Two folds leave at most 2^31 + 1, so the next product fits.")
		i, v := named(e, e.LoadWords(e.at(param.Index, 0)), "input"), e.KeepWord(e.at(param.Cubic, 3))
		for k := 2; k >= 0; k-- {
			v = fold(fold(e.AddWords(e.MulWords(v, i), e.KeepWord(e.at(param.Cubic, k)))))
		}
		v = e.AndWords(e.AddWords(v, e.ShiftWords(e.AddWords(v, one), 31)), prime)

		e.Comment("The slot's lowest bit is the sign, and the others say where to add.")
		slot := named(e, e.ShiftWords(e.MulWords(v, e.Word("slots", uint64(h.Slots))), 31), "slot")
		e.StoreSigned(slot, h.Scale, e.at(param.Signs, 0))
		place := named(e, e.ShiftWords(slot, 1), "place")
		if h.Gap > 0 {
			place = e.AddWords(e.ShiftWords(slot, 2), e.MulWords(e.AndWords(place, one), e.Word("gap", uint64(h.Gap))))
		}
		e.StoreWords(place, e.at(param.Places, 0))
	})
}
