package plan

import (
	"math"
	"math/bits"

	"github.com/sketchgen/sketchgen/spec"
)

// productSRHT sets dst to (P₀HD₀x ⊙ … ⊙ PₚHDₚx)/√M: the product of
// independent, subsampled, randomized Hadamard transforms of x.
func (b *builder) productSRHT(dst, x vector, s spec.Spec) {
	f := b.newFactors(dst, x, s)

	// sofar is the product of the factors before next.
	var sofar vector
	next := 0
	if s.Sampling == spec.Shuffle && dst.len%f.n == 0 {
		sofar, next = f.inOrder(), 1
	}

	// The other factors go in groups that stay in the registers or the cache.
	// Only the last group writes dst, and by then x has been read.
	if groups := (s.Degree - next - 1) / f.group; groups > 0 {
		partial := b.scratchVector("partial", "the product of the factors so far", dst.len, dst.complex)
		f.multiply(partial, sofar, constant(next), f.group)
		b.loop(groups-1, func(i Index) {
			f.multiply(partial, partial, i.plus(1).times(f.group).plus(next), f.group)
		})
		sofar, next = partial, next+groups*f.group
	}
	f.multiply(dst, sofar, constant(next), s.Degree-next)
}

// factors builds the factors of one ProductSRHT.
type factors struct {
	*builder
	x        signal
	n        int     // rows of a transform
	weights  Weights // the law and the scale
	sampling string

	size    int  // n, or one vector if that is more
	complex bool // the weights are
	permute bool // rows are picked from registers
	group   int  // factors that one product takes
}

func (b *builder) newFactors(dst, x vector, s spec.Spec) *factors {
	f := &factors{builder: b, x: signal{x.Ref, x.len, s.Coef0 > 0}, complex: dst.complex, sampling: "Uniform"}
	f.n = 1 << bits.Len(uint(f.x.live()-1))
	f.size = max(f.n, b.Lanes)
	if s.Sampling == spec.Shuffle {
		f.sampling = "Shuffled"
	}

	// Each factor takes an equal share of 1/√M, so that no partial product is
	// needlessly large or small.
	share := 1 / root(float64(dst.len), 2*s.Degree)
	f.weights = Weights{Law: lawOf(s), Len: f.x.live(), Scale: share * math.Sqrt(s.Gamma)}
	f.weights.Last = f.weights.Scale
	if f.x.one {
		f.weights.Last = share * math.Sqrt(s.Coef0)
	}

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

// multiply sets dst to the product of sofar, if there is one, and count factors.
func (f *factors) multiply(dst, sofar vector, first Index, count int) {
	p := Product{Factors: count}
	var spectra, rows Ref
	if count > 0 {
		p.Size, p.Permute, p.Pairs = f.size, f.permute, f.complex && !f.permute && f.Lanes > 1
		p.Index, p.RowGap = indexType(twice(f.size, p.Pairs)), roundUp(dst.len, f.Lanes)

		spectra = f.scratch("spectra", "the transforms that rows are picked from", count*twice(f.size, f.complex))
		layout := f.transform(spectra, first, count, p.Pairs)
		rows = f.table("rows", "where each feature finds its row, factor by factor", p.Index, count*p.RowGap)
		f.loop(count, func(i Index) {
			f.Steps = append(f.Steps, Rows{
				Dst: rows.add(i.times(p.RowGap)), Label: Label{"factor/%d/rows", []Index{first.add(i)}},
				Law: f.sampling, Len: dst.len, Of: f.n, Layout: layout,
			})
		})
	}
	f.product(p, dst, sofar, spectra, rows)
}

// transform writes HDx for count factors end to end, and returns the layout of
// their weights.
func (f *factors) transform(dst Ref, first Index, count int, pairs bool) Layout {
	part := roundUp(f.x.live(), f.Lanes)
	width := twice(part, f.complex)
	w := f.weights
	w.Layout.Complex = f.complex
	transforms := count
	switch {
	case pairs:
		w.Layout.Pairs = f.Lanes
	case f.complex:
		w.Layout.Gap, transforms = part, 2*count
	}
	signs := f.table("signs", "the diagonal of each factor, with gamma, coef0 and the scale folded in", f.Float, count*width)
	f.loop(count, func(i Index) {
		w.Dst, w.Label = signs.add(i.times(width)), Label{"factor/%d/signs", []Index{first.add(i)}}
		f.Steps = append(f.Steps, w)
	})
	f.hadamard(dst, f.x, signs, Hadamard{Size: f.size, Count: transforms, Pairs: pairs})
	return w.Layout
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
