package stage

import (
	"math"
	"math/bits"

	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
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

	// The spacing in memory. It is that of the formula, unless the pass is one of a pair. The
	// first three lead from one set of Shared groups to the next, and DstRun from k to k+1.
	SrcStep, DstStep, TwiddleStep, DstRun int
}

// Name implements [Stage].
func (FFT) Name() string { return "FFT" }

func (p FFT) String() string {
	return fmt.Sprintf("runs a radix-%d Fourier pass over %s of %d", p.Radix, plural(p.Groups, "group"), p.Width)
}

// Params implements [Stage].
func (p FFT) Params() []machine.Param {
	last := p.Vectors() - 1
	in := last*p.SrcStep + (p.Radix-1)*p.Stride + roundUp(p.Width, p.Lanes)
	out := last*p.DstStep + (p.Radix-1)*p.DstRun + p.Width
	if p.Shared > 1 {
		out = last*p.DstStep + p.Radix*p.Lanes
	}
	params := []machine.Param{{Name: "dstRe", Len: out, Access: machine.Write}, {Name: "dstIm", Len: out, Access: machine.Write}, {Name: "re", Len: in}, {Name: "im", Len: in}}
	if p.Twiddles {
		params = append(params, machine.Param{Name: "twiddles", Len: last*p.TwiddleStep + p.TwiddleGap()})
	}
	return params
}

// Vectors returns how many sets of Shared groups there are.
func (p FFT) Vectors() int { return ceilDiv(p.Groups, p.Shared) }

// TwiddleGap returns the floats of twiddles that one such set takes.
func (p FFT) TwiddleGap() int { return 2 * (p.Radix - 1) * p.TwiddleLanes() }

// TwiddleLanes returns how many copies of each twiddle factor the table has.
func (p FFT) TwiddleLanes() int {
	if p.Shared > 1 {
		return p.Lanes
	}
	return 1
}

func (e emitter) fft(p FFT) {
	input := func(j int) number { return number{e.at("re", j*p.Stride), e.at("im", j*p.Stride)} }
	advance := func(in, out, twiddles int) machine.Strides {
		return machine.Strides{"re": in, "im": in, "dstRe": out, "dstIm": out, "twiddles": twiddles}
	}
	// twiddled passes each output on, times its twiddle factor.
	twiddled := func(twiddle func(i int) machine.Value, use func(k int, z number)) func(int, number) {
		return func(k int, z number) {
			if k > 0 && p.Twiddles {
				z = e.times(z, number{twiddle(2*k - 2), twiddle(2*k - 1)})
			}
			use(k, z)
		}
	}

	if p.Shared == 1 {
		twiddle := func(i int) machine.Value { return e.Broadcast(e.at("twiddles", i)) }
		e.loop(p.Groups, advance(p.SrcStep, p.DstStep, p.TwiddleStep), func() {
			e.sweep(p.Width, e.Lanes, advance(e.Lanes, e.Lanes, 0), func(n int) {
				e.dft(p.Radix, input, twiddled(twiddle, func(k int, z number) {
					e.storeNumber(n, z, number{e.at("dstRe", k*p.DstRun), e.at("dstIm", k*p.DstRun)})
				}))
			})
		})
		return
	}

	// A vector holds several groups. Its loads are still contiguous, and the
	// stores sort its runs out.
	twiddle := func(i int) machine.Value { return e.load("twiddles", i*e.Lanes) }
	e.loop(p.Vectors(), advance(p.SrcStep, p.DstStep, p.TwiddleStep), func() {
		if p.Run*e.Float.Size()%16 == 0 && e.Lanes%p.Run == 0 {
			e.dft(p.Radix, input, twiddled(twiddle, func(k int, z number) {
				e.StoreRuns(p.Run, z.re, func(g int) machine.Value { return e.at("dstRe", (g*p.Radix+k)*p.Run) })
				e.StoreRuns(p.Run, z.im, func(g int) machine.Value { return e.at("dstIm", (g*p.Radix+k)*p.Run) })
			}))
			return
		}
		re, im := make([]machine.Value, p.Radix), make([]machine.Value, p.Radix)
		e.dft(p.Radix, input, twiddled(twiddle, func(k int, z number) { re[k], im[k] = z.re, z.im }))
		e.storeInterleaved("dstRe", re, p.Run, p.Shared)
		e.storeInterleaved("dstIm", im, p.Run, p.Shared)
	})
}

// storeInterleaved stores the first run of lanes of each vector, then the
// second, and so on for count runs. It may fill up its last vector with anything.
func (e emitter) storeInterleaved(param string, vectors []machine.Value, run, count int) {
	n := len(vectors)
	if bits.OnesCount(uint(n*run)) == 1 { // log₂ n perfect shuffles
		for range bits.Len(uint(n)) - 1 {
			zipped := make([]machine.Value, n)
			for i := range n / 2 {
				zipped[2*i], zipped[2*i+1] = e.Zip(run, vectors[i], vectors[i+n/2])
			}
			vectors = zipped
		}
		for i, v := range vectors {
			e.store(v, param, i*e.Lanes)
		}
		return
	}
	for start := 0; start < n*run*count; start += e.Lanes {
		e.store(e.Shuffle(vectors, func(lane int) int {
			i := start + lane
			if i >= n*run*count {
				return -1
			}
			return i/run%n*e.Lanes + i/(run*n)*run + i%run
		}), param, start)
	}
}

