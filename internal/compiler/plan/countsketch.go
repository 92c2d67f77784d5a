package plan

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/spec"
)

// hasher builds the CountSketches of one spec.
type hasher struct {
	*builder
	spec.Spec
	buckets int
	// gap is from a real part to its imaginary part, or from an even bucket of a
	// packed signal to the odd one after it. It is 0 for plain real buckets.
	gap   int
	size  int     // floats from the first bucket to the end of the last
	share float64 // what each factor is scaled by

	copies int // of the buckets within size, or 0 for just one
}

const (
	// sparseBlock is how many non-zeros one call takes. The last block is padded.
	sparseBlock = 32
	// hashBlock is how many dense inputs are hashed at a time.
	hashBlock = 256
	// longestSum is how many inputs a bucket adds up in one run, on average.
	// Rounding grows with the root of that, so longer sums go in two levels.
	longestSum = 1024
	// fewestSums is how many buckets it takes for additions seldom to wait for each other.
	fewestSums = 32
)

// countSketch sets dst to the CountSketch of x with the hash of the given factor.
func (h hasher) countSketch(dst Ref, x input, factor Index) {
	t := h.tables(x, factor)
	if x.inner { // It has as many entries as there are buckets, so sums are short.
		h.sum(h.size, dst)
		h.scatterDense(dst, t, x, constant(0), x.len, false)
		if x.complex {
			x.Ref, t.places, t.signs = x.im(), t.places.plus(x.len), t.signs.plus(x.len)
			h.scatterDense(dst, t, x, constant(0), x.len, false)
		}
		return
	}
	h.only(&h.Dense, func() {
		if copies := min(8, fewestSums/powerOfTwo(twice(h.buckets, h.Field.IsComplex()))); copies > 1 && x.len >= 64*h.buckets {
			h.throughCopies(dst, t, x, copies)
		} else {
			h.fromDense(dst, t, x)
		}
	})
	h.only(&h.Sparse, func() { h.fromSparse(dst, t, x) })
}

// fromSparse is countSketch for a sparse row. One with many non-zeros to a bucket
// sums them in two levels, and the others pay nothing for that.
func (h hasher) fromSparse(dst Ref, t hashTables, x input) {
	index := h.scratchOf(machine.Uint32, "index", "the indices of a block of inputs", sparseBlock)
	value := h.scratch("value", "their values", sparseBlock)
	blocks := Nonzeros{Index: Span{index, sparseBlock}, Value: Span{value, sparseBlock}}
	if load := x.len / h.buckets; load > 2*sparseBlock {
		spilled := h.scratch("spilled", "the buckets of earlier runs of non-zeros; zero between rows", roundUp(h.size, h.Lanes))
		move := func(to, from Ref) {
			h.sum(h.size, to, to, from)
			h.sum(h.size, from)
		}
		blocks.Run = h.buckets * ceilDiv(min(int(math.Sqrt(float64(load))), longestSum), sparseBlock)
		blocks.Spill, blocks.Finish = h.aside(func() { move(spilled, dst) }), h.aside(func() { move(dst, spilled) })
	}
	h.sum(h.size, dst)
	h.nonzeros(blocks, x, func() {
		if h.Hash == spec.PolynomialHash {
			h.hashAndScatter(dst, t, index, value, sparseBlock)
		} else {
			h.call(stage.Scatter{Len: sparseBlock, Table: x.len, Size: h.size, Index: t.places.Array.Type}, dst, t.places, t.signs, value, index)
		}
	})
	h.scatterConstant(dst, t, t.one)
}

// fromDense is countSketch for a dense row.
func (h hasher) fromDense(dst Ref, t hashTables, x input) {
	h.sum(h.size, dst)
	sums := h.buckets * max(1, h.copies)
	load := x.len / sums
	if load <= longestSum {
		h.scatterDense(dst, t, x, constant(0), x.len, t.one)
		return
	}
	part := h.scratch("part", "the buckets of one run of inputs", roundUp(h.size, h.Lanes))
	h.chunks(x.len, sums*int(math.Sqrt(float64(load))), func(at Index, n int) {
		h.sum(h.size, part)
		h.scatterDense(part, t, x, at, n, false)
		h.sum(h.size, dst, dst, part)
	})
	h.scatterConstant(dst, t, t.one)
}

