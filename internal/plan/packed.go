package plan

// A real signal of even length is packed as half as many complex numbers: even
// samples are real parts, and odd ones imaginary parts. Of the spectrum Z of
// those N numbers, D[k] = Z[k] − conj Z[N−k] is 2i times that of the odd samples.
// The stages of this file pair each Z[k] with that mirror, and want Z[N] = Z[0].

// Convolve is the stage that turns the packed spectrum a into that of the
// circular convolution of two real signals, with no real spectrum in between:
//
//	a[k] = a[k] b[k] + t        a[N−k] = a[N−k] b[N−k] + conj t
//	t = −(1 + exp(−2πi k/N))/4 × Da[k] Db[k]
//
// It covers Len values of k. A mirror parameter starts at the last one's mirror.
type Convolve struct{ Len, Gap, TableGap, Lanes int }

// Name implements [Stage].
func (Convolve) Name() string { return "Convolve" }

func (c Convolve) String() string {
	return "multiplies the spectra of two packed real signals at " + plural(c.Len, "pair") + " of frequencies"
}

// Params implements [Stage].
func (c Convolve) Params() []Param {
	n, mirror := roundUp(c.Len, c.Lanes), c.Gap+max(c.Len, c.Lanes)
	return []Param{
		{Name: "a", Len: c.Gap + n}, {Name: "aMirror", Len: mirror},
		{Name: "b", Len: c.Gap + n}, {Name: "bMirror", Len: mirror},
		{Name: "table", Len: c.TableGap + n},
	}
}

// Hartley is the stage that unpacks a spectrum into twice the Hartley transform,
// Re − Im of the real signal's spectrum, at k and at k + Half for Len values of k.
type Hartley struct{ Len, Half, Gap, TableGap, Lanes int }

// Name implements [Stage].
func (Hartley) Name() string { return "Hartley" }

func (h Hartley) String() string { return "unpacks a spectrum into " + plural(2*h.Len, "real feature") }

// Params implements [Stage].
func (h Hartley) Params() []Param {
	n := roundUp(h.Len, h.Lanes)
	return []Param{
		{Name: "dst", Len: h.Half + h.Len},
		{Name: "z", Len: h.Gap + n}, {Name: "mirror", Len: h.Gap + max(h.Len, h.Lanes)},
		{Name: "table", Len: h.TableGap + n},
	}
}

// Wrap is the stage that sets z[Len] = z[0], in both parts.
type Wrap struct{ Len, Gap int }

// Name implements [Stage].
func (Wrap) Name() string { return "Wrap" }

func (Wrap) String() string { return "repeats the first number of a spectrum after its last" }

// Params implements [Stage].
func (w Wrap) Params() []Param { return []Param{{Name: "z", Len: w.Gap + w.Len + 1}} }

func (b *builder) wrap(z vector) { b.call(Wrap{z.len, z.gap}, z.Ref) }

// mirror returns the mirror of the last of n numbers from at.
func (v vector) mirror(at Index, n int) Ref { return v.add(at.times(-1)).plus(v.len - n + 1) }

// convolve multiplies the wrapped spectrum x by y, and leaves it wrapped.
func (b *builder) convolve(x, y vector) {
	count := x.len/2 + 1
	gap := roundUp(count, b.Lanes)
	table := b.constants([2]any{"convolve", x.len}, 2*gap, func(r Ref) Helper { return Helper{"PutConvolveTable", []any{r, gap, x.len}} })
	b.chunks(count, pointwiseChunk/2, func(at Index, n int) {
		b.call(Convolve{n, x.gap, gap, b.Lanes}, x.add(at), x.mirror(at, n), y.add(at), y.mirror(at, n), table.add(at))
	})
}

// hartley sets dst to twice the Hartley transform of the signal whose wrapped spectrum is z.
func (b *builder) hartley(dst Ref, z vector) {
	gap := roundUp(z.len, b.Lanes)
	table := b.constants([2]any{"hartley", z.len}, 2*gap, func(r Ref) Helper { return Helper{"PutHartleyTable", []any{r, gap, z.len}} })
	b.chunks(z.len, pointwiseChunk, func(at Index, n int) {
		b.call(Hartley{n, z.len, z.gap, gap, b.Lanes}, dst.add(at), z.add(at), z.mirror(at, n), table.add(at))
	})
}
