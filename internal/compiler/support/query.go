package support

import "encoding/binary"

// The functions of this file take the levels of a query with 128 added, and
// lay them out for a code whose levels have width bits. They leave alone the
// bytes that meet no level of the code, which must be 0.

// SpreadQuery is the layout for assembly. Plane k has the levels that meet
// field k of each byte of a code, as signed bytes, and is padded to 64.
func SpreadQuery(dst, starts, levels []byte, width int) {
	planes, sum := 8/width, 0
	gap := ((len(levels)+planes-1)/planes + 63) &^ 63
	for k := 0; k < planes && k < len(levels); k++ {
		sum += pickLevels(dst[k*gap:][:(len(levels)-k+planes-1)/planes], levels[k:], planes)
	}
	putStarts(starts, sum, width)
}

// pickLevels fills a plane with the levels that lie step apart, and returns their sum.
// Inlined, it would run out of registers and take three times as long.
//
//go:noinline
func pickLevels(plane, levels []byte, step int) int {
	sum, j := 0, 0
	for i := range plane {
		level := levels[j]
		plane[i], sum, j = level-128, sum+int(level), j+step
	}
	return sum - 128*len(plane)
}

// SliceQuery is the layout for SumOverBits. Each 64 levels become 8 words, of
// which word k has bit k of each level in two's complement.
func SliceQuery(dst, starts, levels []byte) {
	sum := 0
	for first := 0; first < len(levels); first += 8 {
		var eight uint64
		for j := first; j < len(levels) && j < first+8; j++ {
			eight, sum = eight|uint64(levels[j]-128)<<(j%8*8), sum+int(levels[j])-128
		}
		for k := range 8 { // The multiplication collects the lowest bit of each byte.
			dst[first&^63+8*k+first/8%8] = byte(eight >> k & 0x0101010101010101 * 0x0102040810204080 >> 56)
		}
	}
	putStarts(starts, sum, 1)
}

// WeaveQuery is the layout for the functions that use fourProducts. For each
// word of a code it has a word for each field of the first 16 bits, with the
// four levels that meet that field and those 16, 32 and 48 bits higher.
func WeaveQuery(dst, starts, levels []byte, width int) {
	fields, sum := 16/width, 0
	for first := 0; first < len(levels); first += 4 * fields {
		for k := range fields {
			var word int64
			for j := first + k; j < first+4*fields; j += fields {
				word <<= 16
				if j < len(levels) {
					word, sum = word+int64(levels[j])-128, sum+int(levels[j])-128
				}
			}
			binary.LittleEndian.PutUint64(dst[2*first+8*k:], uint64(word))
		}
	}
	putStarts(starts, sum, width)
}

// TabulateQuery is the layout for looking sums up, with levels of up to 31 in
// size. Entry b of a table is the sum of four levels at the set bits of b, less
// the least such sum. Those for the lower halves of a code's bytes come first.
func TabulateQuery(tables, starts, levels []byte) {
	low, high, twice := tables[:len(tables)/2], tables[len(tables)/2:], int64(0)
	last := [8]byte{128, 128, 128, 128, 128, 128, 128, 128}
	for ; len(levels) > 0 && len(low) >= 16 && len(high) >= 16; low, high = low[16:], high[16:] {
		if len(levels) < 8 {
			copy(last[:], levels)
			levels = last[:]
		}
		twice += putTable((*[16]byte)(low), (*[4]byte)(levels)) + putTable((*[16]byte)(high), (*[4]byte)(levels[4:]))
		levels = levels[8:]
	}
	putStarts(starts, int(twice), 1)
}

// putTable fills one, eight entries at a time, and returns twice their mean.
func putTable(table *[16]byte, levels *[4]byte) int64 {
	const ones, bit0, bit1, bit2 = 0x0101010101010101, 0x0100010001000100, 0x0101000001010000, 0x0101010100000000
	a, b, c, d := int64(levels[0])-128, int64(levels[1])-128, int64(levels[2])-128, int64(levels[3])-128
	least := a&(a>>63) + b&(b>>63) + c&(c>>63) + d&(d>>63)
	eight := a*bit0 + b*bit1 + c*bit2 - least*ones
	binary.LittleEndian.PutUint64(table[:], uint64(eight))
	binary.LittleEndian.PutUint64(table[8:], uint64(eight+d*ones))
	return a + b + c + d - 2*least
}

// putStarts stores what turns a product with the fields of a code into one with
// its levels, given the sum of the query's levels. A field is its level plus half
// of the greatest field. The second start is for whole bytes that are taken less 128.
func putStarts(dst []byte, sum, width int) {
	twice := int64(sum) * (1<<width - 1)
	binary.LittleEndian.PutUint32(dst, uint32(-(twice >> 1)))
	binary.LittleEndian.PutUint32(dst[4:], uint32(128*int64(sum)-twice>>1))
	PutNumber(dst[8:], float64(twice&1)/2)
}
