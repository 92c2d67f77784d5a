package asm

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// Gathers are made of plain loads. The instructions for them are little faster
// at their best, and several times slower on AMD processors and under Intel's
// Downfall microcode.

func (m *writer) Gather(from func(lane int) machine.Place) machine.Vector {
	return m.vector(m.gather(m.Float.Size(), from))
}

// GatherPairs loads whole pairs into two vectors, in the order that a shuffle
// within each 16 bytes sorts out.
func (m *writer) GatherPairs(from func(lane int) machine.Place) (re, im machine.Vector) {
	run := 8 / m.Float.Size()
	half := func(h int) vec {
		return m.gather(2*m.Float.Size(), func(i int) machine.Place { return from(i/run*2*run + h*run + i%run) })
	}
	a, b := half(0), half(1)
	if m.single() {
		const even, odd = imm(0b10_00_10_00), imm(0b11_01_11_01)
		return m.vector(m.apply(m.VSHUFPS, even, b, a)), m.vector(m.apply(m.VSHUFPS, odd, b, a))
	}
	return m.vector(m.apply(m.VUNPCKLPD, b, a)), m.vector(m.apply(m.VUNPCKHPD, b, a))
}

// LookupPairs takes a pair of float32 for one float64.
func (m *writer) LookupPairs(table, indices machine.Place) (re, im machine.Vector) {
	widen := m.VMOVUPS
	if m.pointers[indices.Param].Type == machine.Uint16 {
		widen = m.VPMOVZXWD
	}
	half := func(first int) vec {
		index, all, v := m.vec(), m.K(), m.register(m.Zero())
		widen(m.address(indices.Plus(first)), index.AsY())
		m.KMOVW(m.mask(0xff), all) // The gather clears its mask.
		m.VGATHERDPD(m.address(table).Idx(index.AsY(), 4), all, v)
		return v
	}
	both := []vec{half(0), half(m.Lanes / 2)}
	part := func(name string, first int) machine.Vector {
		lanes := m.integers(name, func(i int) uint64 { return uint64(2*i + first) })
		return m.vector(m.permute(both, vecOf(m, machine.Integers(m.keep(lanes)))))
	}
	return part("evenLanes", 0), part("oddLanes", 1)
}

// gather fills a vector with items of the given size.
func (m *writer) gather(size int, item func(i int) machine.Place) vec {
	v := m.gather32(size, item)
	if m.evex {
		high := m.gather32(size, func(i int) machine.Place { return item(i + 32/size) })
		m.VINSERTF64X4(imm(1), high.AsY(), v, v)
	}
	return v
}

// gather32 fills the first 32 bytes of a vector. A broadcast is only a load,
// and a blend runs on any port, where an insert would queue for the shuffle port.
func (m *writer) gather32(size int, item func(i int) machine.Place) vec {
	v := m.loadBytes(size, m.address(item(0)))
	broadcast := m.VBROADCASTSS
	if size == 8 {
		broadcast = m.VBROADCASTSD
	}
	for i := 1; i < 32/size; i++ {
		switch at := m.address(item(i)); {
		case size == 16 && m.evex:
			m.VINSERTF32X4(imm(1), at, v.AsY(), v.AsY())
		case size == 16:
			m.VINSERTF128(imm(1), at, v, v)
		case m.evex:
			broadcast(at, m.mask(1<<i), v.AsY())
		default:
			lanes := size / 4
			m.VBLENDPS(imm((1<<lanes-1)<<(i*lanes)), m.apply(broadcast, at), v, v)
		}
	}
	return v
}
