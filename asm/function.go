package asm

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) splat(name string, x float64) machine.Constant {
	return machine.Constant{Name: name, Lanes: slices.Repeat([]float64{x}, m.Lanes)}
}

// allOnes returns a lane with every bit set.
func (m *writer) allOnes() uint64 { return 1<<(8*m.Float.Size()) - 1 }

func (m *writer) Abs(v machine.Vector) machine.Vector {
	mask := m.integers("allButSign", func(int) uint64 { return m.allOnes() >> 1 })
	return m.vector(m.apply(m.VANDPS, m.constants.address(mask), m.register(v)))
}

func (m *writer) Round(v machine.Vector) machine.Vector {
	const nearest = imm(8) // and raise no exception
	if m.evex {
		return m.vector(m.apply(typed(m, m.VRNDSCALEPS, m.VRNDSCALEPD), nearest, m.register(v)))
	}
	r := m.vec()
	typed(m, m.VROUNDPS, m.VROUNDPD)(nearest, m.register(v), r)
	return m.vector(r)
}

// Clamp puts v where the instructions pass a NaN on.
func (m *writer) Clamp(v machine.Vector, least, most float64) machine.Vector {
	r := m.apply(typed(m, m.VMINPS, m.VMINPD), m.register(v), m.register(m.splat("upperLimit", most)))
	return m.AtLeast(m.vector(r), least)
}

func (m *writer) AtLeast(v machine.Vector, least float64) machine.Vector {
	return m.vector(m.apply(typed(m, m.VMAXPS, m.VMAXPD), m.register(v), m.register(m.splat("lowerLimit", least))))
}

func (m *writer) Sqrt(v machine.Vector) machine.Vector {
	return m.vector(m.apply(typed(m, m.VSQRTPS, m.VSQRTPD), m.register(v)))
}

func (m *writer) Exponent(v machine.Vector) machine.Vector {
	if m.evex {
		return m.vector(m.apply(typed(m, m.VGETEXPPS, m.VGETEXPPD), m.register(v)))
	}
	// An integer in the low bits of 2^fraction adds itself to that.
	fraction, bias := typed(m, 23, 52), typed(m, 127.0, 1023.0)
	biased := m.apply(typed(m, m.VPSRLD, m.VPSRLQ), imm(fraction), m.register(v))
	sum := m.apply(m.VORPS, m.source(m.splat("wholeNumbers", math.Ldexp(1, fraction))), biased)
	return m.Sub(m.vector(sum), m.splat("exponentBias", math.Ldexp(1, fraction)+bias))
}

func (m *writer) AsExponent(v machine.Vector) machine.Vector {
	return m.vector(m.apply(typed(m, m.VPSLLD, m.VPSLLQ), imm(typed(m, 23, 52)), m.register(v)))
}

func (m *writer) Ldexp(v, n machine.Vector) machine.Vector {
	if m.evex {
		return m.vector(m.apply(typed(m, m.VSCALEFPS, m.VSCALEFPD), m.register(n), m.register(v)))
	}
	// Adding 2^fraction leaves an integer in the low bits, and a shift makes it an
	// exponent. Two halves reach the subnormals and overflow as they should.
	fraction, bias := typed(m, 23, 52), typed(m, 127.0, 1023.0)
	power := func(n machine.Vector) machine.Vector {
		return m.AsExponent(m.Add(n, m.splat("exponentBias", math.Ldexp(1, fraction)+bias)))
	}
	half := m.Round(m.Mul(n, m.splat("half", 0.5)))
	return m.Mul(m.Mul(v, power(half)), power(m.Sub(n, half)))
}

// positive returns the condition v > 0, for chooseTo.
func (m *writer) positive(v machine.Operand) operand.Op {
	const less = imm(0x11) // and ordered
	var condition operand.Op = m.vec()
	if m.evex {
		condition = m.K()
	}
	typed(m, m.VCMPPS, m.VCMPPD)(less, m.source(v), m.register(m.Zero()), condition)
	return condition
}

func (m *writer) Sign(v machine.Vector, size float64) machine.Vector {
	negative := m.register(m.splat("negative", -size))
	return m.vector(m.chooseTo(negative, m.positive(v), m.register(m.splat("positive", size))))
}

func (m *writer) StorePositive(from, to machine.Place) {
	word := m.signs(64/m.Lanes, func(i int) machine.Operand { return from.Plus(i * m.Lanes) })
	m.MOVQ(word, m.address(to))
}

// signs returns a word with a bit for each float of some vectors, which is set if that is positive.
func (m *writer) signs(vectors int, vector func(i int) machine.Operand) reg.GPVirtual {
	word := m.GP64()
	for i := range vectors {
		part := word
		if i > 0 {
			part = m.GP64()
		}
		if m.evex {
			m.KMOVW(m.positive(vector(i)), part.As32())
		} else {
			typed(m, m.VMOVMSKPS, m.VMOVMSKPD)(m.positive(vector(i)), part.As32())
		}
		if i > 0 {
			m.SHLQ(imm(i*m.Lanes), part)
			m.ORQ(part, word)
		}
	}
	return word
}
