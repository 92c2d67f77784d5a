package asm

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (m *writer) Constant(lane func(i int) float64) value {
	return m.datum("floats", m.Lanes, func(i int) operand.Constant {
		return typed[operand.Constant](m, operand.F32(lane(i)), operand.F64(lane(i)))
	})
}

// integers is like Constant, for integers of the floats' width.
func integers[I int | uint64](m *writer, lane func(i int) I) place {
	return m.datum("lanes", m.Lanes, func(i int) operand.Constant {
		return typed[operand.Constant](m, operand.U32(lane(i)), operand.U64(lane(i)))
	})
}

// datum returns a vector of n constants in read-only memory.
func (m *writer) datum(kind string, n int, element func(i int) operand.Constant) place {
	elements := make([]operand.Constant, n)
	for i := range elements {
		elements[i] = element(i)
	}
	content := fmt.Sprintf("%T%v", elements[0], elements)
	if _, ok := m.data[content]; !ok {
		m.data[content] = m.StaticGlobal(fmt.Sprintf("%s_%s_%d", m.Name, kind, len(m.data)))
		m.DataAttributes(attr.RODATA | attr.NOPTR)
		for _, c := range elements {
			m.AppendDatum(c)
		}
	}
	return place{m.data[content], m.bytes / n}
}

func (m *writer) Keep(p value) value { return hoist(m, p, func() vec { return m.register(p) }) }

// mask returns a mask register with the given bits. Only one that a loop needs
// is held throughout the function, because there are just seven.
func (m *writer) mask(bits int) reg.Register {
	load := func() reg.Register {
		r, k := m.GP32(), m.K()
		m.MOVL(operand.U32(bits), r)
		m.KMOVW(r, k)
		return k
	}
	if m.depth > 0 || m.hoisted[bits] != nil {
		return hoist(m, bits, load)
	}
	return load()
}
