package support

import (
	"cmp"
	"slices"
)

// NextBlock fills a block with the entries from next on that lie in the n inputs
// from start, and counts their indices from there. It returns where it stopped,
// or -1 if there were none. Zeros fill up the block, at distinct indices so that
// their additions do not wait for each other.
func NextBlock[T Float](blockIndex []uint32, blockValue []T, index []int32, value []T, next, start, n int) int {
	filled := 0
	for ; next < len(index) && filled < len(blockIndex); next++ {
		if i := uint32(index[next]) - uint32(start); i < uint32(n) {
			blockIndex[filled], blockValue[filled] = i, value[next]
			filled++
		}
	}
	if filled == 0 {
		return -1
	}
	for i := 0; filled < len(blockIndex); filled++ {
		blockIndex[filled], blockValue[filled] = uint32(i), 0
		if i+1 < n {
			i++
		}
	}
	return next
}

// CountFrom fills index with start, start+1, ….
func CountFrom(index []uint32, start int) {
	for i := range index {
		index[i] = uint32(start) + uint32(i)
	}
}

// AddEntries adds each value to dst at its index.
func AddEntries[T Float](dst []T, index []int32, value []T) {
	for k, i := range index {
		dst[i] += value[k]
	}
}

// PutUnitFactors sets by[0] and by[1] to two factors that scale x to unit length.
func PutUnitFactors[T Float](by, x []T) {
	first, second := UnitFactors(x)
	by[0], by[1] = T(first), T(second)
}

// UnitRow is the working memory for scaling a sparse row to unit length.
type UnitRow[T Float] struct {
	order, index []int32
	value        []T
}

// Normalize returns a row with its repeats added up, and each of its vectors at
// unit length. The vectors end at the given indices. With none, nothing is scaled.
func (r *UnitRow[T]) Normalize(index []int32, value []T, ends ...int32) ([]int32, []T) {
	r.order, r.index, r.value = r.order[:0], r.index[:0], r.value[:0]
	for i := range index {
		r.order = append(r.order, int32(i))
	}
	if !slices.IsSorted(index) {
		slices.SortFunc(r.order, func(a, b int32) int { return cmp.Or(cmp.Compare(index[a], index[b]), cmp.Compare(a, b)) })
	}
	for _, i := range r.order {
		if last := len(r.index) - 1; last >= 0 && r.index[last] == index[i] {
			r.value[last] += value[i]
		} else {
			r.index, r.value = append(r.index, index[i]), append(r.value, value[i])
		}
	}
	start := 0
	for _, end := range ends {
		stop, _ := slices.BinarySearch(r.index, end)
		first, second := UnitFactors(r.value[start:stop])
		for ; start < stop; start++ {
			r.value[start] = T(float64(r.value[start]) * first * second)
		}
	}
	return r.index, r.value
}
