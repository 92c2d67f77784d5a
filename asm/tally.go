package asm

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A tally is the sum of the 32-bit lanes of a vector.

func (m *writer) ZeroTally() machine.Tally { return machine.Tally(m.Zero()) }

func (m *writer) LoadTally(from machine.Place) machine.Tally {
	return machine.Tally(m.LoadBytes(4, from))
}

func (m *writer) AddTallies(a, b machine.Tally) machine.Tally {
	return machine.Tally(m.define(m.apply(m.VPADDD, vecOf(m, b), vecOf(m, a))))
}

func (m *writer) ShiftTally(t machine.Tally, bits int) machine.Tally {
	return machine.Tally(m.define(m.apply(m.VPSRAD, imm(bits), vecOf(m, t))))
}

// StoreTallies transposes four tallies as it adds them, so that each run of 16 bytes has a part of each.
func (m *writer) StoreTallies(tallies []machine.Tally, to machine.Place) {
	fold := func(low, high instruction, a, b vec) vec {
		return m.apply(m.VPADDD, m.apply(high, b, a), m.apply(low, b, a))
	}
	pair := func(i int) vec { return fold(m.VPUNPCKLDQ, m.VPUNPCKHDQ, vecOf(m, tallies[i]), vecOf(m, tallies[i+1])) }
	sum, other := vecOf(m, tallies[0]), m.vec()
	if len(tallies) == 4 {
		sum = fold(m.VPUNPCKLQDQ, m.VPUNPCKHQDQ, pair(0), pair(2))
	}
	if m.evex {
		m.VEXTRACTI64X4(imm(1), sum, other.AsY())
		m.VPADDD(other.AsY(), sum.AsY(), sum.AsY())
		m.VEXTRACTI32X4(imm(1), sum.AsY(), other.AsX())
	} else {
		m.VEXTRACTI128(imm(1), sum, other.AsX())
	}
	m.VPADDD(other.AsX(), sum.AsX(), sum.AsX())
	if len(tallies) == 1 {
		for _, swap := range []imm{0b01_00_11_10, 0b10_11_00_01} {
			m.VPSHUFD(swap, sum.AsX(), other.AsX())
			m.VPADDD(other.AsX(), sum.AsX(), sum.AsX())
		}
	}
	m.storeBytes(4*len(tallies), sum, m.address(to))
}

// multiply adds the products of n unsigned and signed vectors to a tally. Without VNNI, each vector
// adds two products to a 16-bit lane, and widening waits for as many as cannot exceed that.
func (m *writer) multiply(t machine.Tally, n, largestProduct int, term func(i int) (unsigned vec, signed operand.Op)) {
	sum, run := vecOf(m, t), (1<<15-1)/(2*largestProduct)
	var narrow vec
	for i := range n {
		unsigned, signed := term(i)
		if m.Extension == machine.DotProducts {
			m.VPDPBUSD(signed, unsigned, sum)
			continue
		}
		products := m.apply(m.VPMADDUBSW, signed, unsigned)
		if i%run != 0 {
			products = m.apply(m.VPADDW, products, narrow)
		}
		narrow = products
		if i%run == run-1 || i == n-1 {
			m.multiplyWords(sum, narrow, m.pattern("oneInWords", 1, 0))
		}
	}
}

// multiplyWords adds the products of 16-bit lanes to a tally.
func (m *writer) multiplyWords(sum, a, b vec) {
	if m.Extension == machine.DotProducts {
		m.VPDPWSSD(b, a, sum)
		return
	}
	m.VPADDD(m.apply(m.VPMADDWD, b, a), sum, sum)
}

func (m *writer) factor(f machine.Factor) operand.Op {
	if place, ok := f.(machine.Place); ok {
		return m.address(place)
	}
	return vecOf(m, f.(machine.Bytes))
}

func (m *writer) TallyProducts(t machine.Tally, n, largest int, term func(int) (machine.Bytes, machine.Factor)) {
	m.multiply(t, n, 127*largest, func(i int) (vec, operand.Op) {
		v, factor := term(i)
		return vecOf(m, v), m.factor(factor)
	})
}

// TallySignedProducts moves the sign of the first factor to the second.
func (m *writer) TallySignedProducts(t machine.Tally, n int, term func(int) (machine.Bytes, machine.Factor)) {
	m.multiply(t, n, 127*128, func(i int) (vec, operand.Op) {
		v, factor := term(i)
		return m.apply(m.VPABSB, vecOf(m, v)), m.apply(unmasked(m.VPSIGNB), vecOf(m, v), m.loaded(m.factor(factor)))
	})
}

// TallySquares takes bytes that would be negative as signed ones in 16 bits, the even ones and then the odd ones.
func (m *writer) TallySquares(t machine.Tally, n, largest int, term func(int) machine.Bytes) {
	if largest < 128 {
		m.multiply(t, n, largest*largest, func(i int) (vec, operand.Op) {
			v := vecOf(m, term(i))
			return v, v
		})
		return
	}
	for i := range n {
		v := vecOf(m, term(i))
		for _, words := range []vec{m.and(v, m.pattern("evenBytes", 0xff, 0)), m.apply(m.VPSRLW, imm(8), v)} {
			m.multiplyWords(vecOf(m, t), words, words)
		}
	}
}

// TallyBits looks up the count of each half of a byte, if the unit cannot count bits.
func (m *writer) TallyBits(t machine.Tally, n int, term func(int) machine.Bytes) {
	sum := vecOf(m, t)
	if m.Extension == machine.BitCounts {
		for i := range n {
			m.VPADDD(m.apply(m.VPOPCNTD, vecOf(m, term(i))), sum, sum)
		}
		return
	}
	table, low := m.pattern("bitCounts", 0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4), m.pattern("mask0f", 0x0f)
	count := func(v vec) vec { return m.apply(m.VPSHUFB, m.and(v, low), table) }
	var counts vec
	for i := range n {
		v := vecOf(m, term(i))
		both := m.apply(m.VPADDB, count(m.apply(m.VPSRLD, imm(4), v)), count(v))
		if i > 0 {
			both = m.apply(m.VPADDB, both, counts)
		}
		counts = both
	}
	m.VPADDD(m.apply(unmasked(m.VPSADBW), m.register(m.Zero()), counts), sum, sum)
}
