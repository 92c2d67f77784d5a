package plan

import (
	"fmt"
	"math/bits"
)

// FFT is the stage that runs one pass of a Stockham transform, or part of one:
//
//	dst[(g×Radix + k)×Run + q] = twiddles[g][k] × Σⱼ src[j×Stride + g×Run + q] exp(−2πi jk/Radix)
//
// for g below Groups and q below Width. The passes sort as they go, so input and
// output are both in natural order, and any mix of radices will do.
type FFT struct {
	Radix, Stride, Run int
	Groups, Width      int
	Twiddles           bool // they are not all 1, as in the last pass
	// Shared is how many groups lie in one vector. If it is more than 1, twiddles
	// are whole vectors, and the stage may write garbage after its output.
	Shared int
	Lanes  int
}

// Name implements [Stage].
func (FFT) Name() string { return "FFT" }

func (p FFT) String() string {
	return fmt.Sprintf("runs a radix-%d Fourier pass over %s of %d", p.Radix, plural(p.Groups, "group"), p.Width)
}

// Params implements [Stage].
func (p FFT) Params() []Param {
	in := (p.Groups-1)*p.Run + roundUp(p.Width, p.Lanes)
	out := (p.Groups*p.Radix-1)*p.Run + p.Width
	if p.Shared > 1 {
		before := (p.Vectors() - 1) * p.Shared * p.Run
		in, out = before+p.Lanes, p.Radix*(before+p.Lanes)
	}
	in += (p.Radix - 1) * p.Stride
	params := []Param{{Name: "dstRe", Len: out}, {Name: "dstIm", Len: out}, {Name: "re", Len: in}, {Name: "im", Len: in}}
	if p.Twiddles {
		params = append(params, Param{Name: "twiddles", Len: p.Vectors() * p.TwiddleGap()})
	}
	return params
}

// Vectors returns how many sets of Shared groups there are.
func (p FFT) Vectors() int { return ceilDiv(p.Groups, p.Shared) }

// TwiddleGap returns the floats of twiddles that one such set takes.
func (p FFT) TwiddleGap() int { return 2 * (p.Radix - 1) * p.twiddleLanes() }

func (p FFT) twiddleLanes() int {
	if p.Shared > 1 {
		return p.Lanes
	}
	return 1
}

// smooth reports whether n is a product of 2, 3 and 5.
func smooth(n int) bool {
	for _, prime := range []int{2, 3, 5} {
		for n%prime == 0 {
			n /= prime
		}
	}
	return n == 1
}

// fastSize returns the least of 2^k, 3×2^k and 5×2^k that is at least n.
func fastSize(n int) int {
	best := 2 * n
	for _, odd := range []int{1, 3, 5} {
		best = min(best, odd<<bits.Len(uint(ceilDiv(n, odd)-1)))
	}
	return best
}

// radices returns the passes of a smooth n. Powers of two come first, so that
// runs soon fill whole vectors.
func (b *builder) radices(n int) []int {
	var radices []int
	twos := bits.TrailingZeros(uint(n))
	take := func(levels int) { radices, twos = append(radices, 1<<levels), twos-levels }
	if b.Lanes > 1 && b.Registers < 32 && twos > 2 { // The first pass holds all its outputs at once.
		take(2)
	}
	for twos > 0 {
		if twos == 4 {
			take(2)
		}
		take(min(twos, 3))
	}
	for _, prime := range []int{5, 3} {
		for ; n%prime == 0; n /= prime {
			radices = append(radices, prime)
		}
	}
	return radices
}

// spectrum returns a buffer for transforms of n complex numbers. Its padding takes
// the garbage of a pass, and keeps the two parts out of each other's cache sets.
func (b *builder) spectrum(name, doc string, n int) vector {
	gap := roundUp(n, b.Lanes) + 9*b.Lanes
	if n == powerOfTwo(n) && n >= 8*b.Lanes && n < b.floats(4<<10) { // It needs neither, and padding is cleared too.
		gap = n + b.Lanes
	}
	return vector{b.scratch(name, doc, 2*gap), n, true, gap}
}

