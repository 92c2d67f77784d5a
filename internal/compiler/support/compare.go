package support

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// SumOverBits returns the sum of the levels of a query at the set bits of a
// code. It reads whole words of the code: the query has zeros for what is no level.
func SumOverBits(code, query []byte) uint32 {
	sum := 0
	for ; len(code) >= 8 && len(query) >= 64; code, query = code[8:], query[64:] {
		word := binary.LittleEndian.Uint64(code)
		count := func(plane []byte) int { return bits.OnesCount64(word & binary.LittleEndian.Uint64(plane)) }
		sum += count(query) + count(query[8:])<<1 + count(query[16:])<<2 + count(query[24:])<<3 +
			count(query[32:])<<4 + count(query[40:])<<5 + count(query[48:])<<6 - count(query[56:])<<7
	}
	return uint32(sum)
}

// fourProducts multiplies the low bits of each 16 of a word by the four signed
// levels of a query's word, which are in the opposite order. The top 16 bits of
// the result then have the sum of four products, and topOf reads them.
func fourProducts(word, mask uint64, query []byte) uint64 {
	return word & (mask * 0x0001000100010001) * binary.LittleEndian.Uint64(query)
}

// topOf returns the top 16 bits of a sum of products, with what the lower ones
// have borrowed. No 16 bits of the sum may have overflowed.
func topOf(products uint64) int64 { return int64(products+1<<47) >> 48 }

// SumOverPairs is SumOverBits for the products with fields of 2 bits.
func SumOverPairs(code, query []byte) uint32 {
	var sum int64
	for ; len(code) >= 8 && len(query) >= 64; code, query = code[8:], query[64:] {
		word := binary.LittleEndian.Uint64(code)
		sum += topOf(fourProducts(word, 3, query) + fourProducts(word>>2, 3, query[8:]) +
			fourProducts(word>>4, 3, query[16:]) + fourProducts(word>>6, 3, query[24:]) +
			fourProducts(word>>8, 3, query[32:]) + fourProducts(word>>10, 3, query[40:]) +
			fourProducts(word>>12, 3, query[48:]) + fourProducts(word>>14, 3, query[56:]))
	}
	return uint32(sum)
}

// SumOverNibbles is SumOverBits for the products with fields of 4 bits.
func SumOverNibbles(code, query []byte) uint32 {
	var sum int64
	for ; len(code) >= 8 && len(query) >= 32; code, query = code[8:], query[32:] {
		word := binary.LittleEndian.Uint64(code)
		sum += topOf(fourProducts(word, 15, query) + fourProducts(word>>4, 15, query[8:]) +
			fourProducts(word>>8, 15, query[16:]) + fourProducts(word>>12, 15, query[24:]))
	}
	return uint32(sum)
}

// SumOverBytes is SumOverBits for the products with whole bytes. Those would
// overflow, and so go in halves.
func SumOverBytes(code, query []byte) uint32 {
	var low, high int64
	for ; len(code) >= 8 && len(query) >= 16; code, query = code[8:], query[16:] {
		word := binary.LittleEndian.Uint64(code)
		low += topOf(fourProducts(word, 15, query) + fourProducts(word>>8, 15, query[8:]))
		high += topOf(fourProducts(word>>4, 15, query) + fourProducts(word>>12, 15, query[8:]))
	}
	return uint32(low + 16*high)
}

// SumDifferences returns the sum of the squared differences of two codes'
// fields. It takes narrow ones four at a time, much as fourProducts does.
func SumDifferences(a, b []byte, width int) uint32 {
	var sum int64
	mask := uint64(1<<width - 1)
	for four := mask * 0x0001000100010001; width < 8 && len(a) >= 8 && len(b) >= 8; a, b = a[8:], b[8:] {
		x, y := binary.LittleEndian.Uint64(a), binary.LittleEndian.Uint64(b)
		backX, backY := bits.ReverseBytes64(x), bits.ReverseBytes64(y)
		var squares uint64
		for shift := uint(0); shift < 8; shift += uint(width) {
			low, high := shift&7, shift&7+8
			squares += (x>>low&four - y>>low&four) * (backX>>high&four - backY>>high&four)
			squares += (x>>high&four - y>>high&four) * (backX>>low&four - backY>>low&four)
		}
		sum += topOf(squares)
	}
	for shift := 0; shift < 8; shift += width {
		b, field := b[:len(a)], byte(mask<<shift)
		var squares int64
		for i := range a {
			difference := int64(a[i]&field) - int64(b[i]&field)
			squares += difference * difference
		}
		sum += squares >> (2 * shift)
	}
	return uint32(sum)
}

// CountDifferences returns the number of bits in which a and b differ.
func CountDifferences(a, b []byte) uint32 {
	count := 0
	for ; len(a) >= 8 && len(b) >= 8; a, b = a[8:], b[8:] {
		count += bits.OnesCount64(binary.LittleEndian.Uint64(a) ^ binary.LittleEndian.Uint64(b))
	}
	for i := range a {
		count += bits.OnesCount64(uint64(a[i] ^ b[i]))
	}
	return uint32(count)
}

// Straighten turns 1 − cos of the angle between two codes' levels into that of
// the angle between their vectors. The curve relates the roots of the two, up to
// a right angle, and is mirrored beyond.
func Straighten(curve *[65]float32, apart float32) float32 {
	folded := apart
	if apart > 1 {
		folded = 2 - apart
	}
	var root float32
	if folded > 0 {
		at := 64 * float32(math.Sqrt(float64(folded)))
		i := int(at*(1-0x1p-20)) & 63
		root = curve[i] + (at-float32(i))*(curve[i+1]-curve[i])
	}
	if apart > 1 {
		return 2 - root*root
	}
	return root * root
}
