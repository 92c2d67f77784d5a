package support

import "math"

// PutBytes stores the signs of the weights of m features twice. A set bit is negative.
// For dense rows, a byte has eight inputs of one column, and each run of so many steps
// has panels of its own. For sparse rows, a byte has eight columns of one input, and gap
// bytes lead to the next eight columns.
func PutBytes(dense, sparse []uint8, m, parts, steps, gap int, next func() []float64) {
	panels := (m*parts + 1) / 2
	for feature := range m {
		row := next()
		for part := range parts {
			column := feature*parts + part
			at, left := column/2*2*steps+column%2, steps
			across := sparse[column/8*gap:][:len(row)/parts]
			for i := range across {
				bit := uint8(math.Float64bits(row[i*parts+part]) >> 63)
				across[i] |= bit << (column % 8)
				dense[at] |= bit << (i % 8)
				if i%8 < 7 {
					continue
				}
				if at, left = at+2, left-1; left == 0 {
					at, left = at+(panels-1)*2*steps, steps
				}
			}
		}
	}
}

// PutByteSigns sets dst[256j + b] to −1 if bit j of the byte b is set, and otherwise to 1.
func PutByteSigns[T Float](dst []T) {
	for j := range 8 {
		for b := range 256 {
			dst[256*j+b] = T(1 - b>>j&1*2)
		}
	}
}
