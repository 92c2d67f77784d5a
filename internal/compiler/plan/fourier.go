package plan

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// fourier sets dst to random features of ω·x, for frequencies ω = √(2T) g, where g
// is normal and T is the kernel's: cosines, cosines and sines, or exp(ω·x − 2T‖x‖²).
func (b *builder) fourier(dst Ref, x input, s spec.Spec) {
	m := s.Products()
	f := stage.Function{Kind: stage.SinCos, Gap: m, Scale: amplitude(s) * math.Sqrt(2/float64(s.Output))}
	unit := 1 / (2 * math.Pi) // of the function's argument
	var shifts any            // what is added to it: a phase, or a multiple of ‖x‖²
	switch s.Features {
	case spec.Phase:
		f.Kind, f.Gap, shifts = stage.Cos, 0, Draw{b.label("phases"), "Units", []any{m}}
	case spec.Positive:
		f, unit = stage.Function{Kind: stage.Exp, Scale: amplitude(s) / math.Sqrt(float64(m))}, math.Log2E
		shifts = Helper{"Squares", []any{-unit / typicalScale(s) / typicalScale(s), b.scales(s, m)}}
		x = b.shortened(x, s)
	}
	if s.Method == spec.SRHT {
		b.structuredFourier(dst, x, s, f, unit, shifts)
	} else {
		b.denseFourier(dst, x, s, f, unit, shifts)
	}

	if weighted(s) {
		gains := vector{Ref: b.table("gains", "the root of each frequency's weight", b.Float, m)}
		if s.ChosenDraws() != nil {
			b.fill("PutReals", gains.Ref, Helper{"Roots", []any{1, Helper{"LastColumn", []any{Chosen{}, x.len + 2}}}})
		} else { // The weight is (1 + η/rate)^−α exp(ηT).
			offset := -s.Alpha / 2 * draw.Log(1+s.Eta/rate(s))
			b.fill("PutReals", gains.Ref, Helper{"Exps", []any{offset, Helper{"Squares", []any{s.Eta / 4, b.scales(s, m)}}}})
		}
		b.loop(s.Output/m, func(half Index) {
			z := vector{Ref: dst.add(half.times(m))}
			b.multiply(m, z, z, gains)
		})
	}
}

// shortened returns a copy of x, after which lie (typicalScale ‖x‖)² and 1. An x that
// is too long for that is cut to a length at which its features are still all 0.
// There is no such length for an alpha below 1/2, whose scales come too near 0.
func (b *builder) shortened(x input, s spec.Spec) input {
	by := b.weightFactors()
	extended := b.scratch("extended", "the input, a multiple of ‖x‖², and 1", x.len+2)
	b.add(Helper{"Shorten", []any{by, extended.plus(x.len), b.measure(x), typicalScale(s), s.Alpha == 0 || s.Alpha >= 0.5}})
	b.scale(x.len, extended, x.Ref, by)
	x.Ref = extended
	return x
}

// weighted reports whether the frequencies have weights of their own.
func weighted(s spec.Spec) bool { return s.Scales == spec.Importance || s.ChosenDraws() != nil }

func (b *builder) structuredFourier(dst Ref, x input, s spec.Spec, f stage.Function, unit float64, shifts any) {
	m, size := s.Products(), roundUp(s.Products(), b.Lanes)
	z, n := b.directions(x, m, s.Blocks)
	chi := Helper{"Roots", []any{2 * unit * unit, Draw{b.label("lengths"), "Gammas", []any{m, float64(n) / 2}}}}
	args := []Ref{dst, z, b.table("lengths", "the length of each frequency", b.Float, size)}
	b.fill("PutReals", args[2], Helper{"Times", []any{chi, b.scales(s, m)}})
	if f.Stretch, f.Shift = true, shifts != nil; f.Shift {
		args = append(args, b.table("shifts", "what is added to each projection", b.Float, size))
		b.fill("PutReals", args[3], shifts)
	}
	if f.Kind == stage.Exp {
		scaled := b.scratch("shifts", "the shifts times ‖x‖²", size)
		b.scale(size, scaled, args[3], x.plus(x.len))
		args[3] = scaled
	}
	b.apply(f, m, args...)
}

