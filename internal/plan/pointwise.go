package plan

// Sum is the stage that sets dst to 0, to a, or to a ± b: the sum of so many
// Terms. Two terms are padded to whole vectors. dst may be a.
type Sum struct {
	Len, Terms int
	Minus      bool
	Lanes      int
}

// Name implements [Stage].
func (s Sum) Name() string { return [...]string{"Clear", "Copy", "Sum"}[s.Terms] }

func (s Sum) String() string {
	verb := [...]string{"clears ", "copies ", "adds "}[s.Terms]
	if s.Minus {
		verb = "subtracts "
	}
	return verb + plural(s.Len, "float")
}

// Params implements [Stage].
func (s Sum) Params() []Param {
	n := s.Len
	if s.Terms == 2 {
		n = roundUp(n, s.Lanes)
	}
	return []Param{{Name: "dst", Len: s.Len}, {Name: "a", Len: n}, {Name: "b", Len: n}}[:1+s.Terms]
}

// pointwiseChunk bounds the work of one call of a stage that streams through memory.
const pointwiseChunk = 8192

// sum sets n floats of dst to the sum of up to two terms.
func (b *builder) sum(n int, dst Ref, terms ...Ref) { b.combine(Sum{}, n, dst, terms...) }

func (b *builder) combine(s Sum, n int, dst Ref, terms ...Ref) {
	s.Terms, s.Lanes = len(terms), b.Lanes
	b.chunks(n, 2*pointwiseChunk, func(at Index, n int) {
		args := []Ref{dst.add(at)}
		for _, term := range terms {
			args = append(args, term.add(at))
		}
		s.Len = n
		b.call(s, args...)
	})
}

// Zip is the stage that fills dst with re[0], im[0], re[1], …, Len floats in all.
type Zip struct{ Len, Lanes int }

// Name implements [Stage].
func (Zip) Name() string { return "Zip" }

func (z Zip) String() string { return "interleaves two halves into " + plural(z.Len, "float") }

// Params implements [Stage].
func (z Zip) Params() []Param {
	half := roundUp(ceilDiv(z.Len, 2), z.Lanes)
	return []Param{{Name: "dst", Len: z.Len}, {Name: "re", Len: half}, {Name: "im", Len: half}}
}

// zip interleaves the parts of z into n floats.
func (b *builder) zip(n int, dst Ref, z vector) {
	b.chunks(n, 2*pointwiseChunk, func(at Index, n int) {
		b.call(Zip{n, b.Lanes}, dst.add(at), z.add(at.half()), z.im().add(at.half()))
	})
}

// assign copies z, whose parts lie apart, to dst. A real dst takes the real part.
func (b *builder) assign(dst, z vector) {
	if dst.complex && dst.gap == 0 {
		b.zip(2*dst.len, dst.Ref, z)
		return
	}
	b.sum(dst.len, dst.Ref, z.Ref)
	if dst.complex {
		b.sum(dst.len, dst.im(), z.im())
	}
}

// Multiply is the stage that sets dst[j] = a[j] × b[j], for complex numbers whose
// parts lie the gaps apart, or for reals if those are 0. dst may be a.
type Multiply struct{ Len, DstGap, AGap, BGap int }

// Name implements [Stage].
func (Multiply) Name() string { return "Multiply" }

func (m Multiply) String() string { return "computes " + plural(m.Len, "product") }

// Params implements [Stage].
func (m Multiply) Params() []Param {
	return []Param{{Name: "dst", Len: m.DstGap + m.Len}, {Name: "a", Len: m.AGap + m.Len}, {Name: "b", Len: m.BGap + m.Len}}
}

func (b *builder) multiply(n int, dst, x, y vector) {
	b.chunks(n, pointwiseChunk, func(at Index, n int) {
		b.call(Multiply{n, dst.gap, x.gap, y.gap}, dst.add(at), x.add(at), y.add(at))
	})
}
