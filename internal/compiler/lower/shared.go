package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// SharedProduct sets dst to products of runs of one transform.
func (b node) SharedProduct(s sketch.SharedProduct) sinks {
	// Each factor takes an equal share of 1/√M, so that no partial product is needlessly large or small.
	t := b.shareTransform(b.xs[0], s, 1/root(float64(b.dst.len), 2*s.Degree))
	b.Phase("Multiply a run of the transform for each factor.")
	t.products(b.dst, s.Shape, s.Degree, plan.Ref{})
	return nil
}

// A sharedTransform is a transform in the scratch, laid out for the stage RunProduct.
type sharedTransform struct {
	*builder
	sketch.SharedTransform
	spectrum plan.Ref
	permute  bool
	orders   plan.Ref // of the lanes for each turn, if permute is set
}

// shareTransform takes the transform of x for s, and scales it so that a factor has the given share.
func (b *builder) shareTransform(x input, s sketch.SharedProduct, share float64) *sharedTransform {
	t := &sharedTransform{builder: b, SharedTransform: s.Transform(), permute: stage.Permutes(b.Target)}
	if x.constant { // It differs from row to row, and so it ends x.
		t.SharedTransform = sketch.SharedTransform{Inputs: x.len - 1, Constant: true}
	}
	if s.Field.IsComplex() {
		share /= math.Sqrt2
	}
	scale, last := liftScales(s.Polynomial, share)
	lifted, constants := signal{Ref: t.mix(x.Ref, scale), len: t.Mixed(), one: s.Coef0 > 0}, t.Lifted()-t.Mixed()
	if x.constant {
		b.sum(1, lifted.Plus(lifted.len), x.Plus(t.Inputs))
		lifted.len++
	}

	b.Phase("Flip the signs of the mixed input, and take the Hadamard transform that all factors share.")
	count, gap := t.Entries()/t.Length(), roundUp(t.Lifted(), b.Lanes)
	signs := b.Table(b.Float, "signs", "the diagonals of the shared transform, with any constant folded in", count*gap)
	b.Loop(count, func(i plan.Index) {
		drawn := b.stream("shared/%d/signs", i).Signs(t.Lifted())
		b.Fill(helper.PutReals(signs.Add(i.Times(gap)), helper.Scaled(drawn, 1, constants, last)))
	})
	once := b.scratch("shared", "the transform that the factors share", t.Entries()+stage.Run)
	if !t.permute {
		t.storeTwice(once, lifted, signs)
		return t
	}
	b.hadamard(once, lifted, signs, stage.Hadamard{Size: t.Length(), Count: count})
	t.spectrum, t.orders = once, b.Table(b.Unsigned(), "orders", "the order of a run's entries, for each turn", stage.Run*stage.Run)
	b.Fill(helper.PutTurns(t.orders, stage.Run))
	return t
}

// storeTwice takes the transforms of x by way of once, and leaves each of their runs twice in the spectrum.
// Where it can, it leaves the last pass to the stage that makes the copies.
func (t *sharedTransform) storeTwice(once plan.Ref, x signal, signs plan.Ref) {
	t.spectrum = t.scratch("sharedTwice", "that transform with each run twice, so that a turned run is one load", t.size()+stage.Run)
	n := t.Length()
	if n < t.Entries() || n > t.Floats(t.Level1/4) {
		t.hadamard(once, x, signs, stage.Hadamard{Size: n, Count: t.Entries() / n})
		t.Chunks(t.Entries(), pointwiseChunk, func(at plan.Index, n int) {
			t.Call(stage.Twice{Len: n, Radix: 1, Live: 1}, t.spectrum.Add(at.Times(2)), once.Add(at))
		})
		return
	}
	// The last pass takes the levels that full passes leave over.
	radix := min(8, 2<<((log2(n/t.Lanes)-1)%log2(t.Registers/2)))
	part := n / radix
	whole := x.len / part
	t.hadamard(once, signal{Ref: x.Ref, len: part}, signs, stage.Hadamard{Size: part, Count: whole, Apart: true})
	if at := whole * part; at < x.live() {
		t.hadamard(once.Plus(at), signal{x.Plus(at), x.len - at, x.one}, signs.Plus(at), stage.Hadamard{Size: part, Count: 1})
	}
	t.Call(stage.Twice{Len: part, Radix: radix, Live: ceilDiv(x.live(), part)}, t.spectrum, once)
}

// size returns the floats that the spectrum takes.
func (t *sharedTransform) size() int { return twice(t.Entries(), !t.permute) }

// runs returns how many the transform has.
func (t *sharedTransform) runs() int { return t.Entries() / stage.Run }

// pitch returns the floats from one run of the spectrum to the next.
func (t *sharedTransform) pitch() int { return t.size() / t.runs() }

// mix returns the mixed inputs, times scale, with room for a constant after them.
//
// The transform of the tail goes in front of that of the head, so that the passes of both are aligned.
func (t *sharedTransform) mix(x plan.Ref, scale float64) plan.Ref {
	window, rest := t.Window(), t.Mixed()-t.Window()
	even := 1 / math.Sqrt(float64(window))
	transform := func(dst plan.Ref, x signal, name string, scale float64, fresh int, freshScale float64) {
		signs := t.Table(t.Float, name+"Signs", "for mixing the input, with gamma and the scale folded in", roundUp(x.len, t.Lanes))
		t.Fill(helper.PutReals(signs, helper.Scaled(t.stream("shared/"+name).Signs(x.len), scale, fresh, freshScale)))
		t.hadamard(dst, x, signs, stage.Hadamard{Size: window, Count: 1})
	}
	start := 0 // of the head
	if rest > 0 {
		start = window
	}
	mixed := t.scratch("mixed", "the input, mixed so that it is neither sparse nor periodic", start+t.Lifted())
	t.Phase("Mix the input: flip signs, and take a Hadamard transform.")
	transform(mixed.Plus(start), signal{Ref: x, len: min(t.Inputs, window)}, "head", scale*even, 0, 0)
	if rest > 0 {
		t.Phase("Append the other inputs, and mix the last %d likewise.", plan.At(window))
		t.sum(rest, mixed.Plus(2*window), x.Plus(window))
		transform(mixed, signal{Ref: mixed.Plus(window + rest), len: window}, "tail", even, rest, scale*even)
	}
	return mixed
}
