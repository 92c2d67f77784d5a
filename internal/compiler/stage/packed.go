package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// The stages of this file work on the spectrum Z of a real signal that was packed: transformed
// as N complex numbers. They pair Z[k] with its mirror Z[N−k], and want Z[N] = Z[0].
// A mirror parameter starts at the mirror of the last k that the stage covers.

// Wrap is the stage that sets Z[Len] = Z[0], in both parts.
type Wrap struct{ Len, Gap int }

// Name implements [Stage].
func (Wrap) Name() string { return "WrapSpectrum" }

func (Wrap) String() string { return "repeats the first number of a spectrum after its last" }

// Formula implements [Stage].
func (w Wrap) Formula() string {
	return fmt.Sprintf("spectrum[%d] = spectrum[0] and spectrum[%d] = spectrum[%d]", w.Len, w.Gap+w.Len, w.Gap)
}

// Params implements [Stage].
func (w Wrap) Params() []machine.Param {
	return []machine.Param{param.Spectrum.Update(w.Gap + w.Len + 1)}
}

func (w Wrap) emit(e emitter) {
	for _, part := range []int{0, w.Gap} {
		e.storeFirst(1, e.Load(1, e.at(param.Spectrum, part)), param.Spectrum, part+w.Len)
	}
}

// Convolve is the stage that turns the packed spectrum a into that of the circular
// convolution of two real signals, with no real spectrum in between. It covers Len
// values of k, and twiddles[k] is −(1 + exp(−2πi k/N))/4.
type Convolve struct {
	Len, Gap, TableGap, Lanes int
	// More is how many further spectra follow b, each Step after the last. a stays in registers for them all.
	More, Step int
	// Middle adds k = Len, which is its own mirror and has the twiddle factor 0.
	Middle bool
}

// Name implements [Stage].
func (Convolve) Name() string { return "Convolve" }

func (c Convolve) String() string {
	return fmt.Sprintf("multiplies the spectra of %d packed real signals at ", 2+c.More) + plural(c.Len, "pair") + " of frequencies"
}

// Formula implements [Stage].
func (c Convolve) Formula() string {
	return lines(
		fmt.Sprintf("a[k] = a[k] × b[k] + t and aMirror[m] = aMirror[m] × bMirror[m] + conj t, for k < %d", c.Len),
		fmt.Sprintf("where m = %d − k and t = twiddles[k] × (a[k] − conj aMirror[m]) × (b[k] − conj bMirror[m])", c.Len-1),
		when(c.Middle, fmt.Sprintf("and a[%d] = a[%[1]d] × b[%[1]d]", c.Len)),
		imaginaryParts(c.Gap, c.TableGap),
		when(c.More > 0, fmt.Sprintf("That is done %d times, moving b and bMirror by %d.", 1+c.More, c.Step)))
}

func imaginaryParts(gap, tableGap int) string {
	return fmt.Sprintf("Each imaginary part lies %d after its real part, and %d in twiddles.", gap, tableGap)
}

// Params implements [Stage].
func (c Convolve) Params() []machine.Param {
	n, mirror := roundUp(c.Len, c.Lanes), c.Gap+max(c.Len, c.Lanes)
	own := c.Gap + max(n, withOne(c.Len, c.Middle))
	return []machine.Param{
		param.A.Update(own), param.AMirror.Update(mirror),
		param.B.Read(own + c.More*c.Step), param.BMirror.Read(mirror + c.More*c.Step),
		param.Twiddles.Read(c.TableGap + n),
	}
}

