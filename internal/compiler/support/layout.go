package support

import "math/bits"

// Float is a precision.
type Float interface{ float32 | float64 }

// Offset is an index into a buffer.
type Offset interface{ uint16 | uint32 }

// Scaled multiplies weights by scale, but for the last few, which belong to the
// constant and take a scale of their own.
func Scaled(weights []float64, scale float64, few int, last float64) []float64 {
	for i := range weights {
		if i == len(weights)-few {
			scale = last
		}
		weights[i] *= scale
	}
	return weights
}

// PutReals stores weights in order.
func PutReals[T Float](dst []T, weights []float64) {
	for i, w := range weights {
		dst[i] = T(w)
	}
}

// PutParts stores complex weights with each imaginary part gap after its real part.
func PutParts[T Float](dst []T, gap int, weights []float64) {
	for i, w := range weights {
		dst[i/2+i%2*gap] = T(w)
	}
}

// PutPairs stores complex weights with their parts side by side.
func PutPairs[T Float](dst []T, lanes int, weights []float64) {
	for i, w := range weights {
		dst[paired(i/2, lanes)+i%2] = T(w)
	}
}

// paired returns where complex number i lies if its parts are side by side. In
// each group of lanes, the even numbers come before the odd ones: a vector unit
// duplicates its even or its odd lanes for free as it loads them.
func paired(i, lanes int) int {
	start, rest := i-i%lanes, i%lanes
	return 2 * (start + rest%2*lanes/2 + rest/2)
}

// PutRows stores rows of a transform in order.
func PutRows[I Offset](dst []I, rows []int32) {
	for i, row := range rows {
		dst[i] = I(row)
	}
}

// MarkRows puts masks in the high halves of rows. Among the rows of a vector,
// mask i marks the lanes whose rows lie in vectors 2i and 2i + 1 of their table.
func MarkRows(rows []uint32, lanes int) {
	for i, row := range rows {
		rows[i-i%lanes+int(uint16(row))/(2*lanes)] |= 1 << (16 + i%lanes)
	}
}

// PutColumnRows stores where rows lie in a transform whose every entry is a vector.
func PutColumnRows(dst []uint16, lanes int, rows []int32) {
	for i, row := range rows {
		dst[i] = uint16(int(row) * lanes)
	}
}

// Cycled returns m rows that go through those of a transform of length n in order.
func Cycled(m, n int) []int32 {
	rows := make([]int32, m)
	for j := range rows {
		rows[j] = int32(j % n)
	}
	return rows
}

// PutPairedRows stores where rows lie in a transform whose parts are side by side.
func PutPairedRows[I Offset](dst []I, lanes int, rows []int32) {
	for i, row := range rows {
		dst[i] = I(paired(int(row), lanes))
	}
}

// PutSlots stores the place and the sign of each slot of a hash. A slot's lowest
// bit is its sign. If gap is not 0, the next bit moves the place by that much.
// The last of every so many slots takes a scale of its own.
func PutSlots[I Offset, T Float](
	places []I, signs []T, gap int, scale float64, every int, last float64, slots []int32,
) {
	for i, slot := range slots {
		place, size := int(slot>>1), scale
		if gap > 0 {
			place = place>>1 + place&1*gap
		}
		if i%every == every-1 {
			size = last
		}
		places[i], signs[i] = I(place), T(size*float64(1-2*(slot&1)))
	}
}

// PutHadamard stores the Hadamard matrix of n rows.
func PutHadamard[T Float](dst []T, n int) {
	for i := range n * n {
		dst[i] = T(1 - bits.OnesCount(uint(i/n&(i%n)))%2*2)
	}
}

// PutCubic stores the coefficients of a hash.
func PutCubic(dst []uint64, cubic [4]uint64) { copy(dst, cubic[:]) }
