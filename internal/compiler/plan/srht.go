package plan

import (
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/spec"
)

// productSRHT sets dst to (P₀HD₀x ⊙ … ⊙ PₚHDₚx)/√M: the product of
// independent, subsampled, randomized Hadamard transforms. There is one x for
// each factor, or one for all.
func (b *builder) productSRHT(dst vector, xs []input, s spec.Spec) {
	f := b.newFactors(dst, xs[0].vector, s)
	partial := func() vector {
		return b.scratchVector("partial", "the product of the factors so far", dst.len, dst.complex)
	}

	// sofar is the product of the factors before next. Only the last of them
	// writes dst, and by then x has been read.
	var sofar vector
	next := 0
	if s.Sampling == spec.Shuffle && dst.len%f.n == 0 {
		sofar, next = f.inOrder(), 1
	}
	if len(xs) > 1 {
		for ; next < s.Degree-1; next++ {
			b.newFactors(dst, xs[next].vector, s).join(partial(), sofar, constant(next), 1)
			sofar = partial()
		}
		f = b.newFactors(dst, xs[next].vector, s)
	}
	// Factors of one x go in groups that stay in the registers or the cache.
	if groups := (s.Degree - next - 1) / f.group; groups > 0 {
		f.join(partial(), sofar, constant(next), f.group)
		sofar = partial()
		b.loop(groups-1, func(i Index) { f.join(sofar, sofar, i.plus(1).times(f.group).plus(next), f.group) })
		next += groups * f.group
	}
	f.join(dst, sofar, constant(next), s.Degree-next)
}

// factors builds the factors of one ProductSRHT that take the same x.
type factors struct {
	*builder
	x             signal
	z             vector // x, if it is complex
	n             int    // rows of a transform
	law, sampling string
	scale, last   float64 // of the signs of x, and of the last sign

	blocks     int
	allComplex bool // every block has complex signs

	size    int  // n, or one vector if that is more
	complex bool // the signs are
	permute bool // rows are picked from registers
	group   int  // factors that one product takes
}

func (b *builder) newFactors(dst, x vector, s spec.Spec) *factors {
	f := &factors{builder: b, x: signal{x.Ref, x.len, s.Coef0 > 0}, complex: dst.complex, law: lawOf(s), sampling: "Uniform"}
	f.n, f.blocks, f.allComplex = powerOfTwo(f.x.live()), s.Blocks, s.ComplexBlocks == spec.AllBlocks && s.Blocks > 1
	if f.size = max(f.n, b.Lanes); x.complex {
		f.z, f.allComplex = x, true
	}
	if s.Sampling == spec.Shuffle {
		f.sampling = "Shuffled"
	}

	// Each factor takes an equal share of 1/√M, so that no partial product is
	// needlessly large or small.
	f.scale, f.last = liftScales(s, 1/root(float64(dst.len), 2*s.Degree))

	floats := twice(f.size, f.complex)
	f.permute = f.size/b.Lanes <= b.Permute && floats/b.Lanes <= b.Resident
	room := b.floats(32 << 10)
	if f.permute {
		room = b.Resident * b.Lanes
	}
	f.group = min(max(room/floats, 1), maxFactors)
	return f
}

func lawOf(s spec.Spec) string {
	switch {
	case s.Field == spec.Real:
		return "Signs"
	case s.Law == spec.Circle:
		return "Phases"
	}
	return "ComplexSigns"
}

// inOrder returns factor 0 for the case that its rows are 0, 1, …, n−1 over
// and over. A transform longer than n repeats them just so.
func (f *factors) inOrder() vector {
	first := f.scratchVector("first", "the transform of the first factor", f.size, f.complex)
	f.transform(first.Ref, constant(0), 1, false)
	return first
}

// join sets dst to the product of sofar, if there is one, and count factors.
func (f *factors) join(dst, sofar vector, first Index, count int) {
	p := stage.Product{Factors: count}
	var spectra, rows Ref
	if count > 0 {
		p.Size, p.Permute, p.Pairs = f.size, f.permute, f.complex && !f.permute && f.Lanes > 1 && !f.allComplex
		p.Index, p.RowGap = indexType(twice(f.size, p.Pairs)), roundUp(dst.len, f.Lanes)

		spectra = f.scratch("spectra", "the transforms that rows are picked from", count*twice(f.size, f.complex))
		f.transform(spectra, first, count, p.Pairs)
		rows = f.table(tableName("rows", p.Index), "where each feature finds its row, factor by factor", p.Index, count*p.RowGap)
		f.loop(count, func(i Index) {
			at, draw := rows.add(i.times(p.RowGap)), Draw{f.label("factor/%d/rows", first.add(i)), f.sampling, []any{dst.len, f.n}}
			if p.Pairs {
				f.fill("PutPairedRows", at, f.Lanes, draw)
			} else {
				f.fill("PutRows", at, draw)
			}
		})
	}
	f.product(p, dst, sofar, spectra, rows)
}

// transform writes the transforms of count factors, end to end.
func (f *factors) transform(dst Ref, first Index, count int, pairs bool) {
	if f.blocks > 1 || f.z.complex {
		f.loop(count, func(i Index) { f.transformBlocks(dst.add(i.times(twice(f.size, f.complex))), first.add(i), pairs) })
		return
	}
	f.signedTransforms(dst, count, pairs, func(i Index) Label { return f.label("factor/%d/signs", first.add(i)) })
}

// signedTransforms writes HDx for count diagonals.
func (f *factors) signedTransforms(dst Ref, count int, pairs bool, label func(i Index) Label) {
	part := roundUp(f.x.live(), f.Lanes)
	width := twice(part, f.complex)
	signs := f.signTable(count * width)
	f.loop(count, func(i Index) {
		at, draw := signs.add(i.times(width)), Draw{label(i), f.law, []any{f.x.live()}}
		scaled := Helper{"Scaled", []any{draw, f.scale, twice(1, f.complex), f.last}}
		switch {
		case pairs:
			f.fill("PutPairs", at, f.Lanes, scaled)
		case f.complex:
			f.fill("PutParts", at, part, scaled)
		default:
			f.fill("PutReals", at, scaled)
		}
	})
	f.hadamard(dst, f.x, signs, stage.Hadamard{Size: f.size, Count: twice(count, f.complex && !pairs), Pairs: pairs})
}

// root returns the k-th root of x ≥ 1. It bisects, because math.Pow rounds
// differently from one GOARCH to the next and the result lands in source code.
func root(x float64, k int) float64 {
	lo, hi := 1.0, x+1
	for mid := float64((lo + hi) / 2); lo < mid && mid < hi; mid = float64((lo + hi) / 2) {
		power := 1.0
		for range k {
			power *= mid
		}
		if power <= x {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}
