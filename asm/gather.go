package asm

// Gathers are made of plain loads. The instructions for them are little faster
// at their best, and several times slower on AMD processors and under Intel's
// Downfall microcode.

func (m *writer) Gather(p func(lane int) value) value { return m.gather(m.Float.Size(), p) }

// GatherPairs loads whole pairs into two vectors, in the order that a shuffle
// within each 16 bytes sorts out.
func (m *writer) GatherPairs(p func(lane int) value) (re, im value) {
	run := 8 / m.Float.Size()
	half := func(h int) vec {
		return m.gather(2*m.Float.Size(), func(i int) value { return p(i/run*2*run + h*run + i%run) })
	}
	a, b := half(0), half(1)
	if m.single() {
		return m.apply(m.VSHUFPS, imm(0b10_00_10_00), b, a), m.apply(m.VSHUFPS, imm(0b11_01_11_01), b, a)
	}
	return m.apply(m.VUNPCKLPD, b, a), m.apply(m.VUNPCKHPD, b, a)
}

// gather fills a vector with items of the given size.
func (m *writer) gather(size int, item func(i int) value) vec {
	v := m.gather32(size, item)
	if m.evex {
		high := m.gather32(size, func(i int) value { return item(i + 32/size) })
		m.VINSERTF64X4(imm(1), high.AsY(), v, v)
	}
	return v
}

// gather32 fills the first 32 bytes of a vector. A broadcast is only a load,
// and a blend runs on any port, where an insert would queue for the shuffle port.
func (m *writer) gather32(size int, item func(i int) value) vec {
	v := m.loadBytes(size, address(item(0)))
	broadcast := m.VBROADCASTSS
	if size == 8 {
		broadcast = m.VBROADCASTSD
	}
	for i := 1; i < 32/size; i++ {
		switch at := address(item(i)); {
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