// start returns which of two buffers a signal must be in, for fft to end in the first.
func (b *builder) start(dst, other vector) vector {
	if len(b.radices(dst.len))%2 == 0 {
		return dst
	}
	return other
}

// fft transforms src into dst. The passes go back and forth between dst and
// other, so src is one of them only if start says so.
func (b *builder) fft(dst, other, src vector) { b.passes(false, transform{dst, other, src}) }

// A transform is the buffers of one fft.
type transform struct{ dst, other, src vector }

// inverse transforms z back, but for a factor of its length. It returns z or other.
// Exchanging real and imaginary parts turns the forward passes into those.
func (b *builder) inverse(z, other vector) vector {
	if len(b.radices(z.len))%2 == 0 {
		b.passes(true, transform{z, other, z})
		return z
	}
	b.passes(true, transform{other, z, z})
	return other
}

// passes runs transforms of one length in step.
func (b *builder) passes(exchanged bool, all ...transform) {
	parts := func(v vector) [2]Ref {
		if exchanged {
			return [2]Ref{v.im(), v.Ref}
		}
		return [2]Ref{v.Ref, v.im()}
	}
	n, run := all[0].dst.len, 1
	radices := b.radices(n)
	for i, radix := range radices {
		for k, t := range all {
			all[k].src = [2]vector{t.other, t.dst}[(len(radices)-i)%2]
			b.pass(parts(all[k].src), parts(t.src), radix, run, n/(radix*run))
		}
		run *= radix
	}
}

func (b *builder) pass(dst, src [2]Ref, radix, run, groups int) {
	p := FFT{Radix: radix, Stride: groups * run, Run: run, Groups: groups, Width: run, Twiddles: groups > 1, Shared: 1, Lanes: b.Lanes}
	var twiddles Ref
	if p.Twiddles {
		p.Shared = max(1, b.Lanes/run)
		twiddles = b.constants(p, p.Vectors()*p.TwiddleGap(), func(r Ref) Helper {
			return Helper{"PutTwiddles", []any{r, radix, groups, p.twiddleLanes(), p.Shared, min(run, p.twiddleLanes())}}
		})
	}
	const width = pointwiseChunk / 8
	sets := max(1, width/(p.Shared*run))
	b.chunks(p.Vectors(), sets, func(set Index, n int) {
		g := set.times(p.Shared)
		b.chunks(run, width, func(q Index, w int) {
			p.Groups, p.Width = n*p.Shared, w
			in, out := g.times(run).add(q), g.times(run*radix).add(q)
			args := []Ref{dst[0].add(out), dst[1].add(out), src[0].add(in), src[1].add(in)}
			if p.Twiddles {
				args = append(args, twiddles.add(set.times(p.TwiddleGap())))
			}
			b.call(p, args...)
		})
	})
}

// chirpZ returns the Fourier transform of m numbers, whatever m is, by Bluestein's
// method: jk = (j² + k² − (k−j)²)/2 makes it a convolution with a chirp. load
// writes the numbers into a buffer of zeros.
func (b *builder) chirpZ(m int, load func(vector)) vector {
	size := fastSize(2*m - 1)
	z := b.spectrum("chirped", "a signal times the chirp, and its spectrum", size)
	other := b.spectrum("chirpedOther", "the other side of its passes", size)
	gap := roundUp(m, b.Lanes)
	chirp := vector{b.constants([2]any{"chirp", m}, 2*gap, func(r Ref) Helper { return Helper{"PutChirp", []any{r, gap, m}} }), m, true, gap}
	filter := vector{len: size, complex: true, gap: roundUp(size, b.Lanes)}
	filter.Ref = b.table("filter", "the spectrum of the conjugate chirp", b.Float, 2*filter.gap)

	start := b.start(z, other)
	b.setup(func() {
		b.fill("PutChirpFilter", start.Ref, start.gap, m, size)
		b.fft(z, other, start)
		b.assign(filter, z)
	})
	b.sum(start.gap+size, start.Ref)
	load(start)
	b.multiply(m, start, start, chirp)
	b.fft(z, other, start)
	b.multiply(size, z, z, filter)
	z = b.inverse(z, other)
	b.multiply(m, z, z, chirp)
	return z
}
