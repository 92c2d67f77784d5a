package asm

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

func (m *writer) splat(x float64) value { return m.Constant(func(int) float64 { return x }) }

func (m *writer) Abs(v value) value {
	return m.commute(m.VANDPS, v, integers(m, func(int) uint64 { return 1<<(8*m.Float.Size()-1) - 1 }))
}

func (m *writer) Round(v value) value {
	const nearest = imm(8) // and raise no exception
	if m.evex {
		return m.apply(typed(m, m.VRNDSCALEPS, m.VRNDSCALEPD), nearest, source(v))
	}
	r := m.vec()
	typed(m, m.VROUNDPS, m.VROUNDPD)(nearest, source(v), r)
	return r
}

// Clamp puts v where the instructions pass a NaN on.
func (m *writer) Clamp(v value, limit float64) value {
	v = m.apply(typed(m, m.VMINPS, m.VMINPD), source(v), m.register(m.splat(limit)))
	return m.apply(typed(m, m.VMAXPS, m.VMAXPD), source(v), m.register(m.splat(-limit)))
}

func (m *writer) Ldexp(v, n value) value {
	if m.evex {
		return m.apply(typed(m, m.VSCALEFPS, m.VSCALEFPD), source(n), m.register(v))
	}
	// Adding 2^fraction leaves an integer in the low bits, and a shift makes it an
	// exponent. Two halves reach the subnormals and overflow as they should.
	fraction, bias := typed(m, 23, 52), typed(m, 127.0, 1023.0)
	power := func(n value) value {
		return m.apply(typed(m, m.VPSLLD, m.VPSLLQ), imm(fraction), m.register(m.Add(n, m.splat(math.Ldexp(1, fraction)+bias))))
	}
	half := m.Round(m.Mul(n, m.splat(0.5)))
	return m.Mul(m.Mul(v, power(half)), power(m.Sub(n, half)))
}

// positive returns the condition v > 0, for chooseTo.
func (m *writer) positive(v value) operand.Op {
	const less = imm(0x11) // and ordered
	var condition operand.Op = m.vec()
	if m.evex {
		condition = m.K()
	}
	typed(m, m.VCMPPS, m.VCMPPD)(less, source(v), m.register(m.Zero()), condition)
	return condition
}

func (m *writer) Sign(v value, size float64) value {
	return m.chooseTo(m.register(m.splat(-size)), m.positive(v), m.register(m.splat(size)))
}

func (m *writer) StorePositive(param string, p value) {
	word := m.GP64()
	for i := range 64 / m.Lanes {
		bits := word
		if i > 0 {
			bits = m.GP64()
		}
		if m.evex {
			m.KMOVW(m.positive(m.At(param, i*m.Lanes)), bits.As32())
		} else {
			typed(m, m.VMOVMSKPS, m.VMOVMSKPD)(m.positive(m.At(param, i*m.Lanes)), bits.As32())
		}
		if i > 0 {
			m.SHLQ(imm(i*m.Lanes), bits)
			m.ORQ(bits, word)
		}
	}
	m.MOVQ(word, address(p))
}
