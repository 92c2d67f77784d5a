package asm

import (
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type imm = operand.U8

// swap exchanges each lane i with lane i^h.
func (e *emitter) swap(v vec, h int) vec {
	const neighbours, halves = imm(0b10_11_00_01), imm(0b01_00_11_10)
	switch distance := h * e.Float.Size(); {
	case distance == 4:
		return e.apply(e.VPERMILPS, neighbours, v)
	case distance == 8:
		return e.apply(e.VPERMILPS, halves, v)
	case !e.evex:
		return e.join(v, v, 1, 0)
	case distance == 16:
		return e.apply(e.VSHUFF32X4, neighbours, v, v)
	}
	return e.apply(e.VSHUFF32X4, halves, v, v)
}

// join is AVX2's shuffle of 16-byte halves: 0 and 1 are a's, 2 and 3 are b's.
func (e *emitter) join(a, b vec, low, high int) vec {
	v := e.vec()
	e.VPERM2F128(imm(high<<4|low), b, a, v)
	return v
}

// duplicate copies the even (parity 0) or the odd lanes over their neighbours.
// From memory, it mostly costs no more than the load.
func (e *emitter) duplicate(s source, parity int) vec {
	switch {
	case parity == 0:
		return e.apply(typed(e, e.VMOVSLDUP, e.VMOVDDUP), s)
	case e.single():
		return e.apply(e.VMOVSHDUP, s)
	}
	return e.apply(e.VPERMILPD, imm(1<<e.Lanes-1), s)
}

// unzip splits two vectors of complex numbers into parts, within each 16 bytes.
// unzipped says where the numbers come out.
func (e *emitter) unzip(a, b vec) number {
	if e.single() {
		return number{e.apply(e.VSHUFPS, imm(0b10_00_10_00), b, a), e.apply(e.VSHUFPS, imm(0b11_01_11_01), b, a)}
	}
	return number{e.apply(e.VUNPCKLPD, b, a), e.apply(e.VUNPCKHPD, b, a)}
}

// unzipped returns the lane to which unzip moves number i of its first (half 0)
// or second operand.
func (e *emitter) unzipped(half, i int) int {
	run := 8 / e.Float.Size()
	return i/run*2*run + half*run + i%run
}

// zip interleaves the parts of z, in order.
func (e *emitter) zip(z number) [2]vec {
	if !e.evex {
		low := e.apply(typed(e, e.VUNPCKLPS, e.VUNPCKLPD), z.im, z.re)
		high := e.apply(typed(e, e.VUNPCKHPS, e.VUNPCKHPD), z.im, z.re)
		return [2]vec{e.join(low, high, 0, 2), e.join(low, high, 1, 3)}
	}
	var halves [2]vec
	for half := range halves {
		index := e.integers("zip", func(lane int) int { return (half*e.Lanes+lane)/2 + lane%2*e.Lanes })
		halves[half] = e.permute([]vec{z.re, z.im}, e.keep(index))
	}
	return halves
}

// permute returns table[index] in each lane, modulo the table's length. The
// table is one vector or, with evex, two.
func (e *emitter) permute(table []vec, index vec) vec {
	if len(table) == 1 {
		return e.apply(typed(e, e.VPERMPS, e.VPERMPD), table[0], index)
	}
	v := e.apply(e.VMOVAPS, index)
	typed(e, e.VPERMI2PS, e.VPERMI2PD)(table[1], table[0], v)
	return v
}

// lookup returns a function that is permute for any power of two of vectors.
// Its calls share the work on index.
func (e *emitter) lookup(index vec) func(table []vec) vec {
	conditions := map[int]reg.Register{}
	var look func(table []vec) vec
	look = func(table []vec) vec {
		half := len(table) / 2
		if half == 0 || half == 1 && e.evex {
			return e.permute(table, index)
		}
		if conditions[half] == nil {
			conditions[half] = e.hasBit(index, half*e.Lanes)
		}
		return e.chooseTo(look(table[:half]), conditions[half], look(table[half:]))
	}
	return look
}

// hasBit returns the condition v&bit != 0, for chooseTo.
func (e *emitter) hasBit(v vec, bit int) reg.Register {
	if !e.evex {
		return e.apply(typed(e, e.VPSLLD, e.VPSLLQ), imm(8*e.Float.Size()-bits.Len(uint(bit))), v)
	}
	k := e.K()
	typed(e, e.VPTESTMD, e.VPTESTMQ)(e.keep(e.integers("bit", func(int) int { return bit })), v, k)
	return k
}

// chooseTo overwrites the lanes of v that meet a condition with those of other,
// and returns v.
func (e *emitter) chooseTo(v vec, condition reg.Register, other vec) vec {
	if e.evex {
		typed(e, e.VBLENDMPS, e.VBLENDMPD)(other, v, condition, v)
	} else {
		typed(e, e.VBLENDVPS, e.VBLENDVPD)(condition, other, v, v)
	}
	return v
}

// total returns the sum of all lanes, in every lane.
func (e *emitter) total(v vec) vec {
	for h := e.Lanes / 2; h > 0; h /= 2 {
		v = e.add(v, e.swap(v, h))
	}
	return v
}
