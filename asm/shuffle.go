package asm

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) Swap(v machine.Operand, h int) machine.Vector {
	const neighbours, halves = imm(0b10_11_00_01), imm(0b01_00_11_10)
	r := m.register(v)
	switch distance := h * m.Float.Size(); {
	case distance == 4:
		r = m.apply(m.VPERMILPS, neighbours, r)
	case distance == 8:
		r = m.apply(m.VPERMILPS, halves, r)
	case !m.evex:
		r = m.join(r, r, 1, 0)
	case distance == 16:
		r = m.apply(m.VSHUFF32X4, neighbours, r, r)
	default:
		r = m.apply(m.VSHUFF32X4, halves, r, r)
	}
	return m.vector(r)
}

func (m *writer) First(n int, v machine.Operand) machine.Vector {
	mask := m.integers(fmt.Sprint("first", n), func(lane int) uint64 {
		if lane < n {
			return m.allOnes()
		}
		return 0
	})
	return m.vector(m.apply(m.VANDPS, m.constants.address(mask), m.register(v)))
}

// join is AVX2's shuffle of 16-byte halves: 0 and 1 are a's, 2 and 3 are b's.
func (m *writer) join(a, b vec, low, high int) vec {
	v := m.vec()
	m.VPERM2F128(imm(high<<4|low), b, a, v)
	return v
}

// Duplicate from memory mostly costs no more than the load.
func (m *writer) Duplicate(v machine.Operand, parity int) machine.Vector {
	switch {
	case parity == 0:
		return m.vector(m.apply(typed(m, m.VMOVSLDUP, m.VMOVDDUP), m.source(v)))
	case m.single():
		return m.vector(m.apply(m.VMOVSHDUP, m.source(v)))
	}
	return m.vector(m.apply(m.VPERMILPD, imm(1<<m.Lanes-1), m.source(v)))
}

func (m *writer) Zip(run int, a, b machine.Operand) (low, high machine.Vector) {
	x, y := m.register(a), m.register(b)
	if m.evex {
		half := func(name string, start int) machine.Vector {
			order := m.integers(fmt.Sprint(name, run), func(lane int) uint64 {
				i := (start + lane) / run
				return uint64(i%2*m.Lanes + i/2*run + lane%run)
			})
			return m.vector(m.permute([]vec{x, y}, vecOf(m, m.keep(order))))
		}
		return half("zipLow", 0), half("zipHigh", m.Lanes)
	}
	// Runs of 16 bytes need only the joins.
	if bytes := run * m.Float.Size(); bytes == 4 {
		x, y = m.apply(m.VUNPCKLPS, y, x), m.apply(m.VUNPCKHPS, y, x)
	} else if bytes == 8 {
		x, y = m.apply(m.VUNPCKLPD, y, x), m.apply(m.VUNPCKHPD, y, x)
	}
	return m.vector(m.join(x, y, 0, 2)), m.vector(m.join(x, y, 1, 3))
}

func (m *writer) Unpack(a, b machine.Operand) (low, high machine.Vector) {
	x, y := m.register(a), m.register(b)
	return m.vector(m.apply(typed(m, m.VUNPCKLPS, m.VUNPCKLPD), y, x)), m.vector(m.apply(typed(m, m.VUNPCKHPS, m.VUNPCKHPD), y, x))
}

// Shuffle takes in one source after another.
func (m *writer) Shuffle(sources []machine.Operand, pick func(lane int) int) machine.Vector {
	var v vec
	for s, from := range sources {
		lanes, order := 0, make([]int, m.Lanes)
		for lane := range order {
			if i := pick(lane); i >= 0 && i/m.Lanes == s {
				lanes, order[lane] = lanes|1<<lane, i%m.Lanes
			}
		}
		switch {
		case lanes == 0:
		case v == nil:
			v = m.reorder(from, order, len(sources) == 1)
		case m.evex:
			merge := m.integers("merge", func(lane int) uint64 {
				if lanes>>lane&1 == 0 {
					return uint64(lane)
				}
				return uint64(m.Lanes + order[lane])
			})
			v = m.permuteTo(m.loaded(m.constants.address(merge)), v, m.source(from))
		default:
			typed(m, m.VBLENDPS, m.VBLENDPD)(imm(lanes), m.reorder(from, order, false), v, v)
		}
	}
	return m.vector(v)
}

// reorder returns v[order[i]] in each lane i. keep holds the order in a register.
func (m *writer) reorder(v machine.Operand, order []int, keep bool) vec {
	if !m.evex && !m.single() {
		return m.apply(m.VPERMPD, imm(order[0]|order[1]<<2|order[2]<<4|order[3]<<6), m.source(v))
	}
	permute := typed(m, m.VPERMPS, m.VPERMPD)
	index := m.integers(orderName(order), func(lane int) uint64 { return uint64(order[lane]) })
	if keep {
		return m.apply(permute, m.source(v), vecOf(m, m.keep(index)))
	}
	return m.apply(permute, m.source(v), m.loaded(m.constants.address(index)))
}

// orderName names the constant of a permutation.
func orderName(order []int) string {
	for lane, from := range order {
		if from != max(0, order[0]-lane) {
			return "order"
		}
	}
	return fmt.Sprint("reverse", order[0]+1)
}

// permute returns table[index] in each lane, modulo the table's length. The
// table is one vector or, with evex, two.
func (m *writer) permute(table []vec, index vec) vec {
	if len(table) == 1 {
		return m.apply(typed(m, m.VPERMPS, m.VPERMPD), table[0], index)
	}
	return m.permuteTo(m.apply(m.VMOVAPS, index), table[0], table[1])
}

// permuteTo is permute for two vectors, and overwrites index with the result.
func (m *writer) permuteTo(index, low vec, high operand.Op) vec {
	typed(m, m.VPERMI2PS, m.VPERMI2PD)(high, low, index)
	return index
}
