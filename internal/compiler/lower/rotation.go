package lower

import (
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Rotation sets dst to Rx, or to some rows of that. It also adds the program that inverts R.
func (b node) Rotation(s sketch.Rotation) sinks {
	b.rotated(s)
	return nil
}

func (b node) rotated(s sketch.Rotation) *rotator {
	r := b.newRotator(s)
	r.features(b.dst.Ref, b.xs[0].Ref)
	if sketch.Inverts(s) {
		x, z := b.Argument("dst", b.Float, r.inputs), b.Argument("z", b.Float, r.size)
		b.Task(plan.Invert, "sets dst to the row whose features are z", x, z, func(dst, z plan.Ref) {
			b.sum(r.size, r.work, z)
			b.sum(r.inputs, dst, r.invert())
		})
	}
	return r
}

// A rotator has the tables of a rotation, and builds the steps that apply it.
//
// The head of a vector is the most entries that are a power of two, and the tail is the rest. A round
// transforms the head, and a window at the end that covers the tail. Between two rounds, a reflection
// mixes the tail with as many entries of the head. Its angle leaves each part with its exact share of the length.
type rotator struct {
	*builder
	sketch.Rotation
	inputs, outputs, size, head int
	suffix                      string // of the programs that it shares, if a plan has several rotators

	work               plan.Ref
	rounds             [][]window
	matrix, transposed plan.Ref // in place of the rounds, for a short vector
	rows, stretch      plan.Ref // that a projection picks, and a vector of its scale
}

// A window is some entries that a round multiplies by signs, and transforms.
type window struct {
	at, len int
	signs   plan.Ref
}

// A finish takes the stage that has some entries of the rotated vector as its result, from at on.
// The arguments are the stage's others.
type finish func(s stage.Stage, at plan.Index, args ...plan.Ref)

func (b *builder) newRotator(s sketch.Rotation) *rotator {
	r := &rotator{builder: b, Rotation: s, inputs: s.InputDim(), outputs: s.Output, size: s.Size(), head: 1 << log2(s.Size())}
	r.work = b.scratch("rotating", "the vector between the steps of a rotation", roundUp(r.size, b.Lanes))
	if r.size < sketch.ShortestTransform {
		gap := r.square().Gap()
		r.matrix = b.Table(b.Float, "matrix", "the rotation, column by column", r.size*gap)
		r.transposed = b.Table(b.Float, "transposed", "its inverse", r.size*gap)
		b.Fill(helper.PutSquare(r.matrix, r.transposed, r.size, gap, b.stream("matrix").RotationRows(r.size)))
	} else {
		r.drawRounds()
	}
	if s.Projects() {
		r.rows = b.Table(indexType(powerOfTwo(r.size)), "rows", "the entry that each feature takes", roundUp(s.Output, b.Lanes))
		r.stretch = b.Table(b.Float, "stretch", "what makes up for the entries that are left out", b.Lanes)
		b.Fill(helper.PutRows(r.rows, b.stream("rows").Shuffled(s.Output, r.size)))
		b.Fill(helper.PutReals(r.stretch, helper.Repeat(b.Lanes, r.scaleUp())))
	}
	return r
}

func (r *rotator) square() stage.Square { return stage.Square{Len: r.size, Lanes: r.Lanes} }

func (r *rotator) scaleUp() float64 { return math.Sqrt(float64(r.size) / float64(r.outputs)) }

func (r *rotator) drawRounds() {
	for round := range r.Rounds() {
		draw := func(part string, at, n int) window {
			signs := r.Table(r.Float, part+"Signs", fmt.Sprintf("of round %d, with the scale folded in", round+1), n)
			label := r.stream(fmt.Sprintf("round/%d/%s", round, part))
			r.Fill(helper.PutReals(signs, helper.Scaled(label.Signs(n), 1/math.Sqrt(float64(n)), 0, 0)))
			return window{at, n, signs}
		}
		windows := []window{draw("head", 0, r.head)}
		if r.size > r.head {
			n := max(sketch.ShortestTransform, powerOfTwo(r.size-r.head))
			windows = append(windows, draw("tail", r.size-n, n))
		}
		// A reflection needs the head to be even, so that comes last. After the last one, the tail needs it.
		if round < r.Rounds()-1 {
			slices.Reverse(windows)
		}
		r.rounds = append(r.rounds, windows)
	}
}

// features sets dst to those of x, which it has read before it writes any.
func (r *rotator) features(dst, x plan.Ref) {
	if r.rounds == nil || r.inputs < r.size {
		r.sum(r.inputs, r.work, x)
		x = r.padded()
	}
	if !r.Projects() {
		r.rotate(x, r.store(dst))
		return
	}
	r.rotate(x, r.store(r.whole()))
	r.Phase("Pick an entry for each feature.")
	pick := stage.Product{Factors: 1, Size: r.whole().Array.Len, Index: r.rows.Array.Type}
	r.product(pick, vector{Ref: dst, len: r.outputs}, vector{Ref: r.stretch, len: 1}, r.whole(), r.rows)
}

// store returns the finish that leaves the entries in memory.
func (r *rotator) store(to plan.Ref) finish {
	return func(s stage.Stage, at plan.Index, args ...plan.Ref) {
		r.Call(s, append([]plan.Ref{to.Add(at)}, args...)...)
	}
}

// whole returns room for a rotated vector, besides the working one. Picking from it needs a power of two.
func (r *rotator) whole() plan.Ref {
	room := r.size
	if r.Projects() {
		room = powerOfTwo(room)
	}
	return r.scratch("rotated", "all entries of the rotated vector", roundUp(room, r.Lanes))
}

// padded fills the working vector with zeros after the input, and returns it.
func (r *rotator) padded() plan.Ref {
	r.sum(r.size-r.inputs, r.work.Plus(r.inputs))
	return r.work
}

// rotate passes Rx to last. x may be the working vector, and must be for a matrix.
func (r *rotator) rotate(x plan.Ref, last finish) {
	if r.rounds == nil {
		r.Phase("Multiply by the rotation.")
		last(r.square(), plan.At(0), x, r.matrix)
		return
	}
	if x.Array == r.work.Array {
		r.Phase("Rotate, but for the last round.")
		r.Share("earlyRounds"+r.suffix, "applies all rounds but the last to w.rotating", func() { r.earlyRounds(r.work) })
	} else {
		r.earlyRounds(x)
	}
	r.Phase("Round %d, whose last passes finish the entries.", plan.At(len(r.rounds)))
	windows := r.rounds[len(r.rounds)-1]
	if head, tail := windows[0], windows[len(windows)-1]; 0 < tail.at && tail.at < head.len {
		r.transform(head, r.work, head.signs)
		r.passOn(tail.at, r.work, last)
		windows = windows[1:]
	}
	for _, w := range windows {
		r.transformAndFinish(w, r.work, w.signs, last)
	}
}

// earlyRounds takes x through all rounds but the last, into the working vector.
func (r *rotator) earlyRounds(x plan.Ref) {
	for round, windows := range r.rounds[:len(r.rounds)-1] {
		r.Phase("Round %d: flip signs, and take Hadamard transforms.", plan.At(round+1))
		for k, w := range windows {
			if k > 0 && x.Array != r.work.Array && windows[0].at < w.len { // The head takes in a part of the tail's result.
				r.sum(windows[0].at, r.work, x)
				x = r.work
			}
			r.transform(w, x, w.signs)
		}
		x = r.work
		r.reflect()
	}
}

// transform sets a window of the working vector to the transform of that of x, times a diagonal.
func (r *rotator) transform(w window, x, diagonal plan.Ref) {
	r.transformAndFinish(w, x, diagonal, r.store(r.work))
}

// finishChunk returns how many floats of a stride one call finishes. Sums over so few have small rounding errors.
func (r *rotator) finishChunk() int { return 64 * r.Lanes }

// passOn hands n finished entries to last.
func (r *rotator) passOn(n int, z plan.Ref, last finish) {
	r.Chunks(n, 8*r.finishChunk(), func(at plan.Index, n int) { last(stage.Sum{Len: n, Terms: 1, Lanes: r.Lanes}, at, z.Add(at)) })
}

// transformAndFinish transforms a window in parts, and hands the pass that joins those to last.
func (r *rotator) transformAndFinish(w window, x, diagonal plan.Ref, last finish) {
	const most = 8 // vectors in that pass, as the finish needs registers too
	x, parts := x.Plus(w.at), r.work.Plus(w.at)
	if w.len <= most*r.Lanes {
		last(stage.Hadamard{Len: w.len, Size: w.len, Count: 1, Lanes: r.Lanes, Radix: most}, plan.At(w.at), x, diagonal)
		return
	}
	radix := min(most, max(2, w.len/r.Lanes/most))
	part := w.len / radix
	r.hadamard(parts, signal{Ref: x, len: part}, diagonal, stage.Hadamard{Size: part, Count: radix, Apart: true})
	r.Chunks(part, r.finishChunk(), func(at plan.Index, width int) {
		last(stage.Butterflies{Radix: radix, Live: radix, Stride: part, Width: width, Separate: true}, at.Plus(w.at), parts.Add(at))
	})
}

func (r *rotator) reflect() {
	tail := r.size - r.head
	cos, sin := math.Sqrt(float64(tail)/float64(r.size)), math.Sqrt(float64(r.head)/float64(r.size))
	r.Chunks(tail, pointwiseChunk, func(at plan.Index, n int) {
		r.Call(stage.Reflect{Len: n, Cos: cos, Sin: sin}, r.work.Add(at), r.work.Plus(r.head).Add(at))
	})
}

// invert applies the inverse of R to the working vector, and returns the result, which is padded to whole vectors.
func (r *rotator) invert() plan.Ref {
	if r.rounds == nil {
		r.Phase("Multiply by the transpose of the rotation.")
		r.Call(r.square(), r.whole(), r.work, r.transposed)
		return r.whole()
	}
	r.Share("undoRounds"+r.suffix, "applies the inverse of the rotation to w.rotating", r.undoRounds)
	return r.work
}

func (r *rotator) undoRounds() {
	for round, windows := range slices.Backward(r.rounds) {
		r.Phase("Undo round %d.", plan.At(round+1))
		if round < len(r.rounds)-1 {
			r.reflect()
		}
		for _, w := range slices.Backward(windows) {
			r.transform(w, r.work, r.ones(r.head))
			entries := vector{Ref: r.work.Plus(w.at)}
			r.multiply(w.len, entries, entries, vector{Ref: w.signs})
		}
	}
}
