package asm

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (e *emitter) load(m operand.Mem) vec { return e.apply(e.VMOVUPS, m) }

func (e *emitter) store(v vec, m operand.Mem) { e.VMOVUPS(v, m) }

// broadcast loads one float into every lane.
func (e *emitter) broadcast(m operand.Mem) vec {
	return e.apply(typed(e, e.VBROADCASTSS, e.VBROADCASTSD), m)
}

// loadFirst loads n floats, touches nothing after them, and zeroes the other lanes.
//
// AVX2's masked moves are slow on AMD processors. As n is known, it gets a few
// plain moves instead, here and in storeFirst.
func (e *emitter) loadFirst(n int, m operand.Mem) vec {
	switch bytes := n * e.Float.Size(); {
	case n == e.Lanes:
		return e.load(m)
	case e.evex:
		v := e.vec()
		typed(e, e.VMOVUPS_Z, e.VMOVUPD_Z)(m, e.mask(1<<n-1), v)
		return v
	case bytes <= 16:
		return e.loadBytes(bytes, m)
	default:
		v := e.loadBytes(16, m)
		e.VINSERTF128(imm(1), e.loadBytes(bytes-16, m.Offset(16)).AsX(), v, v)
		return v
	}
}

// loadBytes loads 4, 8, 12 or 16 bytes.
func (e *emitter) loadBytes(bytes int, m operand.Mem) vec {
	v := e.vec()
	e.move(bytes)(m, v.AsX())
	if bytes == 12 {
		e.VINSERTPS(imm(2<<4), m.Offset(8), v.AsX(), v.AsX())
	}
	return v
}

// storeFirst stores the first n lanes, and touches nothing after them.
func (e *emitter) storeFirst(n int, v vec, m operand.Mem) {
	switch bytes := n * e.Float.Size(); {
	case n <= 0:
	case n >= e.Lanes:
		e.store(v, m)
	case e.evex && bytes > 8:
		typed(e, e.VMOVUPS, e.VMOVUPD)(v, e.mask(1<<n-1), m)
	case bytes <= 16:
		e.storeBytes(bytes, v, m)
	default:
		high := e.vec()
		e.VEXTRACTF128(imm(1), v, high.AsX())
		e.storeBytes(16, v, m)
		e.storeBytes(bytes-16, high, m.Offset(16))
	}
}

// storeBytes stores 4, 8, 12 or 16 bytes.
func (e *emitter) storeBytes(bytes int, v vec, m operand.Mem) {
	e.move(bytes)(v.AsX(), m)
	if bytes == 12 {
		e.VEXTRACTPS(imm(2), v.AsX(), m.Offset(8))
	}
}

// move returns the widest move of at most the given bytes.
func (e *emitter) move(bytes int) func(...operand.Op) {
	switch {
	case bytes < 8:
		return e.VMOVSS
	case bytes < 16:
		return e.VMOVSD
	}
	return e.VMOVUPS
}

// index loads element i of a table of integers.
func (e *emitter) index(table *pointer, i int) reg.Register {
	r := e.GP64()
	if table.size == 2 {
		e.MOVWLZX(table.at(i), r.As32())
	} else {
		e.MOVL(table.at(i), r.As32())
	}
	return r
}

// indices loads a vector of 16-bit integers, one to a lane.
func (e *emitter) indices(m operand.Mem) vec {
	return e.apply(typed(e, e.VPMOVZXWD, e.VPMOVZXWQ), m)
}

// gather fills a vector with items of the given number of floats, item i from
// the address that at(i) emits.
//
// It uses plain loads. Gather instructions are little faster at their best, and
// several times slower on AMD processors and under Intel's Downfall microcode.
func (e *emitter) gather(floats int, at func(i int) operand.Mem) vec {
	size := floats * e.Float.Size()
	if !e.evex {
		return e.gather32(size, at)
	}
	v, high := e.gather32(size, at), e.gather32(size, func(i int) operand.Mem { return at(i + 32/size) })
	e.VINSERTF64X4(imm(1), high.AsY(), v, v)
	return v
}

// gather32 fills the first 32 bytes of a vector. A broadcast is only a load,
// and a blend runs on any port, where an insert would queue for the shuffle port.
func (e *emitter) gather32(size int, at func(i int) operand.Mem) vec {
	v := e.vec()
	e.move(size)(at(0), v.AsX())
	broadcast := e.VBROADCASTSS
	if size == 8 {
		broadcast = e.VBROADCASTSD
	}
	for i := 1; i < 32/size; i++ {
		switch {
		case size == 16 && e.evex:
			e.VINSERTF32X4(imm(1), at(i), v.AsY(), v.AsY())
		case size == 16:
			e.VINSERTF128(imm(1), at(i), v, v)
		case e.evex:
			broadcast(at(i), e.keepMask(1<<i), v.AsY())
		default:
			lanes := size / 4
			e.VBLENDPS(imm((1<<lanes-1)<<(i*lanes)), e.apply(broadcast, at(i)), v, v)
		}
	}
	return v
}
