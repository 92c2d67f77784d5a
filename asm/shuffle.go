package asm

import (
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (m *writer) Swap(v value, h int) value {
	const neighbours, halves = imm(0b10_11_00_01), imm(0b01_00_11_10)
	r := m.register(v)
	switch distance := h * m.Float.Size(); {
	case distance == 4:
		return m.apply(m.VPERMILPS, neighbours, r)
	case distance == 8:
		return m.apply(m.VPERMILPS, halves, r)
	case !m.evex:
		return m.join(r, r, 1, 0)
	case distance == 16:
		return m.apply(m.VSHUFF32X4, neighbours, r, r)
	}
	return m.apply(m.VSHUFF32X4, halves, r, r)
}

func (m *writer) First(n int, v value) value {
	if n == m.Lanes {
		return m.register(v)
	}
	return m.commute(m.VANDPS, v, integers(m, func(lane int) uint64 { return uint64(min(1, max(0, n-lane))) * (1<<(8*m.Float.Size()) - 1) }))
}

// join is AVX2's shuffle of 16-byte halves: 0 and 1 are a's, 2 and 3 are b's.
func (m *writer) join(a, b vec, low, high int) vec {
	v := m.vec()
	m.VPERM2F128(imm(high<<4|low), b, a, v)
	return v
}

// Duplicate from memory mostly costs no more than the load.
func (m *writer) Duplicate(v value, parity int) value {
	switch {
	case parity == 0:
		return m.apply(typed(m, m.VMOVSLDUP, m.VMOVDDUP), source(v))
	case m.single():
		return m.apply(m.VMOVSHDUP, source(v))
	}
	return m.apply(m.VPERMILPD, imm(1<<m.Lanes-1), source(v))
}

func (m *writer) Zip(run int, a, b value) (low, high value) {
	x, y := m.register(a), m.register(b)
	if m.evex {
		half := func(h int) value {
			return m.permute([]vec{x, y}, m.register(m.Keep(integers(m, func(lane int) int {
				i := (h*m.Lanes + lane) / run
				return i%2*m.Lanes + i/2*run + lane%run
			}))))
		}
		return half(0), half(1)
	}
	switch run * m.Float.Size() {
	case 4:
		x, y = m.apply(m.VUNPCKLPS, y, x), m.apply(m.VUNPCKHPS, y, x)
	case 8:
		x, y = m.apply(m.VUNPCKLPD, y, x), m.apply(m.VUNPCKHPD, y, x)
	}
	return m.join(x, y, 0, 2), m.join(x, y, 1, 3)
}

// Shuffle takes in one source after another.
func (m *writer) Shuffle(sources []value, pick func(lane int) int) value {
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
			v = m.permuteTo(m.register(integers(m, func(lane int) int {
				if lanes>>lane&1 == 0 {
					return lane
				}
				return m.Lanes + order[lane]
			})), v, source(from))
		default:
			typed(m, m.VBLENDPS, m.VBLENDPD)(imm(lanes), m.reorder(from, order, false), v, v)
		}
	}
	return v
}

// reorder returns v[order[i]] in each lane i. keep holds the order in a register.
func (m *writer) reorder(v value, order []int, keep bool) vec {
	if !m.evex && !m.single() {
		return m.apply(m.VPERMPD, imm(order[0]|order[1]<<2|order[2]<<4|order[3]<<6), source(v))
	}
	var index value = integers(m, func(lane int) int { return order[lane] })
	if keep {
		index = m.Keep(index)
	}
	return m.apply(typed(m, m.VPERMPS, m.VPERMPD), source(v), m.register(index))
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

func (m *writer) Pick(table []value, index value) value {
	return m.permute(m.registers(table), m.register(index))
}

func (m *writer) ShiftLanes(index value, by int) value {
	return m.apply(typed(m, m.VPSRLD, m.VPSRLQ), imm(by), m.register(index))
}

func (m *writer) ShiftLanesBy(index, by value) value {
	return m.apply(typed(m, m.VPSRLVD, m.VPSRLVQ), source(by), m.register(index))
}

func (m *writer) Lookup(indices value) func(table []value) value {
	index := m.apply(typed(m, m.VPMOVZXWD, m.VPMOVZXWQ), address(indices))
	conditions := map[int]reg.Register{} // shared by all tables
	var look func(table []vec) vec
	look = func(table []vec) vec {
		half := len(table) / 2
		if half == 0 || half == 1 && m.evex {
			return m.permute(table, index)
		}
		if conditions[half] == nil {
			conditions[half] = m.hasBit(index, half*m.Lanes)
		}
		return m.chooseTo(look(table[:half]), conditions[half], look(table[half:]))
	}
	return func(table []value) value { return look(m.registers(table)) }
}

// hasBit returns the condition v&bit != 0, for chooseTo.
func (m *writer) hasBit(v vec, bit int) reg.Register {
	if !m.evex {
		return m.apply(typed(m, m.VPSLLD, m.VPSLLQ), imm(8*m.Float.Size()-bits.Len(uint(bit))), v)
	}
	k := m.K()
	typed(m, m.VPTESTMD, m.VPTESTMQ)(source(m.Keep(integers(m, func(int) int { return bit }))), v, k)
	return k
}

// chooseTo overwrites the lanes of v that meet a condition with those of other,
// and returns v.
func (m *writer) chooseTo(v vec, condition operand.Op, other vec) vec {
	if m.evex {
		typed(m, m.VBLENDMPS, m.VBLENDMPD)(other, v, condition, v)
	} else {
		typed(m, m.VBLENDVPS, m.VBLENDVPD)(condition, other, v, v)
	}
	return v
}
