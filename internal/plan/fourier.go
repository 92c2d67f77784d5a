package plan

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// fourier sets dst to random Fourier features: the cosines, or the cosines and
// sines, of ω·x for frequencies ω = √(2T) g, where g is normal and T is the kernel's.
func (b *builder) fourier(dst Ref, x input, s spec.Spec) {
	const turns = 1 / (2 * math.Pi)
	m := s.Products()
	f := Function{Kind: SinCos, Gap: m, Scale: amplitude(s) * math.Sqrt(2/float64(s.Output))}
	var phases any
	if s.Features == spec.Phase {
		f.Kind, f.Gap, phases = Cos, 0, Draw{b.label("phases"), "Units", []any{m}}
	}

	if s.Method == spec.SRHT {
		z, n := b.directions(x, m, s.Blocks)
		chi := Helper{"Roots", []any{2 * turns * turns, Draw{b.label("lengths"), "Gammas", []any{m, float64(n) / 2}}}}
		args := []Ref{dst, z, b.table("lengths", "the length of each frequency, in turns", b.Float, roundUp(m, b.Lanes))}
		b.fill("PutReals", args[2], Helper{"Times", []any{chi, b.scales(s, m)}})
		if f.Stretch, f.Shift = true, phases != nil; f.Shift {
			args = append(args, b.table("phases", "the phase of each feature, in turns", b.Float, roundUp(m, b.Lanes)))
			b.fill("PutReals", args[3], phases)
		}
		b.apply(f, m, args...)
		return
	}

	// A phase is the weight of a constant input.
	w := matrix{x: x, one: phases != nil, count: 1, scale: turns, last: turns}
	var rows any = Helper{"Stretched", []any{Draw{b.label("weights"), rowsOf(s), []any{x.len}}, b.scales(s, m), phases}}
	if w.one {
		w.last = 1
	}
	if s.Compat == spec.Sklearn {
		rows, w.scale = Draw{Law: "SklearnRows", Args: []any{x.len, m}}, turns*math.Sqrt(2*s.Gamma)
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

// scales returns m draws of √(2T).
func (b *builder) scales(s spec.Spec, m int) Helper {
	gammas := func(rate float64) Helper {
		return Helper{"Roots", []any{2 / rate, Draw{b.label("scales"), "Gammas", []any{m, s.Alpha}}}}
	}
	switch s.Kernel {
	case spec.InverseMultiquadric:
		return gammas(s.Epsilon)
	case spec.RationalQuadratic:
		return gammas(2 * s.Alpha * s.Sigma * s.Sigma)
	case spec.Matern12:
		return Helper{"Inverses", []any{s.Sigma, Draw{b.label("scales"), "Normals", []any{m}}}}
	}
	return Helper{"Repeat", []any{m, math.Sqrt(2 * s.Gamma)}}
}

// angular sets dst to the signs of random projections.
func (b *builder) angular(dst Ref, x input, s spec.Spec) {
	m := s.Products()
	f := Function{Kind: Sign, Scale: 1 / math.Sqrt(float64(m))}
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
		h := Hadamard{Size: n, Count: stacks, Apart: block > 0}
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
