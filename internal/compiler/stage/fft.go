package stage

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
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
func (FFT) Name() string { return "FourierPass" }

func (p FFT) String() string {
	return fmt.Sprintf("runs a radix-%d Fourier pass over %s of %d", p.Radix, plural(p.Groups, "group"), p.Width)
}

// Formula implements [Stage].
func (p FFT) Formula() string {
	var from, to string
	ranges := []string{fmt.Sprintf("j, k < %d", p.Radix)}
	index := func(variable string, count, srcStep, dstStep int) {
		if count > 1 {
			from, to = from+" + "+times(srcStep, variable), to+" + "+times(dstStep, variable)
			ranges = append(ranges, fmt.Sprintf("%s < %d", variable, count))
		}
	}
	index("g", p.Vectors(), p.SrcStep, p.DstStep)
	index("h", p.Shared, p.Run, p.Radix*p.Run)
	index("q", p.Width, 1, 1)
	dstRun, twiddle := p.DstRun, "twiddles"+when(p.Vectors() > 1 && p.TwiddleStep > 0, "[g]")+"[k]"
	if p.Shared > 1 {
		dstRun, twiddle = p.Run, twiddle+"[h]"
	}
	return lines(
		fmt.Sprintf("dst[%s%s] = %sΣⱼ src[%s%s] × exp(−2πi jk/%d)",
			times(dstRun, "k"), to, when(p.Twiddles, twiddle+" × "), times(p.Stride, "j"), from, p.Radix),
		"for "+strings.Join(ranges, ", ")+", where src = re + i im and dst = dstRe + i dstIm")
}

// Params implements [Stage].
func (p FFT) Params() []machine.Param {
	last := p.Vectors() - 1
	in := last*p.SrcStep + (p.Radix-1)*p.Stride + roundUp(p.Width, p.Lanes)
	out := last*p.DstStep + (p.Radix-1)*p.DstRun + p.Width
	if p.Shared > 1 {
		out = last*p.DstStep + p.Radix*p.Lanes
	}
	params := []machine.Param{param.DstRe.Write(out), param.DstIm.Write(out), param.Re.Read(in), param.Im.Read(in)}
	if p.Twiddles {
		params = append(params, param.Twiddles.Read(last*p.TwiddleStep+p.TwiddleGap()))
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

func (p FFT) emit(e emitter) {
	advance := func(in, out, twiddles int) strides {
		return e.ifDeclared(strides{
			param.Re: in, param.Im: in, param.DstRe: out, param.DstIm: out, param.Twiddles: twiddles,
		})
	}
	nextSet := advance(p.SrcStep, p.DstStep, p.TwiddleStep)
	if p.Shared > 1 {
		e.loop("vector", p.Vectors(), nextSet, func() { p.sharedVector(e) })
		return
	}
	e.loop("group", p.Groups, nextSet, func() {
		e.sweep("vector", p.Width, e.Lanes, advance(e.Lanes, e.Lanes, 0), func(n int) {
			p.transform(e, func(k int, z number) {
				e.Store(n, z.re, e.at(param.DstRe, k*p.DstRun))
				e.Store(n, z.im, e.at(param.DstIm, k*p.DstRun))
			})
		})
	})
}

// transform passes on each output for one vector of each input, times its twiddle factor.
func (p FFT) transform(e emitter, output func(k int, z number)) {
	input := func(j int) number { return number{e.at(param.Re, j*p.Stride), e.at(param.Im, j*p.Stride)} }
	twiddle := func(i int) machine.Vector {
		if p.Shared > 1 {
			return e.load(param.Twiddles, i*e.Lanes)
		}
		return e.Broadcast(e.at(param.Twiddles, i))
	}
	e.dft(p.Radix, input, func(k int, z number) {
		z = e.hold(z, "y", k)
		if e.Lanes > 1 { // Go says as much by its names.
			e.commentf("Output %d%s.", k, when(k > 0 && p.Twiddles, ", times its twiddle factor"))
		}
		if k > 0 && p.Twiddles {
			w := e.hold(number{twiddle(2*k - 2), twiddle(2*k - 1)}, "w")
			z = e.hold(e.times(z, w), "z")
		}
		output(k, z)
	})
}

// sharedVector transforms a vector that holds several groups. Its loads are still
// contiguous, and the stores sort its runs out.
func (p FFT) sharedVector(e emitter) {
	if p.Run*e.Float.Size()%16 == 0 && e.Lanes%p.Run == 0 {
		p.transform(e, func(k int, z number) {
			e.StoreRuns(p.Run, z.re, func(g int) machine.Place { return e.at(param.DstRe, (g*p.Radix+k)*p.Run) })
			e.StoreRuns(p.Run, z.im, func(g int) machine.Place { return e.at(param.DstIm, (g*p.Radix+k)*p.Run) })
		})
		return
	}
	re, im := make([]machine.Operand, p.Radix), make([]machine.Operand, p.Radix)
	p.transform(e, func(k int, z number) { re[k], im[k] = z.re, z.im })
	e.storeInterleaved(param.DstRe, re, p.Run, p.Shared)
	e.storeInterleaved(param.DstIm, im, p.Run, p.Shared)
}

// storeInterleaved stores the first run of lanes of each vector, then the
// second, and so on for count runs. It may fill up its last vector with anything.
func (e emitter) storeInterleaved(h param.Handle, vectors []machine.Operand, run, count int) {
	e.commentf("Interleave the outputs into %s.", h)
	n := len(vectors)
	if bits.OnesCount(uint(n*run)) == 1 {
		// A vector of results has runs from only so many vectors, so each such set is shuffled by itself.
		set := min(n, e.Lanes/run)
		results := make([]machine.Operand, n)
		for first := 0; first < n; first += set {
			for i, v := range e.perfectShuffles(vectors[first:first+set], run) {
				results[(i*n+first)/set] = v
			}
		}
		for i, v := range results {
			e.store(v, h, i*e.Lanes)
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
		}), h, start)
	}
}

// perfectShuffles interleaves the runs of a power of two of vectors, in log₂ of that many rounds.
func (e emitter) perfectShuffles(vectors []machine.Operand, run int) []machine.Operand {
	return interleaved(vectors, func(a, b machine.Operand) (low, high machine.Vector) { return e.Zip(run, a, b) })
}

// interleaved does for many vectors what zip does for two.
func interleaved(vectors []machine.Operand, zip func(a, b machine.Operand) (low, high machine.Vector)) []machine.Operand {
	n := len(vectors)
	for range log2(n) {
		zipped := make([]machine.Operand, n)
		for i := range n / 2 {
			zipped[2*i], zipped[2*i+1] = zip(vectors[i], vectors[i+n/2])
		}
		vectors = zipped
	}
	return vectors
}
