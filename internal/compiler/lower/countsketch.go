package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// hasher builds the CountSketches of one TensorSketch. A CountSketch adds each input, with a random sign, to a random bucket.
type hasher struct {
	*builder
	sketch.TensorSketch
	buckets int
	// gap is from a real part to its imaginary part, or from an even bucket of a
	// packed signal to the odd one after it. It is 0 for plain real buckets.
	gap   int
	size  int     // floats from the first bucket to the end of the last
	share float64 // what each factor is scaled by

	copies int // of the buckets within size, or 0 for just one

	waves plan.Ref // if it is set, the table by which an input goes to a whole vector of buckets

	sklearn hashTables // those of all factors, end to end, if one stream serves them all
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

// sums returns how many separate sums the inputs go to.
func (h hasher) sums() int {
	if h.waves.Array != nil {
		return ceilDiv(h.buckets, h.Lanes)
	}
	return h.buckets
}

// scatter appends a stage that adds inputs to buckets.
func (h hasher) scatter(s stage.Scatter, args ...plan.Ref) {
	s.Size = h.size
	if h.waves.Array != nil {
		s.Waves, args = h.Lanes, append(args, h.waves)
	}
	h.Call(s, args...)
}

// countSketch sets dst to the CountSketch of x with the hash of the given factor.
func (h hasher) countSketch(dst plan.Ref, x input, factor plan.Index) {
	t := h.tables(x, factor)
	if x.inner { // It has as many entries as there are buckets, so sums are short.
		h.sum(h.size, dst)
		h.scatterDense(dst, t, x, plan.At(0), x.len, false)
		if x.complex {
			x.Ref, t.places, t.signs = x.im(), t.places.Plus(x.len), t.signs.Plus(x.len)
			h.scatterDense(dst, t, x, plan.At(0), x.len, false)
		}
		return
	}
	h.Only(plan.Row, func() {
		copies := min(8, fewestSums/powerOfTwo(twice(h.sums(), h.Field.IsComplex())))
		if copies > 1 && x.len >= 64*h.sums() {
			h.throughCopies(dst, t, x, copies)
		} else {
			h.fromDense(dst, t, x)
		}
	})
	h.Only(plan.SparseRow, func() { h.fromSparse(dst, t, x) })
}

// fromSparse is countSketch for a sparse row. One with many non-zeros to a bucket
// sums them in two levels, and the others pay nothing for that.
func (h hasher) fromSparse(dst plan.Ref, t hashTables, x input) {
	index := h.Buffer(machine.Uint32, "index", "the indices of a block of inputs", sparseBlock)
	value := h.scratch("value", "their values", sparseBlock)
	blocks := plan.Nonzeros{Index: index.First(sparseBlock), Value: value.First(sparseBlock), Start: x.start, Len: x.len}
	load := x.len / h.sums()
	if load > 2*sparseBlock {
		spilled := h.scratch("spilled", "the buckets of earlier runs of non-zeros; zero between rows", roundUp(h.size, h.Lanes))
		move := func(to, from plan.Ref) {
			h.sum(h.size, to, to, from)
			h.sum(h.size, from)
		}
		blocks.Run = h.sums() * ceilDiv(min(int(math.Sqrt(float64(load))), longestSum), sparseBlock)
		blocks.Spill, blocks.Finish = h.Capture(func() { move(spilled, dst) }), h.Capture(func() { move(dst, spilled) })
	}
	h.sum(h.size, dst)
	h.Nonzeros(blocks, func() {
		if x.factors.Array != nil {
			h.scale(sparseBlock, value, value, x.factors)
		}
		if h.Hash == sketch.PolynomialHash {
			h.hashAndScatter(dst, t, index, value, sparseBlock)
		} else {
			s := stage.Scatter{Len: sparseBlock, Table: x.len, Index: t.places.Array.Type}
			h.scatter(s, dst, t.places, t.signs, value, index)
		}
	})
	if x.constant {
		h.scatterDense(dst, t, x, plan.At(x.len-1), 1, false)
	}
	h.scatterConstant(dst, t, t.one)
}

// fromDense is countSketch for a dense row.
func (h hasher) fromDense(dst plan.Ref, t hashTables, x input) {
	h.sum(h.size, dst)
	sums := h.sums() * max(1, h.copies)
	load := x.len / sums
	if load <= longestSum {
		h.scatterDense(dst, t, x, plan.At(0), x.len, t.one)
		return
	}
	part := h.scratch("part", "the buckets of one run of inputs", roundUp(h.size, h.Lanes))
	h.Chunks(x.len, sums*int(math.Sqrt(float64(load))), func(at plan.Index, n int) {
		h.sum(h.size, part)
		h.scatterDense(part, t, x, at, n, false)
		h.sum(h.size, dst, dst, part)
	})
	h.scatterConstant(dst, t, t.one)
}

// throughCopies is fromDense for a few buckets. It fills several copies of them, and adds those in pairs.
func (h hasher) throughCopies(dst plan.Ref, t hashTables, x input, copies int) {
	size, gap := h.size, roundUp(h.size, h.Lanes)
	h.copies, h.size = copies, copies*gap
	all := h.scratch("bucketCopies", "several copies of the buckets", h.size)
	h.fromDense(all, t, x)
	for half := h.size / 2; half > gap; half /= 2 {
		h.sum(half, all, all, all.Plus(half))
	}
	h.sum(size, dst, all, all.Plus(gap))
}

// scatterDense adds n inputs from start, and then the constant if one is set.
func (h hasher) scatterDense(dst plan.Ref, t hashTables, x input, start plan.Index, n int, one bool) {
	if h.Hash == sketch.PolynomialHash {
		index := h.Buffer(machine.Uint32, "index", "the indices of a block of inputs", hashBlock)
		h.Chunks(n, hashBlock, func(at plan.Index, n int) {
			h.Do(helper.CountFrom(index.First(n), start.Add(at)))
			h.hashAndScatter(dst, t, index, x.Add(start).Add(at), n)
		})
		h.scatterConstant(dst, t, one)
		return
	}
	joined := one && n <= productChunk
	h.Chunks(n, productChunk, func(at plan.Index, n int) {
		at = start.Add(at)
		s := stage.Scatter{Len: n, One: joined, Index: t.places.Array.Type, Copies: h.copies}
		h.scatter(s, dst, t.places.Add(at), t.signs.Add(at), x.Add(at))
	})
	h.scatterConstant(dst, t, one && !joined)
}

func (h hasher) scatterConstant(dst plan.Ref, t hashTables, one bool) {
	if one {
		h.scatter(stage.Scatter{One: true, Index: t.places.Array.Type}, dst, t.places.Plus(t.inputs), t.signs.Plus(t.inputs))
	}
}

func (h hasher) hashAndScatter(dst plan.Ref, t hashTables, index, value plan.Ref, n int) {
	places := h.Buffer(machine.Uint32, "places", "where those inputs are added", roundUp(n, h.Lanes))
	signs := h.scratch("signs", "their signs, with gamma and the scale folded in", roundUp(n, h.Lanes))
	hash := stage.Hash{Len: n, Slots: h.slots(), Gap: h.gap, Scale: h.share * math.Sqrt(h.Gamma), Lanes: h.Lanes}
	h.Call(hash, places, signs, index, t.cubic)
	h.scatter(stage.Scatter{Len: n, Index: machine.Uint32, Copies: h.copies}, dst, places, signs, value)
}
