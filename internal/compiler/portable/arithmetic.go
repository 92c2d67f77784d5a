package portable

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) binary(a machine.Operand, operator string, b machine.Operand) *expr {
	return binary(m.operand(a), operator, m.operand(b))
}

// Zero joins the last statement if that too declares zeros.
func (m *writer) Zero() machine.Vector {
	const perLine = 8
	last := m.last()
	if last == nil || last.declares == nil || last.values != nil || len(last.declares) == perLine {
		m.add(&statement{})
	}
	return machine.Vector(m.declare(m.last(), "sum", m.float.String()))
}

func (m *writer) last() *statement {
	if len(m.block) == 0 {
		return nil
	}
	return m.block[len(m.block)-1]
}

func (m *writer) Add(a, b machine.Operand) machine.Vector { return m.letFloat(m.binary(a, "+", b)) }
func (m *writer) Sub(a, b machine.Operand) machine.Vector { return m.letFloat(m.binary(a, "-", b)) }
func (m *writer) Div(a, b machine.Operand) machine.Vector { return m.letFloat(m.binary(a, "/", b)) }

// Mul rounds by a conversion. The compiler could otherwise fuse either product of
// a sum, and choose differently for one row than for a batch.
func (m *writer) Mul(a, b machine.Operand) machine.Vector {
	if c, ok := b.(machine.Constant); ok && c.Lanes[0] == 1 {
		return m.letFloat(m.operand(a))
	}
	return m.letFloat(m.narrow(m.binary(a, "*", b)))
}

func (m *writer) Butterfly(a, b machine.Operand) (sum, difference machine.Vector) {
	s := &statement{values: []*expr{m.binary(a, "+", b), m.binary(a, "-", b)}}
	m.add(s)
	return machine.Vector(m.declare(s, "sum", m.float.String())), machine.Vector(m.declare(s, "diff", m.float.String()))
}

func (m *writer) AddTo(sum machine.Vector, v machine.Operand) { m.update(sum, "+", m.operand(v)) }

func (m *writer) MulAddTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	m.update(sum, "+", m.binary(a, "*", b))
	return sum
}

func (m *writer) MulSubTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	m.update(sum, "-", m.binary(a, "*", b))
	return sum
}

// update adds or subtracts a term. It extends the declaration of sum if that was the
// last statement, and is short.
func (m *writer) update(sum machine.Vector, operator string, term *expr) {
	const columns = 70
	v := m.values[sum]
	s := v.declaration
	if s == m.last() && s.declared() != nil && v.variable.reads == 0 && len(s.line())+len(term.String()) < columns {
		s.values[0] = binary(s.values[0], operator, term)
		return
	}
	m.assign(m.changed(sum), operator+"=", term)
}

// changed returns the variable of a value that a statement is about to assign to.
func (m *writer) changed(v machine.Vector) *expr {
	m.values[v].variable.updated = true
	return m.values[v].expr
}

func (m *writer) HornerTo(sum machine.Vector, x, c machine.Operand) {
	m.assign(m.changed(sum), "=", binary(m.binary(sum, "*", x), "+", m.operand(c)))
}

// math applies an expression for float64 to v, and to any further operands.
func (m *writer) math(format string, v machine.Vector, more ...*expr) machine.Vector {
	if m.float == machine.Float64 {
		return m.letFloat(text(format, slices.Insert(more, 0, read(m, v))...))
	}
	return m.letFloat(m.narrow(text(format, slices.Insert(more, 0, text("float64(%s)", read(m, v)))...)))
}

func (m *writer) Abs(v machine.Vector) machine.Vector   { return m.math("math.Abs(%s)", v) }
func (m *writer) Round(v machine.Vector) machine.Vector { return m.math("math.RoundToEven(%s)", v) }
func (m *writer) Sqrt(v machine.Vector) machine.Vector  { return m.math("math.Sqrt(%s)", v) }

func (m *writer) Exponent(v machine.Vector) machine.Vector {
	return m.math("float64(int(math.Float64bits(%s)>>52) - 1023)", v)
}

func (m *writer) AsExponent(v machine.Vector) machine.Vector {
	if m.float == machine.Float32 {
		return m.letFloat(text("math.Float32frombits(math.Float32bits(%s) << 23)", read(m, v)))
	}
	return m.letFloat(text("math.Float64frombits(math.Float64bits(%s) << 52)", read(m, v)))
}

func (m *writer) Ldexp(v, n machine.Vector) machine.Vector {
	return m.math("math.Ldexp(%s, int(%s))", v, read(m, n))
}

// Clamp compares, as math.Min and math.Max are calls.
func (m *writer) Clamp(v machine.Vector, least, most float64) machine.Vector {
	r := m.letFloat(read(m, v))
	m.nest(text("if %s > %s", read(m, r), m.literal(most)), func() { m.assign(m.changed(r), "=", m.literal(most)) })
	return m.raise(r, least)
}

func (m *writer) AtLeast(v machine.Vector, least float64) machine.Vector {
	return m.raise(m.letFloat(read(m, v)), least)
}

// raise changes r to a lower limit if it is below that, and returns r.
func (m *writer) raise(r machine.Vector, least float64) machine.Vector {
	m.nest(text("if %s < %s", read(m, r), m.literal(least)), func() { m.assign(m.changed(r), "=", m.literal(least)) })
	return r
}

func (m *writer) Sign(v machine.Vector, size float64) machine.Vector {
	sign := m.letFloat(m.narrow(m.literal(-size)))
	m.nest(text("if %s > 0", read(m, v)), func() { m.assign(m.changed(sign), "=", m.literal(size)) })
	return sign
}

func (m *writer) LoadAsFloats(from machine.Place) machine.Vector {
	return m.letFloat(m.narrow(text("int32(%s)", m.element(from))))
}

func (m *writer) LoadSignedBytes(from machine.Place) machine.Vector {
	return m.letFloat(m.narrow(text("int8(%s)", m.element(from))))
}

func (m *writer) StoreLowBytes(v machine.Vector, to machine.Place) {
	m.assign(m.element(to), "=", text(fmt.Sprintf("uint8(math.Float%dbits(%%s))", 8*m.float.Size()), read(m, v)))
}

func (m *writer) StorePositive(from, to machine.Place) {
	declaration := &statement{}
	m.add(declaration)
	word := m.declare(declaration, "word", "uint64")
	from.Loop = &machine.Loop{Count: 64, Strides: make([]int, len(m.params)), Outer: from.Loop}
	from.Loop.Strides[from.Param] = 1
	m.Loop(from.Loop, func() {
		m.nest(text("if %s > 0", m.element(from)), func() {
			m.assign(read(m, word), "|=", text("1 << "+counter(from.Loop)))
		})
	})
	m.assign(m.element(to), "=", read(m, word))
}