// dft computes y[k] = Σ x[j] exp(−2πi jk/radix), and passes on each output as
// soon as it has it, which frees registers. x returns places in memory.
func (e emitter) dft(radix int, x func(j int) number, y func(k int, z number)) {
	load := func(j int) number { return e.loadNumber(x(j)) }
	switch radix {
	case 2:
		sum, difference := e.plusMinus(load(0), load(1))
		y(0, sum)
		y(1, difference)
	case 3:
		e.dft3(load, y)
	case 4:
		e.dft4(load, y)
	case 5:
		e.dft5(load, y)
	case 8:
		e.dft8(x, y)
	}
}

func (e emitter) dft4(x func(int) number, y func(int, number)) {
	s0, d0 := e.plusMinus(x(0), x(2))
	s1, d1 := e.plusMinus(x(1), x(3))
	e.finish4(s0, d0, s1, d1, y)
}

// finish4 is the second level of a 4-point transform.
func (e emitter) finish4(s0, d0, s1, d1 number, y func(int, number)) {
	y0, y2 := e.plusMinus(s0, s1)
	y(0, y0)
	y(2, y2)
	y1, y3 := e.turned(d0, d1)
	y(1, y1)
	y(3, y3)
}

// dft8 is two 4-point transforms, of x[j] + x[j+4] and of (x[j] − x[j+4]) ω^j.
// With few registers, the second reads the inputs again.
func (e emitter) dft8(x func(int) number, y func(int, number)) {
	sum := func(j int) number { return e.plus(x(j), x(j+4)) }
	difference := func(j int) number { return e.minus(x(j), x(j+4)) }
	if e.Registers >= 32 {
		var kept [4]number
		sum = func(j int) (s number) {
			s, kept[j] = e.plusMinus(e.loadNumber(x(j)), e.loadNumber(x(j+4)))
			return s
		}
		difference = func(j int) number { return kept[j] }
	}
	e.dft4(sum, func(k int, z number) { y(2*k, z) })

	eighth := func(z number) number { // z × (1 − i)/√2
		re, im := e.Butterfly(z.im, z.re)
		return number{re, im}.each(func(v machine.Value) machine.Value { return e.Mul(v, e.Keep(e.splat(1/math.Sqrt2))) })
	}
	s0, d0 := e.turned(difference(0), difference(2))
	s1, d1 := e.turned(difference(1), difference(3))
	e.finish4(s0, d0, eighth(s1), eighth(d1), func(k int, z number) { y(2*k+1, z) })
}

func (e emitter) dft3(x func(int) number, y func(int, number)) {
	const sin = 0.8660254037844386 // of 2π/3
	s, d := e.plusMinus(x(1), x(2))
	x0 := x(0)
	y(0, e.plus(x0, s))
	middle := number{e.SubTo(x0.re, s.re, e.splat(0.5)), e.SubTo(x0.im, s.im, e.splat(0.5))}
	y1, y2 := e.turned(middle, d.each(func(v machine.Value) machine.Value { return e.Mul(v, e.splat(sin)) }))
	y(1, y1)
	y(2, y2)
}

// dft5 pairs x[j] with x[5−j]: their sums meet cosines, and their differences sines.
func (e emitter) dft5(x func(int) number, y func(int, number)) {
	const (
		cos1, sin1 = 0.30901699437494745, 0.9510565162951535 // of 2π/5
		cos2, sin2 = -0.8090169943749475, 0.5877852522924731 // of 4π/5
	)
	mix := func(a machine.Value, p float64, b machine.Value, q float64) machine.Value {
		return e.AddTo(e.Mul(a, e.splat(p)), b, e.splat(q))
	}
	cosines := func(x0, s1, s2 machine.Value) (total, first, second machine.Value) {
		return e.Add(e.Add(s1, s2), x0), e.Add(mix(s1, cos1, s2, cos2), x0), e.Add(mix(s1, cos2, s2, cos1), x0)
	}
	sines := func(d1, d2 machine.Value) (first, second machine.Value) {
		return mix(d1, sin1, d2, sin2), mix(d1, sin2, d2, -sin1)
	}

	s1, d1 := e.plusMinus(x(1), x(4))
	s2, d2 := e.plusMinus(x(2), x(3))
	x0 := x(0)
	var y0, a1, a2, b1, b2 number
	y0.re, a1.re, a2.re = cosines(x0.re, s1.re, s2.re)
	y0.im, a1.im, a2.im = cosines(x0.im, s1.im, s2.im)
	y(0, y0)
	b1.re, b2.re = sines(d1.re, d2.re)
	b1.im, b2.im = sines(d1.im, d2.im)
	y1, y4 := e.turned(a1, b1)
	y(1, y1)
	y(4, y4)
	y2, y3 := e.turned(a2, b2)
	y(2, y2)
	y(3, y3)
}
