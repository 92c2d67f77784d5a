package lower

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// hashTables say where the CountSketch of one factor adds each input, and with what sign.
type hashTables struct {
	places, signs plan.Ref // for each input, or with a cubic only for the constant
	cubic         plan.Ref
	one           bool // there is a constant
	inputs        int  // entries before the constant's
}

// slots returns how many pairs of a bucket and a sign there are.
func (h hasher) slots() int { return twice(2*h.buckets, h.Field.IsComplex()) }

// tables reserves those of a factor, and has the constructor fill them.
func (h hasher) tables(x input, factor plan.Index) hashTables {
	t := hashTables{one: h.Coef0 > 0}
	var slots helper.Ints
	switch h.Hash {
	case sketch.TableHash:
		t.inputs = x.len
		slots = h.stream("factor/%d/slots", factor).Uniform(signal{len: x.len, one: t.one}.live(), h.slots())
	case sketch.PolynomialHash:
		stream := h.stream("factor/%d/cubic", factor)
		t.cubic = h.Table(machine.Uint64, "cubic", "the coefficients of a factor's hash", 4)
		h.Fill(helper.PutCubic(t.cubic, stream.Cubic()))
		slots = stream.Hashed(h.slots(), x.len)
	default:
		panic(fmt.Sprintf("lower: unknown hash %q", h.Hash))
	}
	entries := twice(signal{len: t.inputs, one: t.one}.live(), x.complex)
	switch {
	case entries == 0:
	case h.Sklearn:
		t.places, t.signs = h.sklearn.places.Add(factor.Times(entries)), h.sklearn.signs.Add(factor.Times(entries))
	case x.complex:
		t.places, t.signs = h.slotTables(1, entries, helper.WithTurned(slots))
	default:
		t.places, t.signs = h.slotTables(1, entries, slots)
	}
	return t
}

// begin comes before the first factor. It reserves the tables of all factors if one stream serves them, as in scikit-learn.
func (h *hasher) begin(x input) {
	if h.Sklearn {
		entries := signal{len: x.len, one: h.Coef0 > 0}.live()
		h.sklearn.places, h.sklearn.signs = h.slotTables(h.Degree, entries, helper.SklearnSlots(h.Degree*entries, h.buckets))
	}
}

// slotTables returns the places and the signs of some factors, which have so many entries each.
func (h hasher) slotTables(factors, entries int, slots helper.Ints) (places, signs plan.Ref) {
	places = h.Table(indexType(h.size), "places", "where a factor adds each input", factors*entries)
	signs = h.Table(h.Float, "signs", "the sign that it gives each, with gamma, coef0 and the scale folded in", factors*entries)
	scale, last := liftScales(h.Polynomial, h.share)
	h.Fill(helper.PutSlots(places, signs, h.gap, scale, entries, last, slots))
	return places, signs
}
