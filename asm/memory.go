package asm

import "github.com/mmcloughlin/avo/operand"

func (m *writer) Broadcast(p value) value {
	return m.apply(typed(m, m.VBROADCASTSS, m.VBROADCASTSD), address(p))
}

// Load and Store avoid AVX2's masked moves, which are slow on AMD processors.
// As n is known, a few plain moves do instead.
func (m *writer) Load(n int, p value) value {
	at := address(p)
	switch bytes := n * m.Float.Size(); {
	case n == m.Lanes:
		return m.register(p)
	case bytes <= 8 || bytes <= 16 && !m.evex:
		return m.loadBytes(bytes, at)
	case m.evex:
		v := m.vec()
		typed(m, m.VMOVUPS_Z, m.VMOVUPD_Z)(at, m.mask(1<<n-1), v)
		return v
	default:
		v := m.loadBytes(16, at)
		m.VINSERTF128(imm(1), m.loadBytes(bytes-16, at.Offset(16)).AsX(), v, v)
		return v
	}
}

// loadBytes loads 4, 8, 12 or 16 bytes.
func (m *writer) loadBytes(bytes int, at operand.Mem) vec {
	v := m.vec()
	m.move(bytes)(at, v.AsX())
	if bytes == 12 {
		m.VINSERTPS(imm(2<<4), at.Offset(8), v.AsX(), v.AsX())
	}
	return v
}

func (m *writer) Store(n int, v, p value) {
	r, at := m.register(v), address(p)
	switch bytes := n * m.Float.Size(); {
	case n == m.Lanes:
		m.VMOVUPS(r, at)
	case bytes == 32:
		m.VMOVUPS(r.AsY(), at)
	case bytes <= 16:
		m.storeBytes(bytes, r, at)
	case m.evex:
		typed(m, m.VMOVUPS, m.VMOVUPD)(r, m.mask(1<<n-1), at)
	default:
		high := m.vec()
		m.VEXTRACTF128(imm(1), r, high.AsX())
		m.storeBytes(16, r, at)
		m.storeBytes(bytes-16, high, at.Offset(16))
	}
}

// storeBytes stores 4, 8, 12 or 16 bytes.
func (m *writer) storeBytes(bytes int, v vec, at operand.Mem) {
	m.move(bytes)(v.AsX(), at)
	if bytes == 12 {
		m.VEXTRACTPS(imm(2), v.AsX(), at.Offset(8))
	}
}

// move returns the widest move of at most the given bytes, up to 16.
func (m *writer) move(bytes int) instruction {
	switch {
	case bytes < 8:
		return m.VMOVSS
	case bytes < 16:
		return m.VMOVSD
	}
	return m.VMOVUPS
}

func (m *writer) StoreRuns(run int, v value, p func(i int) value) {
	r := m.register(v)
	m.Store(run, r, p(0))
	for i := 1; i < m.Lanes/run; i++ {
		switch {
		case !m.evex:
			m.VEXTRACTF128(imm(i), r, address(p(i)))
		case run*m.Float.Size() == 16:
			m.VEXTRACTF32X4(imm(i), r, address(p(i)))
		default:
			m.VEXTRACTF64X4(imm(i), r, address(p(i)))
		}
	}
}

func (m *writer) Stream(v, p value) { m.VMOVNTPS(m.register(v), address(p)) }
func (m *writer) Fence()            { m.SFENCE() }
func (m *writer) Prefetch(p value)  { m.PREFETCHT1(address(p)) }

func (m *writer) Index(p value) value {
	r := m.GP64()
	if p.(place).size == 2 {
		m.MOVWLZX(address(p), r.As32())
	} else {
		m.MOVL(address(p), r.As32())
	}
	return r
}

func (m *writer) Accumulate(sum value, factors ...value) {
	v := m.loadBytes(m.Float.Size(), address(factors[0])).AsX()
	for _, f := range factors[1:] {
		typed(m, m.VMULSS, m.VMULSD)(address(f), v, v)
	}
	typed(m, m.VADDSS, m.VADDSD)(address(sum), v, v)
	m.move(m.Float.Size())(v, address(sum))
}
