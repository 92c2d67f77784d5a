package asm

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) Hold(v machine.Operand) machine.Vector {
	if held, ok := v.(machine.Vector); ok {
		return held
	}
	return m.vector(m.register(v))
}

func (m *writer) Keep(v machine.Operand) machine.Vector {
	if c, ok := v.(machine.Constant); ok {
		return machine.Vector(m.keep(m.floats(c)))
	}
	if p, ok := v.(machine.Place); ok {
		return machine.Vector(m.keepPlace(m.VMOVUPS, p))
	}
	return m.Hold(v)
}

// keepPlace holds what an instruction loads from a place throughout the function.
func (m *writer) keepPlace(load instruction, from machine.Place) machine.Register {
	from.Loop = nil
	return m.hoist(from, m.pointers[from.Param].Name, func() reg.Register {
		return m.apply(load, m.addressOnEntry(from))
	})
}

// mask returns a mask register with the given bits. Only one that a loop needs
// is held throughout the function, because there are just seven. Where even those are too many, none is.
func (m *writer) mask(bits int) reg.Register {
	load := func() reg.Register {
		r, k := m.GP32(), m.K()
		m.MOVL(operand.U32(bits), r)
		m.KMOVW(r, k)
		return k
	}
	if !m.sparing && (m.depth > 0 || m.hoisted[bits] != 0) {
		return m.use(m.hoist(bits, "lane masks", load))
	}
	return load()
}

func (m *writer) Broadcast(from machine.Place) machine.Vector {
	return m.vector(m.apply(typed(m, m.VBROADCASTSS, m.VBROADCASTSD), m.address(from)))
}

// Load and Store avoid AVX2's masked moves, which are slow on AMD processors.
// As n is known, a few plain moves do instead.
func (m *writer) Load(n int, from machine.Place) machine.Vector {
	return m.vector(m.loadPart(n*m.Float.Size(), m.address(from)))
}

// loadPart loads a multiple of 4 bytes.
func (m *writer) loadPart(bytes int, at operand.Mem) vec {
	switch {
	case bytes == m.bytes:
		return m.loaded(at)
	case bytes <= 8 || bytes <= 16 && !m.evex:
		return m.loadBytes(bytes, at)
	case m.evex:
		v := m.vec()
		m.VMOVUPS_Z(at, m.mask(1<<(bytes/4)-1), v)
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

func (m *writer) Store(n int, v machine.Operand, to machine.Place) {
	m.storePart(n*m.Float.Size(), m.register(v), m.address(to))
}

// storePart stores a multiple of 4 bytes.
func (m *writer) storePart(bytes int, r vec, at operand.Mem) {
	switch {
	case bytes == m.bytes:
		m.VMOVUPS(r, at)
	case bytes == 32:
		m.VMOVUPS(r.AsY(), at)
	case bytes <= 16:
		m.storeBytes(bytes, r, at)
	case m.evex:
		m.VMOVUPS(r, m.mask(1<<(bytes/4)-1), at)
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

func (m *writer) StoreRuns(run int, v machine.Operand, to func(i int) machine.Place) {
	v = m.Hold(v)
	m.Store(run, v, to(0))
	r := m.register(v)
	for i := 1; i < m.Lanes/run; i++ {
		switch {
		case !m.evex:
			m.VEXTRACTF128(imm(i), r, m.address(to(i)))
		case run*m.Float.Size() == 16:
			m.VEXTRACTF32X4(imm(i), r, m.address(to(i)))
		default:
			m.VEXTRACTF64X4(imm(i), r, m.address(to(i)))
		}
	}
}

func (m *writer) Stream(v machine.Operand, to machine.Place) {
	m.VMOVNTPS(m.register(v), m.address(to))
}

func (m *writer) Fence()                   { m.SFENCE() }
func (m *writer) Prefetch(p machine.Place) { m.PREFETCHT1(m.address(p)) }

func (m *writer) LoadIndex(from machine.Place) machine.Index {
	r := m.GP64()
	if m.pointers[from.Param].Type == machine.Uint16 {
		m.MOVWLZX(m.address(from), r.As32())
	} else {
		m.MOVL(m.address(from), r.As32())
	}
	return machine.Index(m.define(r))
}

func (m *writer) SplitIndex(i machine.Index) (start, row machine.Index) {
	whole, vector, lane := m.use(machine.Register(i)), m.GP64(), m.GP64()
	m.MOVQ(whole, vector)
	m.ANDQ(operand.I8(-m.Lanes), vector)
	m.IMUL3Q(imm(m.Lanes), whole, lane)
	m.ANDQ(operand.U32(m.Lanes*m.Lanes-1), lane)
	return machine.Index(m.define(vector)), machine.Index(m.define(lane))
}

func (m *writer) Accumulate(sum machine.Place, factors ...machine.Place) {
	v := m.loadBytes(m.Float.Size(), m.address(factors[0])).AsX()
	for _, f := range factors[1:] {
		typed(m, m.VMULSS, m.VMULSD)(m.address(f), v, v)
	}
	typed(m, m.VADDSS, m.VADDSD)(m.address(sum), v, v)
	m.move(m.Float.Size())(v, m.address(sum))
}
