package lower

import (
	"fmt"
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// This file divides a Fourier transform into passes, and those into calls.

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

// passes runs a transform. If there are several, they take turns in each pass.
func (b *builder) passes(exchanged bool, t transform) {
	parts := func(v vector) [2]plan.Ref {
		if exchanged {
			return [2]plan.Ref{v.im(), v.Ref}
		}
		return [2]plan.Ref{v.Ref, v.im()}
	}
	sweeps := b.sweeps(t.dst.len)
	for i, sweep := range sweeps {
		next := [2]vector{t.other, t.dst}[(len(sweeps)-i)%2]
		b.Together(1+t.more, func(k plan.Index) {
			dst, src := moved(parts(next), k.Times(t.step)), moved(parts(t.src), k.Times(t.step))
			if len(sweep) == 1 {
				b.pass(sweep[0], dst, src)
			} else {
				b.passPair(sweep[0], sweep[1], dst, src)
			}
		})
		t.src = next
	}
}

// sweeps returns the passes of a transform. A sweep, of one pass or two, takes all numbers from one buffer to the other.
func (b *builder) sweeps(n int) (sweeps [][]stage.FFT) {
	run := 1
	for _, radix := range b.radices(n) {
		groups := n / (radix * run)
		p := stage.FFT{Radix: radix, Stride: groups * run, Run: run, Groups: groups, Width: run, Twiddles: groups > 1, Shared: 1, Lanes: b.Lanes}
		if p.Twiddles {
			p.Shared = max(1, b.Lanes/run)
		}
		p.SrcStep, p.DstStep, p.TwiddleStep, p.DstRun = p.Shared*run, p.Shared*run*radix, p.TwiddleGap(), run
		if last := len(sweeps) - 1; last >= 0 && len(sweeps[last]) == 1 && b.pairs(sweeps[last][0], p) {
			sweeps[last] = append(sweeps[last], p)
		} else {
			sweeps = append(sweeps, []stage.FFT{p})
		}
		run *= radix
	}
	return sweeps
}

// pairs reports whether two passes are to run in blocks. That pays between the first
// and the second level of cache, if a vector is at least half a line. Beyond those, a
// block reads more streams than the processor can fetch ahead.
func (b *builder) pairs(first, second stage.FFT) bool {
	n := first.Radix * first.Stride
	return b.Floats(b.Level1/4) < n && n <= b.Floats(b.Level2/8) && 2*b.Lanes >= b.Floats(b.Line) &&
		second.Run == powerOfTwo(second.Run) && first.Stride%(second.Radix*b.Lanes) == 0
}

// passCalls returns a function that calls a part of the pass p, from the given set of groups on.
func (b *builder) passCalls(p stage.FFT) func(part stage.FFT, set plan.Index, dst, src [2]plan.Ref) {
	var twiddles plan.Ref
	if p.Twiddles {
		doc := fmt.Sprintf("the roots of unity for a pass of radix %d, in %d groups", p.Radix, p.Groups)
		twiddles = b.Constants(p, "twiddles", doc, p.Vectors()*p.TwiddleGap(), func(r plan.Ref) plan.Helper {
			return helper.PutTwiddles(r, p.Radix, p.Groups, p.TwiddleLanes(), p.Shared, min(p.Run, p.TwiddleLanes()))
		})
	}
	return func(part stage.FFT, set plan.Index, dst, src [2]plan.Ref) {
		args := []plan.Ref{dst[0], dst[1], src[0], src[1]}
		if p.Twiddles {
			args = append(args, twiddles.Add(set.Times(p.TwiddleGap())))
		}
		b.Call(part, args...)
	}
}

func moved(parts [2]plan.Ref, by plan.Index) [2]plan.Ref {
	return [2]plan.Ref{parts[0].Add(by), parts[1].Add(by)}
}

func (b *builder) pass(p stage.FFT, dst, src [2]plan.Ref) {
	const width = pointwiseChunk / 8
	call := b.passCalls(p)
	b.Chunks(p.Vectors(), max(1, width/p.SrcStep), func(set plan.Index, n int) {
		b.Chunks(p.Run, width, func(q plan.Index, w int) {
			part := p
			part.Groups, part.Width = n*p.Shared, w
			call(part, set, moved(dst, set.Times(p.DstStep).Add(q)), moved(src, set.Times(p.SrcStep).Add(q)))
		})
	})
}

// passPair runs two passes a block at a time, so that what lies between them stays
// in the cache. A block is one vector for each input of both radices.
func (b *builder) passPair(first, second stage.FFT, dst, src [2]plan.Ref) {
	callFirst, callSecond := b.passCalls(first), b.passCalls(second)
	size := first.Radix * second.Radix * b.Lanes
	block := b.scratch("between", "a block of a spectrum, between two passes", 2*size+b.Lanes)
	between := [2]plan.Ref{block, block.Imaginary(size + b.Lanes)}

	// The first pass takes every so many sets of groups: those that the second will join.
	sets, run := first.Vectors()/second.Radix, first.Run
	first.Groups, first.Width = second.Radix*first.Shared, min(run, b.Lanes)
	first.SrcStep, first.TwiddleStep = sets*first.SrcStep, sets*first.TwiddleStep
	first.DstStep, first.DstRun = first.Radix*b.Lanes, first.Width

	out := first.Shared * second.Run * second.Radix // floats of dst that one set leads to
	second.Stride, second.Groups = first.DstStep, first.Shared
	secondSets := second.Vectors()
	if run >= b.Lanes { // The block holds a vector from each run, all for one group.
		second.Groups, second.Width = first.Radix, b.Lanes
		second.SrcStep, second.DstStep, second.TwiddleStep = b.Lanes, run, 0
	}
	b.Loop(sets, func(set plan.Index) {
		b.Loop(max(1, run/b.Lanes), func(q plan.Index) {
			q = q.Times(b.Lanes)
			callFirst(first, set, between, moved(src, set.Times(first.Shared*run).Add(q)))
			callSecond(second, set.Times(secondSets), moved(dst, set.Times(out).Add(q)), between)
		})
	})
}
