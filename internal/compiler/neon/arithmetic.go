package neon

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) Zero() machine.Vector { return m.vector(m.apply(zero)) }

func (m *writer) Add(a, b machine.Operand) machine.Vector {
	return m.vector(m.apply(fadd, m.register(a), m.register(b)))
}

// Sub has no form that takes a lane. So it spreads a broadcast for good, which serves later differences too.
func (m *writer) Sub(a, b machine.Operand) machine.Vector {
	if id, ok := a.(machine.Vector); ok && m.values[id].block == m.block {
		m.variable(id)
	}
	return m.vector(m.apply(fsub, m.register(a), m.register(b)))
}

func (m *writer) Butterfly(a, b machine.Operand) (sum, difference machine.Vector) {
	x, y := m.register(a), m.register(b)
	return m.vector(m.apply(fadd, x, y)), m.vector(m.apply(fsub, x, y))
}

// factors returns the operands of a multiplication, and the form that takes them: by lane, if one is a broadcast.
func (m *writer) factors(whole, byLane *opcode, a, b machine.Operand) (op *opcode, x, y *register) {
	for _, pair := range [][2]machine.Operand{{a, b}, {b, a}} {
		if id, ok := pair[1].(machine.Vector); ok && m.values[id].element {
			return byLane, m.register(pair[0]), use(m, id).register
		}
	}
	return whole, m.register(a), m.register(b)
}

func (m *writer) Mul(a, b machine.Operand) machine.Vector {
	op, x, y := m.factors(fmul, fmulLane, a, b)
	return m.vector(m.apply(op, x, y))
}

func (m *writer) Div(a, b machine.Operand) machine.Vector {
	return m.vector(m.apply(fdiv, m.register(a), m.register(b)))
}

func (m *writer) AddTo(sum machine.Vector, v machine.Operand) {
	r := m.variable(sum)
	m.update(fadd, r, r, m.register(v))
}

func (m *writer) MulAddTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	op, x, y := m.factors(fmla, fmlaLane, a, b)
	m.update(op, m.variable(sum), x, y)
	return sum
}

func (m *writer) MulSubTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	op, x, y := m.factors(fmls, fmlsLane, a, b)
	m.update(op, m.variable(sum), x, y)
	return sum
}

// HornerTo adds to a copy of c, as FMLA overwrites what it adds to. The sum then moves to that register.
func (m *writer) HornerTo(sum machine.Vector, x, c machine.Operand) {
	next := m.MulAddTo(m.vector(m.fresh(c)), sum, x)
	if v := m.values[sum]; v.block == m.block {
		v.register, v.element = m.values[next].register, false
	} else { // The next turn of the loop looks for it where it was.
		m.update(copyVector, m.variable(sum), m.register(next))
	}
}

func (m *writer) splat(name string, x float64) machine.Constant {
	return machine.Constant{Name: name, Lanes: slices.Repeat([]float64{x}, m.Lanes)}
}

func (m *writer) Abs(v machine.Vector) machine.Vector { return m.vector(m.apply(fabs, m.register(v))) }

func (m *writer) Round(v machine.Vector) machine.Vector {
	return m.vector(m.apply(frintn, m.register(v)))
}

func (m *writer) Clamp(v machine.Vector, least, most float64) machine.Vector {
	below := m.apply(fmin, m.register(v), m.register(m.splat("upperLimit", most)))
	return m.AtLeast(m.vector(below), least)
}

func (m *writer) AtLeast(v machine.Vector, least float64) machine.Vector {
	return m.vector(m.apply(fmax, m.register(v), m.register(m.splat("lowerLimit", least))))
}

func (m *writer) Sqrt(v machine.Vector) machine.Vector {
	return m.vector(m.apply(fsqrt, m.register(v)))
}

// format returns the bits of a float's fraction, and the bias of its exponent.
func (m *writer) format() (fraction int, bias float64) {
	if m.Float == machine.Float64 {
		return 52, 1023
	}
	return 23, 127
}

func (m *writer) Exponent(v machine.Vector) machine.Vector {
	fraction, bias := m.format()
	biased := m.apply(scvtf, m.applyWith(shiftRight, m.Float.Size(), fraction, m.register(v)))
	return m.Sub(m.vector(biased), m.splat("bias", bias))
}

func (m *writer) AsExponent(v machine.Vector) machine.Vector {
	fraction, _ := m.format()
	return m.vector(m.applyWith(shiftLeft, m.Float.Size(), fraction, m.register(v)))
}

// Ldexp multiplies by two halves of the power, which reach the subnormals and overflow as they should.
func (m *writer) Ldexp(v, n machine.Vector) machine.Vector {
	fraction, bias := m.format()
	// Adding 2^fraction leaves an integer in the low bits, and a shift makes it an exponent.
	power := func(n machine.Vector) machine.Vector {
		return m.AsExponent(m.Add(n, m.splat("exponentBias", math.Ldexp(1, fraction)+bias)))
	}
	half := m.Round(m.Mul(n, m.splat("half", 0.5)))
	return m.Mul(m.Mul(v, power(half)), power(m.Sub(n, half)))
}

func (m *writer) Sign(v machine.Vector, size float64) machine.Vector {
	r := m.apply(fcmgt0, m.register(v))
	m.update(choose, r, m.register(m.splat("positive", size)), m.register(m.splat("negative", -size)))
	return m.vector(r)
}

// StorePositive has no instruction that collects a bit from each lane. So each lane shifts
// its own bits into an integer, and adding up the lanes puts those together.
func (m *writer) StorePositive(from, to machine.Place) {
	size := m.Float.Size()
	ownBit := m.keep(m.integers("bitOfLane", size, func(lane int) uint64 { return 1 << lane }))
	// collect returns the bits of as many floats as a lane has bits.
	collect := func(first int) (bits *register) {
		for at := first + 8*size - m.Lanes; at >= first; at -= m.Lanes {
			next := m.apply(and, m.apply(fcmgt0, m.register(from.Plus(at))), ownBit)
			if bits != nil {
				next = m.apply(or, m.applyWith(shiftLeft, size, m.Lanes, bits), next)
			}
			bits = next
		}
		return bits
	}
	bits := collect(0)
	if m.Lanes == 4 {
		bits = m.apply(addPairs, bits, collect(32))
	}
	m.store(8, m.apply(addPairs, bits, bits), m.addressOf(to))
}