func (c Convolve) emit(e emitter) {
	if c.Middle {
		e.Comment("The middle goes first, so that its narrow store is done before any vector is loaded over it.")
		middle := func(h param.Handle, at int) number {
			return number{e.Load(1, e.at(h, at)), e.Load(1, e.at(h, at+c.Gap))}
		}
		z := middle(param.A, c.Len)
		for f := range 1 + c.More {
			z = e.hold(e.times(z, middle(param.B, f*c.Step+c.Len)), "middle")
		}
		e.storeNumber(1, z, param.A, c.Len, c.Gap)
	}
	by := each(e.Lanes, param.A, param.B, param.Twiddles)
	by[param.AMirror], by[param.BMirror] = -e.Lanes, -e.Lanes
	e.sweep("vector", c.Len, e.Lanes, by, func(n int) {
		read := func(z, mirror param.Handle) (number, number) {
			return e.hold(e.numberAt(z, 0, c.Gap), z), e.hold(e.reverse(n, e.numberAt(mirror, c.Len-n, c.Gap)), z, "m")
		}
		a, aMirror := read(param.A, param.AMirror)
		for f := range 1 + c.More {
			var b, bMirror number
			e.past(f, each(c.Step, param.B, param.BMirror), func() { b, bMirror = read(param.B, param.BMirror) })
			e.Comment("The term t, from the spectra of the odd samples.")
			odd := e.hold(e.times(e.hold(e.oddPart(a, aMirror), "aOdd"), e.hold(e.oddPart(b, bMirror), "bOdd")), "odd")
			t := e.hold(e.times(odd, e.numberAt(param.Twiddles, 0, c.TableGap)), "t")

			e.Comment("The products, at the mirror and then at k.")
			aMirror = e.hold(e.times(aMirror, bMirror), "am")
			aMirror = e.hold(number{e.Add(aMirror.re, t.re), e.Sub(aMirror.im, t.im)}, "am")
			a = e.hold(e.timesTo(t, a, b), "a")
		}
		e.storeNumber(n, e.reverse(n, aMirror), param.AMirror, c.Len-n, c.Gap)
		e.storeNumber(n, a, param.A, 0, c.Gap)
	})
}

// Hartley is the stage that unpacks a spectrum into twice the Hartley transform,
// Re − Im of the real signal's spectrum, at k and at k + Half for Len values of k.
type Hartley struct{ Len, Half, Gap, TableGap, Lanes int }

// Name implements [Stage].
func (Hartley) Name() string { return "Hartley" }

func (h Hartley) String() string { return "unpacks a spectrum into " + plural(2*h.Len, "real feature") }

// Formula implements [Stage].
func (h Hartley) Formula() string {
	return lines(
		fmt.Sprintf("dst[k] = even + odd and dst[k + %d] = even − odd, for k < %d", h.Half, h.Len),
		"where even = Re (z + m) − Im (z + m), odd = Re ((z − m) × conj twiddles[k]),",
		fmt.Sprintf("z = spectrum[k] and m = conj mirror[%d − k]", h.Len-1),
		imaginaryParts(h.Gap, h.TableGap))
}

// Params implements [Stage].
func (h Hartley) Params() []machine.Param {
	n := roundUp(h.Len, h.Lanes)
	return []machine.Param{
		param.Dst.Write(h.Half + h.Len),
		param.Spectrum.Read(h.Gap + n), param.Mirror.Read(h.Gap + max(h.Len, h.Lanes)),
		param.Twiddles.Read(h.TableGap + n),
	}
}

func (h Hartley) emit(e emitter) {
	by := each(e.Lanes, param.Dst, param.Spectrum, param.Twiddles)
	by[param.Mirror] = -e.Lanes
	e.sweep("vector", h.Len, e.Lanes, by, func(n int) {
		z := e.hold(e.numberAt(param.Spectrum, 0, h.Gap), "z")
		mirror := e.hold(e.reverse(n, e.numberAt(param.Mirror, h.Len-n, h.Gap)), "mirror")
		even := named(e, e.Sub(e.Add(z.re, mirror.re), e.Sub(z.im, mirror.im)), "even")
		d, w := e.hold(e.oddPart(z, mirror), "d"), e.numberAt(param.Twiddles, 0, h.TableGap)
		odd := named(e, e.MulAddTo(e.Mul(d.re, w.re), d.im, w.im), "odd")
		low, high := e.Butterfly(even, odd)
		e.storeNumber(n, number{named(e, low, "low"), named(e, high, "high")}, param.Dst, 0, h.Half)
	})
}

// reverse turns the first n lanes around.
func (e emitter) reverse(n int, z number) number {
	return z.each(func(v machine.Operand) machine.Vector {
		return e.Shuffle([]machine.Operand{v}, func(lane int) int { return n - 1 - lane })
	})
}

// oddPart returns z − conj(mirror): 2i times the spectrum of the odd samples.
func (e emitter) oddPart(z, mirror number) number {
	return number{e.Sub(z.re, mirror.re), e.Add(z.im, mirror.im)}
}
