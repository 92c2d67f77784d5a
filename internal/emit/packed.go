package emit

import "github.com/sketchgen/sketchgen/internal/plan"

// The stages of this file work on the spectrum Z of a real signal that was
// transformed as N complex numbers. They pair Z[k] with its mirror Z[N−k].

// reverse turns the first n lanes around.
func (e emitter) reverse(n int, z number) number {
	return z.each(func(v Value) Value { return e.Shuffle([]Value{v}, func(lane int) int { return n - 1 - lane }) })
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

func (e emitter) wrap(w plan.Wrap) {
	for _, part := range []int{0, w.Gap} {
		e.storeFirst(1, e.Load(1, e.at("z", part)), "z", part+w.Len)
	}
}

func (e emitter) convolve(c plan.Convolve) {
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

func (e emitter) hartley(h plan.Hartley) {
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
