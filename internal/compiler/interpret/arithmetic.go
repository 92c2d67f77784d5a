package interpret

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *Machine) unary(v machine.Operand, f func(x float64) float64) machine.Vector {
	x := m.operand(v)
	return m.vector(func(i int) float64 { return f(x.float(i)) })
}

func (m *Machine) binary(a, b machine.Operand, f func(x, y float64) float64) machine.Vector {
	x, y := m.operand(a), m.operand(b)
	return m.vector(func(i int) float64 { return f(x.float(i), y.float(i)) })
}

// Zero implements [machine.Arithmetic].
func (m *Machine) Zero() machine.Vector { return m.vector(func(int) float64 { return 0 }) }

// Add implements [machine.Arithmetic].
func (m *Machine) Add(a, b machine.Operand) machine.Vector {
	return m.binary(a, b, func(x, y float64) float64 { return x + y })
}

// Sub implements [machine.Arithmetic].
func (m *Machine) Sub(a, b machine.Operand) machine.Vector {
	return m.binary(a, b, func(x, y float64) float64 { return x - y })
}

// Mul implements [machine.Arithmetic].
func (m *Machine) Mul(a, b machine.Operand) machine.Vector {
	return m.binary(a, b, func(x, y float64) float64 { return x * y })
}

// Div implements [machine.Arithmetic].
func (m *Machine) Div(a, b machine.Operand) machine.Vector {
	return m.binary(a, b, func(x, y float64) float64 { return x / y })
}

// Butterfly implements [machine.Arithmetic].
func (m *Machine) Butterfly(a, b machine.Operand) (sum, difference machine.Vector) {
	return m.Add(a, b), m.Sub(a, b)
}

// AddTo implements [machine.Arithmetic].
func (m *Machine) AddTo(sum machine.Vector, v machine.Operand) {
	x := m.operand(v)
	m.update(sum, func(i int, old float64) float64 { return old + x.float(i) })
}

// MulAddTo implements [machine.Arithmetic].
func (m *Machine) MulAddTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	x, y := m.operand(a), m.operand(b)
	return m.update(sum, func(i int, old float64) float64 { return math.FMA(x.float(i), y.float(i), old) })
}

// MulSubTo implements [machine.Arithmetic].
func (m *Machine) MulSubTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	x, y := m.operand(a), m.operand(b)
	return m.update(sum, func(i int, old float64) float64 { return math.FMA(-x.float(i), y.float(i), old) })
}

// HornerTo implements [machine.Arithmetic].
func (m *Machine) HornerTo(sum machine.Vector, x, c machine.Operand) {
	factor, term := m.operand(x), m.operand(c)
	m.update(sum, func(i int, old float64) float64 { return math.FMA(old, factor.float(i), term.float(i)) })
}

// Abs implements [machine.Functions].
func (m *Machine) Abs(v machine.Vector) machine.Vector { return m.unary(v, math.Abs) }

// Round implements [machine.Functions].
func (m *Machine) Round(v machine.Vector) machine.Vector { return m.unary(v, math.RoundToEven) }

// Clamp implements [machine.Functions].
func (m *Machine) Clamp(v machine.Vector, least, most float64) machine.Vector {
	return m.unary(v, func(x float64) float64 { return max(min(x, most), least) })
}

// AtLeast implements [machine.Functions].
func (m *Machine) AtLeast(v machine.Vector, least float64) machine.Vector {
	return m.unary(v, func(x float64) float64 { return max(x, least) })
}

// Sqrt implements [machine.Functions].
func (m *Machine) Sqrt(v machine.Vector) machine.Vector { return m.unary(v, math.Sqrt) }

// Exponent implements [machine.Functions].
func (m *Machine) Exponent(v machine.Vector) machine.Vector { return m.unary(v, math.Logb) }

// AsExponent implements [machine.Functions].
func (m *Machine) AsExponent(v machine.Vector) machine.Vector {
	return m.unary(v, func(x float64) float64 {
		if m.target.Float == machine.Float32 {
			return float64(math.Float32frombits(math.Float32bits(float32(x)) << 23))
		}
		return math.Float64frombits(math.Float64bits(x) << 52)
	})
}

// Ldexp implements [machine.Functions].
func (m *Machine) Ldexp(v, n machine.Vector) machine.Vector {
	return m.binary(v, n, func(x, n float64) float64 { return math.Ldexp(x, int(n)) })
}

// Sign implements [machine.Functions].
func (m *Machine) Sign(v machine.Vector, size float64) machine.Vector {
	return m.unary(v, func(x float64) float64 {
		if x > 0 {
			return size
		}
		return -size
	})
}

// StorePositive implements [machine.Functions].
func (m *Machine) StorePositive(from, to machine.Place) {
	a, at := m.locate(from, m.target.Float)
	m.store(1, to, machine.Uint64, func(int) (word uint64) {
		for i := range 64 {
			if math.Float64frombits(a.load(at()+i)) > 0 {
				word |= 1 << i
			}
		}
		return word
	})
}
