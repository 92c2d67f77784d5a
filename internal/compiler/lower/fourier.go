package lower

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Fourier sets dst to random features of ω·x, for frequencies ω = √(2T) g, where g
// is normal and T is the kernel's: cosines, cosines and sines, or exp(ω·x − 2T‖x‖²).
func (b node) Fourier(s sketch.Fourier) sinks {
	m := s.Products()
	f := fourier{node: b, s: s, x: b.xs[0], law: sketch.VisitRadial(s.Radial, scaleLaws{b.builder, s}), unit: 1 / (2 * math.Pi)}
	scale := f.law.amplitude * math.Sqrt(2/float64(s.Output))
	switch s.Features {
	case sketch.Pair:
		f.function, f.shifts = stage.Function{Kind: stage.SinCos, Gap: m, Scale: scale}, helper.None
	case sketch.Phase:
		f.function, f.shifts = stage.Function{Kind: stage.Cos, Scale: scale}, b.stream("phases").Units(m)
	case sketch.Positive:
		lo, hi := s.Kept()
		f.function, f.unit = stage.Function{Kind: stage.Exp, Scale: f.law.amplitude * math.Sqrt(hi-lo) / math.Sqrt(float64(m))}, math.Log2E
		f.shifts = helper.Squares(-f.unit/f.law.typical/f.law.typical, f.law.draw())
		f.x = f.shortened()
	default:
		panic(fmt.Sprintf("lower: unknown features %q", s.Features))
	}
	more := sketch.VisitDirections(s.Directions, f)
	if s.Weighted() {
		f.weigh()
	}
	return more
}

// fourier lowers a [sketch.Fourier] for each kind of directions.
type fourier struct {
	node
	s        sketch.Fourier
	x        input
	law      scaleLaw
	function stage.Function
	unit     float64       // of the function's argument: turns for a wave, doublings for exp
	shifts   helper.Floats // what is added to that argument: nothing, a phase, or a multiple of ‖x‖²
}

// shortened returns a copy of x, after which lie (typical scale × ‖x‖)² and 1. An x that
// is too long for that is cut to a length at which its features are still all 0.
// There is no such length for a shape below 1/2, whose scales come too near 0.
func (f fourier) shortened() input {
	f.Phase("Measure the input, and cut one that is so long that all its features are 0.")
	x, by := f.x, f.weightFactors()
	extended := f.scratch("extended", "the input, a multiple of ‖x‖², and 1", x.len+2)
	f.Do(helper.Shorten(by, extended.Plus(x.len), f.measure(x), f.law.typical, f.law.shape == 0 || f.law.shape >= 0.5))
	f.scale(x.len, extended, x.Ref, by)
	x.Ref = extended
	return x
}

// Stacks gives each direction the length that a normal vector would have, or 1, times its scale.
func (f fourier) Stacks(d sketch.Stacks) sinks {
	m, size := f.s.Products(), roundUp(f.s.Products(), f.Lanes)
	z, n := f.directions(f.x, m, d.Blocks)
	lengths := f.Table(f.Float, "lengths", "the length of each frequency", size)
	chi := helper.Roots(2*f.unit*f.unit, f.stream("lengths").Gammas(m, float64(n)/2))
	if d.Unit {
		chi = helper.Repeat(m, f.unit)
	}
	f.Fill(helper.PutReals(lengths, helper.Times(chi, f.law.draw())))

	f.Phase("Stretch each projection by the length of its frequency, and make features of it.")
	args := []plan.Ref{f.dst.Ref, z, lengths}
	f.function.Stretch, f.function.Shift = true, f.s.Features != sketch.Pair
	if f.function.Shift {
		shifts := f.Table(f.Float, "shifts", "what is added to each projection", size)
		f.Fill(helper.PutReals(shifts, f.shifts))
		if f.s.Features == sketch.Positive {
			scaled := f.scratch("shifts", "the shifts times ‖x‖²", size)
			f.scale(size, scaled, shifts, f.x.Plus(f.x.len))
			shifts = scaled
		}
		args = append(args, shifts)
	}
	f.apply(f.function, m, args...)
	return nil
}

// Matrix makes a shift the weight of one more input: 1, or ‖x‖².
func (f fourier) Matrix(d sketch.Matrix) sinks {
	m, positive := f.s.Products(), f.s.Features == sketch.Positive
	w := matrix{x: f.x, one: f.s.Features == sketch.Phase, count: 1, scale: f.unit, last: f.unit}
	if positive {
		w.x.len++
	}
	if f.s.Features != sketch.Pair {
		w.last = 1
	}
	var rows helper.Rows
	switch {
	case f.s.Scales == sketch.FromFile: // Their phases are in radians.
		rows, w.last = helper.ChosenRows(helper.Chosen, f.x.len+2, w.live()), f.unit
	case f.s.Sklearn:
		rows, w.scale = helper.SklearnRows(f.x.len, m), f.unit*f.law.typical
	case d.Unit:
		rows = helper.Stretched(helper.AtUnitLength(drawRows(f.stream("weights"), d.Law, false, f.x.len)), f.law.draw(), f.shifts)
	default:
		rows = helper.Stretched(drawRows(f.stream("weights"), d.Law, false, f.x.len), f.law.draw(), f.shifts)
	}
	p := &products{
		builder: f.builder, dst: vector{Ref: f.dst.Ref, len: m}, then: f.function,
		wholeRow: f.isRoot && !positive && !f.s.Weighted(),
	}
	p.addMatrix(w, func(plan.Index) helper.Rows { return rows })
	p.build()
	return nil
}

// weigh multiplies each feature by the root of its frequency's weight.
func (f fourier) weigh() {
	m := f.s.Products()
	gains := vector{Ref: f.Table(f.Float, "gains", "the root of each frequency's weight", m)}
	switch f.s.Scales {
	case sketch.FromFile:
		f.Fill(helper.PutReals(gains.Ref, helper.Roots(1, helper.LastColumn(helper.Chosen, f.x.len+2))))
	case sketch.Exponential:
		f.Fill(helper.PutReals(gains.Ref, helper.Roots(1, helper.ExponentialWeights(m, f.law.base))))
	default: // The weight is (1 + η/rate)^−α exp(ηT).
		offset := -f.law.shape / 2 * draw.Log(1+f.s.Eta/f.law.rate)
		f.Fill(helper.PutReals(gains.Ref, helper.Exps(offset, helper.Squares(f.s.Eta/4, f.law.draw()))))
	}
	f.Phase("Weigh each frequency.")
	f.Loop(f.s.Output/m, func(half plan.Index) {
		z := vector{Ref: f.dst.Add(half.Times(m))}
		f.multiply(m, z, z, gains)
	})
}