// denseFourier makes a shift the weight of one more input: 1, or ‖x‖².
func (b *builder) denseFourier(dst Ref, x input, s spec.Spec, f stage.Function, unit float64, shifts any) {
	m := s.Products()
	w := matrix{x: x, one: f.Kind == stage.Cos, count: 1, scale: unit, last: unit}
	var rows any = Helper{"Stretched", []any{Draw{b.label("weights"), rowsOf(s), []any{x.len}}, b.scales(s, m), shifts}}
	if shifts != nil {
		w.last = 1
	}
	if f.Kind == stage.Exp {
		w.x.len++
	}
	if s.Compat == spec.Sklearn {
		rows, w.scale = Draw{Law: "SklearnRows", Args: []any{x.len, m}}, unit*math.Sqrt(2*s.Gamma)
	}
	if s.ChosenDraws() != nil { // Their phases are in radians.
		rows, w.last = Helper{"ChosenRows", []any{Chosen{}, x.len + 2, w.live()}}, unit
	}
	p := &products{builder: b, dst: vector{Ref: dst, len: m}, then: f}
	p.addMatrix(w, func(Index) any { return rows })
	p.build()
}

// amplitude returns √k(x, x).
func amplitude(s spec.Spec) float64 {
	if s.Kernel == spec.InverseMultiquadric {
		return draw.Exp(-s.Alpha / 2 * draw.Log(s.Epsilon))
	}
	return 1
}

// rate returns that of the gamma law of T.
func rate(s spec.Spec) float64 {
	if s.Kernel == spec.InverseMultiquadric {
		return s.Epsilon
	}
	return float64(2 * s.Alpha * s.Sigma * s.Sigma)
}

// typicalScale returns about the middle of the law of √(2T).
func typicalScale(s spec.Spec) float64 {
	switch s.Kernel {
	case spec.Gaussian:
		return math.Sqrt(2 * s.Gamma)
	case spec.Matern12:
		return 1 / s.Sigma
	}
	return math.Sqrt(2*s.Alpha) / math.Sqrt(rate(s))
}

// scales returns m values of √(2T).
func (b *builder) scales(s spec.Spec, m int) Helper {
	gammas := func(shape float64) any {
		switch s.Scales {
		case spec.QMC:
			return Draw{b.label("scales"), "ShiftedGammas", []any{m, shape}}
		case spec.Quadrature:
			return Helper{"GammaQuantiles", []any{m, shape, 0.5}}
		}
		return Draw{b.label("scales"), "Gammas", []any{m, shape}}
	}
	switch {
	case s.Kernel == spec.Gaussian:
		return Helper{"Repeat", []any{m, math.Sqrt(2 * s.Gamma)}}
	case s.Kernel != spec.Matern12:
		return Helper{"Roots", []any{2 / (rate(s) + s.Eta), gammas(s.Alpha)}}
	case s.Scales == spec.Random:
		return Helper{"Inverses", []any{s.Sigma, Draw{b.label("scales"), "Normals", []any{m}}}}
	}
	return Helper{"Inverses", []any{s.Sigma, Helper{"Roots", []any{2, gammas(0.5)}}}} // Z²/2 has shape 1/2.
}

// angular sets dst to the signs of random projections.
func (b *builder) angular(dst Ref, x input, s spec.Spec) {
	m := s.Products()
	f := stage.Function{Kind: stage.Sign, Scale: 1 / math.Sqrt(float64(m))}
	if s.Method == spec.SRHT {
		z, _ := b.directions(x, m, s.Blocks)
		b.apply(f, m, dst, z)
	} else {
		p := &products{builder: b, dst: vector{Ref: dst, len: m}, then: f}
		p.addMatrix(matrix{x: x, count: 1, scale: 1, last: 1}, func(Index) any { return Draw{b.label("weights"), rowsOf(s), []any{x.len}} })
		p.build()
	}
	b.pack()
}

// shortestStack is the least length of a transform that stands in for a random
// rotation. A shorter one has too few directions, and so too much bias.
const shortestStack = 64

// directions returns the projections of x on m unit vectors or more: the rows of
// independent orthogonal matrices HD…HD, each of n rows.
func (b *builder) directions(x input, m, blocks int) (z Ref, n int) {
	n = max(shortestStack, powerOfTwo(x.len))
	stacks := ceilDiv(m, n)
	z = b.scratch("projections", "the input along each direction", stacks*n)
	in, scale := signal{Ref: x.Ref, len: x.len}, 1/math.Sqrt(float64(n))
	for block := range blocks { // Block by block, so that no transform waits for the one before.
		h := stage.Hadamard{Size: n, Count: stacks, Apart: block > 0}
		width := roundUp(in.len, b.Lanes)
		signs := b.signTable(stacks * width)
		b.loop(stacks, func(stack Index) {
			label := b.label(fmt.Sprintf("stack/%%d/block/%d/signs", block), stack)
			b.fill("PutReals", signs.add(stack.times(width)), Helper{"Scaled", []any{Draw{label, "Signs", []any{in.len}}, scale, 0, 0}})
		})
		b.hadamard(z, in, signs, h)
		in = signal{Ref: z, len: n}
	}
	return z, n
}