// throughCopies is fromDense for a few buckets. It fills several copies of them, and adds those in pairs.
func (h hasher) throughCopies(dst Ref, t hashTables, x input, copies int) {
	size, gap := h.size, roundUp(h.size, h.Lanes)
	h.copies, h.size = copies, copies*gap
	all := h.scratch("bucketCopies", "several copies of the buckets", h.size)
	h.fromDense(all, t, x)
	for half := h.size / 2; half > gap; half /= 2 {
		h.sum(half, all, all, all.plus(half))
	}
	h.sum(size, dst, all, all.plus(gap))
}

// hashTables are those of one factor.
type hashTables struct {
	places, signs Ref // for each input, or with a cubic only for the constant
	cubic         Ref
	one           bool // there is a constant
	inputs        int  // entries before the constant's
}

func (h hasher) slots() int { return twice(2*h.buckets, h.Field.IsComplex()) }

func (h hasher) scale() float64 { return h.share * math.Sqrt(h.Gamma) }

func (h hasher) tables(x input, factor Index) hashTables {
	t := hashTables{one: h.Coef0 > 0, inputs: x.len}
	draw := Draw{h.label("factor/%d/slots", factor), "Uniform", []any{signal{len: x.len, one: t.one}.live(), h.slots()}}
	if h.Hash == spec.PolynomialHash {
		label := h.label("factor/%d/cubic", factor)
		t.cubic, t.inputs = h.table("cubics", "the coefficients of each factor's hash", machine.Uint64, 4), 0
		h.fill("PutCubic", t.cubic, Draw{label, "Cubic", nil})
		draw = Draw{label, "Hashed", []any{h.slots(), x.len}}
	}
	entries := twice(signal{len: t.inputs, one: t.one}.live(), x.complex)
	if entries == 0 {
		return t
	}
	t.places = h.table(tableName("places", indexType(h.size)), "where each input is added, factor by factor", indexType(h.size), entries)
	t.signs = h.table("hashSigns", "its sign, with gamma, coef0 and the scale folded in", h.Float, entries)
	if h.Compat == spec.Sklearn { // One stream serves all factors, whose tables lie end to end.
		if !factor.IsZero() {
			return t
		}
		draw = Draw{Law: "SklearnSlots", Args: []any{h.Degree * entries, h.buckets}}
	}
	scale, last := liftScales(h.Spec, h.share)
	var slots any = draw
	if x.complex {
		slots = Helper{"WithTurned", []any{draw}}
	}
	h.fill("PutSlots", t.places, t.signs, h.gap, scale, entries, last, slots)
	return t
}

// scatterDense adds n inputs from start, and then the constant if one is set.
func (h hasher) scatterDense(dst Ref, t hashTables, x input, start Index, n int, one bool) {
	if h.Hash == spec.PolynomialHash {
		index := h.scratchOf(machine.Uint32, "index", "the indices of a block of inputs", hashBlock)
		h.chunks(n, hashBlock, func(at Index, n int) {
			h.add(Helper{"CountFrom", []any{Span{index, n}, start.add(at)}})
			h.hashAndScatter(dst, t, index, x.add(start).add(at), n)
		})
		h.scatterConstant(dst, t, one)
		return
	}
	joined := one && n <= productChunk
	h.chunks(n, productChunk, func(at Index, n int) {
		at = start.add(at)
		h.call(stage.Scatter{Len: n, One: joined, Size: h.size, Index: t.places.Array.Type, Copies: h.copies}, dst, t.places.add(at), t.signs.add(at), x.add(at))
	})
	h.scatterConstant(dst, t, one && !joined)
}

func (h hasher) scatterConstant(dst Ref, t hashTables, one bool) {
	if one {
		h.call(stage.Scatter{One: true, Size: h.size, Index: t.places.Array.Type}, dst, t.places.plus(t.inputs), t.signs.plus(t.inputs))
	}
}

func (h hasher) hashAndScatter(dst Ref, t hashTables, index, value Ref, n int) {
	places := h.scratchOf(machine.Uint32, "places", "where those inputs are added", roundUp(n, h.Lanes))
	signs := h.scratch("signs", "their signs, with gamma and the scale folded in", roundUp(n, h.Lanes))
	h.call(stage.Hash{Len: n, Slots: h.slots(), Gap: h.gap, Scale: h.scale(), Lanes: h.Lanes}, places, signs, index, t.cubic)
	h.call(stage.Scatter{Len: n, Size: h.size, Index: machine.Uint32, Copies: h.copies}, dst, places, signs, value)
}
