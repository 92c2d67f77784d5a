package stage_test

import (
	"math"
	"math/cmplx"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// fourierPass returns a whole pass, spaced as in the formula.
func fourierPass(t machine.Target, radix, groups, run int) stage.FFT {
	p := stage.FFT{
		Radix: radix, Stride: groups * run, Run: run, Groups: groups, Width: run,
		Twiddles: groups > 1, Shared: pick(groups > 1, max(1, t.Lanes/run), 1), Lanes: t.Lanes,
	}
	p.SrcStep, p.DstStep, p.TwiddleStep, p.DstRun = p.Shared*run, p.Shared*run*radix, p.TwiddleGap(), run
	return p
}

func fourierPasses(t machine.Target) (all []example) {
	shapes := []struct{ groups, run int }{
		{1, t.Lanes + 1}, {3, 3*t.Lanes + 1}, {2*t.Lanes + 1, 1}, {9, 2}, {7, 3}, {6, 4}, {5, 8},
	}
	for _, radix := range []int{2, 3, 4, 5, 8} {
		for _, shape := range shapes {
			p := fourierPass(t, radix, shape.groups, shape.run)
			all = append(all, example{stage: p, formula: func(in, out memory) { stockham(p, in, out) }})
		}
	}
	return all
}

func stockham(p stage.FFT, in, out memory) {
	for i := p.Groups * p.Radix * p.Run; i < len(out.floats["dstRe"]); i++ {
		out.floats["dstRe"][i], out.floats["dstIm"][i] = math.NaN(), math.NaN()
	}
	for g := range p.Groups {
		for k := range p.Radix {
			for q := range p.Width {
				var sum complex128
				for j := range p.Radix {
					i := j*p.Stride + g*p.Run + q
					turn := cmplx.Rect(1, -2*math.Pi*float64(j*k%p.Radix)/float64(p.Radix))
					sum += complex(in.floats["re"][i], in.floats["im"][i]) * turn
				}
				if lanes := p.TwiddleLanes(); p.Twiddles && k > 0 {
					lane := pick(p.Shared > 1, g%p.Shared*p.Run+q, 0)
					sum *= in.number("twiddles", g/p.Shared*p.TwiddleStep+2*(k-1)*lanes+lane, lanes)
				}
				i := (g*p.Radix+k)*p.Run + q
				out.floats["dstRe"][i], out.floats["dstIm"][i] = real(sum), imag(sum)
			}
		}
	}
}

func wraps(t machine.Target) []example {
	return eachSize(t, func(n int) stage.Stage { return stage.Wrap{Len: n, Gap: n + 2} }, func(n int, in, out memory) {
		out.setNumber("spectrum", n, n+2, in.number("spectrum", 0, n+2))
	})
}

func convolutions(t machine.Target) (all []example) {
	gap, tableGap, step := 11*t.Lanes, 12*t.Lanes, 3
	for _, more := range []int{0, 2} {
		build := func(n int) stage.Stage {
			return stage.Convolve{Len: n, Gap: gap, TableGap: tableGap, Lanes: t.Lanes, More: more, Step: step, Middle: more > 0}
		}
		all = append(all, eachSize(t, build, func(n int, in, out memory) {
			for k := range n {
				a, aMirror := in.number("a", k, gap), in.number("aMirror", n-1-k, gap)
				for f := range 1 + more {
					b, bMirror := in.number("b", f*step+k, gap), in.number("bMirror", f*step+n-1-k, gap)
					term := in.number("twiddles", k, tableGap) * (a - cmplx.Conj(aMirror)) * (b - cmplx.Conj(bMirror))
					a, aMirror = a*b+term, aMirror*bMirror+cmplx.Conj(term)
				}
				out.setNumber("a", k, gap, a)
				out.setNumber("aMirror", n-1-k, gap, aMirror)
			}
			if more > 0 {
				out.setNumber("a", n, gap, in.number("a", n, gap)*in.number("b", n, gap)*in.number("b", step+n, gap)*in.number("b", 2*step+n, gap))
			}
		})...)
	}
	return all
}

func hartleys(t machine.Target) []example {
	gap, tableGap := 11*t.Lanes, 12*t.Lanes
	build := func(n int) stage.Stage {
		return stage.Hartley{Len: n, Half: n + 1, Gap: gap, TableGap: tableGap, Lanes: t.Lanes}
	}
	return eachSize(t, build, func(n int, in, out memory) {
		for k := range n {
			z, m := in.number("spectrum", k, gap), cmplx.Conj(in.number("mirror", n-1-k, gap))
			even, odd := real(z+m)-imag(z+m), real((z-m)*cmplx.Conj(in.number("twiddles", k, tableGap)))
			out.floats["dst"][k], out.floats["dst"][k+n+1] = even+odd, even-odd
		}
	})
}
