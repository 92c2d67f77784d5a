package support

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// SpreadQuery lays out the levels of a query, which come with 128 added. Plane
// k gets those that meet field k of each byte of a code, as signed bytes. After
// the planes comes 128 times the sum of the levels, as an int32.
func SpreadQuery(dst, levels []byte, planes, gap int) {
	sum := 0
	for k := range planes {
		plane := dst[k*gap:][:gap]
		for i, j := 0, k; j < len(levels); i, j = i+1, j+planes {
			plane[i] = levels[j] - 128
			sum += int(levels[j]) - 128
		}
	}
	binary.LittleEndian.PutUint32(dst[planes*gap:], uint32(128*sum))
}

// SliceQuery is SpreadQuery for SumOverBits. Each 64 levels become 8 words, of
// which word k has bit k of each level in two's complement.
func SliceQuery(dst, levels []byte, gap int) {
	sum := 0
	for start := 0; start < len(levels); start += 64 {
		var words [8]uint64
		for j := start; j < len(levels) && j < start+64; j++ {
			for k := range words {
				words[k] |= uint64((levels[j]-128)>>k&1) << (j & 63)
			}
			sum += int(levels[j]) - 128
		}
		for k, word := range words {
			binary.LittleEndian.PutUint64(dst[start+8*k:], word)
		}
	}
	binary.LittleEndian.PutUint32(dst[8*gap:], uint32(128*sum))
}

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

// SumProducts returns that of the fields of a code and the levels of a query.
func SumProducts(code, query []byte, width, gap int) uint32 {
	var sum int32
	for shift := 0; shift < 8; shift += width {
		plane, mask := query[shift/width*gap:][:len(code)], byte(1<<width-1)<<shift
		var part int64
		for i, packed := range code {
			part += int64(packed&mask) * int64(int8(plane[i]))
		}
		sum += int32(part >> shift)
	}
	return uint32(sum)
}

// SumDifferences returns the sum of the squared differences of two codes' fields.
func SumDifferences(a, b []byte, width int) uint32 {
	var sum uint64
	for shift := 0; shift < 8; shift += width {
		b, mask := b[:len(a)], byte(1<<width-1)<<shift
		var part int64
		for i := range a {
			difference := int64(a[i]&mask) - int64(b[i]&mask)
			part += difference * difference
		}
		sum += uint64(part >> (2 * shift))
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
