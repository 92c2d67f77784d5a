package lower

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// ProductSRHT sets dst to (P₀HD₀x ⊙ … ⊙ PₚHDₚx)/√M: the product of
// independent, subsampled, randomized Hadamard transforms.
func (b node) ProductSRHT(s sketch.ProductSRHT) sinks {
	dst, xs := b.dst, b.xs
	f := b.newFactors(dst, xs[0].vector, s)
	partial := func() vector {
		return b.scratchVector("partial", "the product of the factors so far", dst.len, dst.complex)
	}

	// sofar is the product of the factors before next. Only the last of them
	// writes dst, and by then x has been read.
	var sofar vector
	next := 0
	if f.firstInOrder(dst) {
		sofar, next = f.inOrder(), 1
	}
	if len(xs) > 1 {
		for ; next < s.Degree-1; next++ {
			b.newFactors(dst, xs[next].vector, s).join(partial(), sofar, plan.At(next), 1)
			sofar = partial()
		}
		f = b.newFactors(dst, xs[next].vector, s)
	}
	// Factors of one x go in groups that stay in the registers or the cache.
	groups := (s.Degree - next - 1) / f.group
	if groups > 0 {
		f.join(partial(), sofar, plan.At(next), f.group)
		sofar = partial()
		b.Loop(groups-1, func(i plan.Index) { f.join(sofar, sofar, i.Plus(1).Times(f.group).Plus(next), f.group) })
		next += groups * f.group
	}
	f.join(dst, sofar, plan.At(next), s.Degree-next)
	if b.isRoot && len(xs) == 1 {
		f.byColumns(dst, xs[0], s)
	}
	return nil
}

// factors builds the factors of one ProductSRHT that take the same x.
type factors struct {
	*builder
	x           signal
	z           vector // x, if it is complex
	n           int    // rows of a transform
	law         sketch.Law
	sampling    sketch.Sampling
	scale, last float64 // of the signs of x, and of the last sign

	blocks     int
	allComplex bool // every block has complex signs

	size    int  // n, or one vector if that is more
	complex bool // the signs are
	permute bool // rows are picked from registers
	group   int  // factors that one product takes
}

func (b *builder) newFactors(dst, x vector, s sketch.ProductSRHT) *factors {
	f := &factors{builder: b, x: signal{x.Ref, x.len, s.Coef0 > 0}, complex: dst.complex, law: s.Law, sampling: s.Sampling}
	f.n, f.blocks, f.allComplex = powerOfTwo(f.x.live()), s.Blocks, s.ComplexBlocks == sketch.AllBlocks && s.Blocks > 1
	f.size = max(f.n, b.Lanes)
	if x.complex {
		f.z, f.allComplex = x, true
	}

	// Each factor takes an equal share of 1/√M, so that no partial product is
	// needlessly large or small.
	f.scale, f.last = liftScales(s.Polynomial, 1/root(float64(dst.len), 2*s.Degree))

	floats := twice(f.size, f.complex)
	f.permute = f.size/b.Lanes <= b.Permute && floats/b.Lanes <= b.Resident
	room := b.Floats(b.Level1)
	if f.permute {
		room = b.Resident * b.Lanes
	}
	f.group = min(max(room/floats, 1), maxFactors)
	return f
}

// firstInOrder reports whether the rows of factor 0 need no draw.
func (f *factors) firstInOrder(dst vector) bool {
	return f.sampling == sketch.Shuffle && dst.len%f.n == 0
}

// pairs reports whether the spectra that are sampled have their parts side by side.
func (f *factors) pairs() bool { return f.complex && !f.permute && f.Lanes > 1 && !f.allComplex }

// inOrder returns factor 0 for the case that its rows are 0, 1, …, n−1 over
// and over. A transform longer than n repeats them just so.
func (f *factors) inOrder() vector {
	first := f.scratchVector("first", "the transform of the first factor", f.size, f.complex)
	f.Phase("Factor 0: flip the signs of the input, and take its Hadamard transform, whose rows go in order.")
	f.transform(first.Ref, plan.At(0), 1, false)
	return first
}

