package lower

import (
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
)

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

// spectrum returns a buffer for transforms of n complex numbers. Its padding takes
// the garbage of a pass, and keeps the two parts out of each other's cache sets.
func (b *builder) spectrum(name, doc string, n int) vector {
	gap := b.spectrumGap(n)
	return vector{b.scratch(name, doc, 2*gap), n, true, gap}
}

func (b *builder) spectrumGap(n int) int {
	if n == powerOfTwo(n) && n >= 8*b.Lanes && n < b.Floats(b.Page) { // It needs neither, and padding is cleared too.
		return n + b.Lanes
	}
	return roundUp(n, b.Lanes) + 9*b.Lanes
}

// start returns which of two buffers a signal must be in, for fft to end in the first.
func (b *builder) start(dst, other vector) vector {
	if len(b.sweeps(dst.len))%2 == 0 {
		return dst
	}
	return other
}

// fft transforms src into dst. The passes go back and forth between dst and
// other, so src is one of them only if start says so.
func (b *builder) fft(dst, other, src vector) {
	b.passes(false, transform{dst: dst, other: other, src: src})
}

// A transform is the buffers of one fft. Those of some more may follow, each a step after the last.
type transform struct {
	dst, other, src vector
	more, step      int
}

// inverse transforms z back, but for a factor of its length. It returns z or other.
// Exchanging real and imaginary parts turns the forward passes into those.
func (b *builder) inverse(z, other vector) vector {
	if len(b.sweeps(z.len))%2 == 0 {
		b.passes(true, transform{dst: z, other: other, src: z})
		return z
	}
	b.passes(true, transform{dst: other, other: z, src: z})
	return other
}

// A chirpKey tells the chirps of different lengths apart.
type chirpKey int

// chirpZ returns the Fourier transform of m numbers, whatever m is, by Bluestein's
// method: jk = (j² + k² − (k−j)²)/2 makes it a convolution with a chirp. load
// writes the numbers into a buffer of zeros.
func (b *builder) chirpZ(m int, load func(vector)) vector {
	size := fastSize(2*m - 1)
	z := b.spectrum("chirped", "a signal times the chirp, and its spectrum", size)
	other := b.spectrum("chirpedOther", "the other side of its passes", size)
	gap := roundUp(m, b.Lanes)
	chirp := vector{len: m, complex: true, gap: gap}
	chirp.Ref = b.Constants(chirpKey(m), "chirp", "exp(−πi j²/m), for a transform of m numbers", 2*gap, func(r plan.Ref) plan.Helper {
		return helper.PutChirp(r, gap, m)
	})
	filter := vector{len: size, complex: true, gap: roundUp(size, b.Lanes)}
	filter.Ref = b.Table(b.Float, "filter", "the spectrum of the conjugate chirp", 2*filter.gap)

	start := b.start(z, other)
	b.InSetup(func() {
		b.Fill(helper.PutChirpFilter(start.Ref, start.gap, m, size))
		b.fft(z, other, start)
		b.assign(filter, z)
	})
	b.sum(start.gap+size, start.Ref)
	load(start)
	b.Phase("Take the spectrum, as a convolution with a chirp.")
	b.multiply(m, start, start, chirp)
	b.fft(z, other, start)
	b.multiply(size, z, z, filter)
	z = b.inverse(z, other)
	b.multiply(m, z, z, chirp)
	return z
}
