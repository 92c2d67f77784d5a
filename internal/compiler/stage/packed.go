package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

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
func (c Convolve) Params() []machine.Param {
	n, mirror := roundUp(c.Len, c.Lanes), c.Gap+max(c.Len, c.Lanes)
	return []machine.Param{
		{Name: "a", Len: c.Gap + n, Access: machine.Update}, {Name: "aMirror", Len: mirror, Access: machine.Update},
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
func (h Hartley) Params() []machine.Param {
	n := roundUp(h.Len, h.Lanes)
	return []machine.Param{
		{Name: "dst", Len: h.Half + h.Len, Access: machine.Write},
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
func (w Wrap) Params() []machine.Param {
	return []machine.Param{{Name: "z", Len: w.Gap + w.Len + 1, Access: machine.Update}}
}

// The stages of this file work on the spectrum Z of a real signal that was
// transformed as N complex numbers. They pair Z[k] with its mirror Z[N−k].

// reverse turns the first n lanes around.
func (e emitter) reverse(n int, z number) number {
	return z.each(func(v machine.Value) machine.Value {
		return e.Shuffle([]machine.Value{v}, func(lane int) int { return n - 1 - lane })
	})
}

// mirrored returns the place of the mirrors of the next n numbers, of which
// there are count in all. A mirror parameter starts at the last one's.
func (e emitter) mirrored(param string, n, count, gap int) number {
	return e.numberAt(param, count-n, gap)
}

// oddPart returns z − conj(mirror): 2i times the spectrum of the odd samples.
func (e emitter) oddPart(z, mirror number) number {
	return number{e.Sub(z.re, mirror.re), e.Add(z.im, mirror.im)}
}

func (e emitter) wrap(w Wrap) {
	for _, part := range []int{0, w.Gap} {
		e.storeFirst(1, e.Load(1, e.at("z", part)), "z", part+w.Len)
	}
}

func (e emitter) convolve(c Convolve) {
	by := each(e.Lanes, "a", "b", "table")
	by["aMirror"], by["bMirror"] = -e.Lanes, -e.Lanes
	e.sweep(c.Len, e.Lanes, by, func(n int) {
		read := func(param string) (z, mirror number) {
			return e.loadNumber(e.numberAt(param, 0, c.Gap)), e.reverse(n, e.mirrored(param+"Mirror", n, c.Len, c.Gap))
		}
		a, aMirror := read("a")
		b, bMirror := read("b")
		odds := e.times(e.oddPart(a, aMirror), e.oddPart(b, bMirror))
		extra := e.times(odds, e.numberAt("table", 0, c.TableGap))

		mirror := e.times(aMirror, bMirror)
		mirror = number{e.Add(mirror.re, extra.re), e.Sub(mirror.im, extra.im)}
		e.storeNumber(n, e.reverse(n, mirror), e.mirrored("aMirror", n, c.Len, c.Gap))
		e.storeNumber(n, e.timesTo(extra, a, b), e.numberAt("a", 0, c.Gap))
	})
}

func (e emitter) hartley(h Hartley) {
	by := each(e.Lanes, "dst", "z", "table")
	by["mirror"] = -e.Lanes
	e.sweep(h.Len, e.Lanes, by, func(n int) {
		z, mirror := e.loadNumber(e.numberAt("z", 0, h.Gap)), e.reverse(n, e.mirrored("mirror", n, h.Len, h.Gap))
		even := e.Sub(e.Add(z.re, mirror.re), e.Sub(z.im, mirror.im))
		d, w := e.oddPart(z, mirror), e.numberAt("table", 0, h.TableGap)
		low, high := e.Butterfly(even, e.AddTo(e.Mul(d.re, w.re), d.im, w.im))
		e.storeNumber(n, number{low, high}, e.numberAt("dst", 0, h.Half))
	})
}