// join sets dst to the product of sofar, if there is one, and count factors.
func (f *factors) join(dst, sofar vector, first plan.Index, count int) {
	p := stage.Product{Factors: count}
	var spectra, rows plan.Ref
	if count > 0 {
		p.Size, p.Permute, p.Pairs = f.size, f.permute, f.pairs()
		p.Index, p.RowGap = f.rowType(p), roundUp(dst.len, f.Lanes)

		spectra = f.scratch("spectra", "the transforms that rows are picked from", count*twice(f.size, f.complex))
		if count == 1 {
			f.Phase("Factor %d: flip the signs of the input, and take its Hadamard transform.", first)
		} else {
			f.Phase("Factors %d to %d: flip the signs of the input, and take its Hadamard transforms.", first, first.Plus(count-1))
		}
		f.transform(spectra, first, count, p.Pairs)
		rows = f.Table(p.Index, "rows", "where each feature finds its row, factor by factor", count*p.RowGap)
		f.Loop(count, func(i plan.Index) {
			at, draw := rows.Add(i.Times(p.RowGap)), f.drawRows(first.Add(i), dst.len)
			if p.Pairs {
				f.Fill(helper.PutPairedRows(at, f.Lanes, draw))
			} else {
				f.Fill(helper.PutRows(at, draw))
			}
		})
		f.markRows(p, rows.First(count*p.RowGap))
	}
	if count > 1 || count == 1 && sofar.len > 0 {
		f.Phase("Pick a row of each transform for each feature, and multiply them.")
	} else {
		f.Phase("Pick a row of the transform for each feature.")
	}
	f.product(p, dst, sofar, spectra, rows)
}

// drawRows draws which row of a factor's transform each of m features takes.
func (f *factors) drawRows(factor plan.Index, m int) helper.Ints {
	switch stream := f.stream("factor/%d/rows", factor); f.sampling {
	case sketch.Shuffle:
		return stream.Shuffled(m, f.n)
	case sketch.Replace:
		return stream.Uniform(m, f.n)
	default:
		panic(fmt.Sprintf("lower: unknown sampling %q", f.sampling))
	}
}

// transform writes the transforms of count factors, end to end.
func (f *factors) transform(dst plan.Ref, first plan.Index, count int, pairs bool) {
	if f.blocks > 1 || f.z.complex {
		f.Loop(count, func(i plan.Index) { f.transformBlocks(dst.Add(i.Times(twice(f.size, f.complex))), first.Add(i), pairs) })
		return
	}
	f.signedTransforms(dst, count, pairs, func(i plan.Index) helper.Stream { return f.stream("factor/%d/signs", first.Add(i)) })
}

// scaledSigns draws a diagonal, with gamma, coef0 and the factor's share of the scale folded in.
func (f *factors) scaledSigns(stream helper.Stream) helper.Floats {
	return helper.Scaled(drawSigns(stream, f.law, f.complex, f.x.live()), f.scale, twice(1, f.complex), f.last)
}

// signedTransforms writes HDx for count diagonals.
func (f *factors) signedTransforms(dst plan.Ref, count int, pairs bool, label func(i plan.Index) helper.Stream) {
	part := roundUp(f.x.live(), f.Lanes)
	width := twice(part, f.complex)
	signs := f.signTable(count * width)
	f.Loop(count, func(i plan.Index) {
		at, scaled := signs.Add(i.Times(width)), f.scaledSigns(label(i))
		switch {
		case pairs:
			f.Fill(helper.PutPairs(at, f.Lanes, scaled))
		case f.complex:
			f.Fill(helper.PutParts(at, part, scaled))
		default:
			f.Fill(helper.PutReals(at, scaled))
		}
	})
	f.hadamard(dst, f.x, signs, stage.Hadamard{Size: f.size, Count: twice(count, f.complex && !pairs), Pairs: pairs})
}
