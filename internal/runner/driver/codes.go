package driver

import (
	"encoding/binary"
	"errors"
	"unsafe"
)

// encodeBlock returns the codes of a block's rows, end to end.
func (s *server) encodeBlock(entry Entry, r Request) Response {
	b, size := r.Block, entry.InputBytes
	codes := aligned(make([]byte, b.Rows*b.RowBytes)) // Sign bits are written as words.
	share(b.Rows, func(_, lo, hi int) {
		if len(r.Args) == 1 {
			for row := lo; row < hi; row++ {
				entry.Encode(s.sketcher, codes[row*b.RowBytes:][:b.RowBytes], r.Args[0][row*size:][:size])
			}
			return
		}
		x := aligned(make([]byte, size)) // A sketcher encodes only dense rows.
		for row := lo; row < hi; row++ {
			index, value := sparseRow(r, row)
			clear(x)
			for k, i := range elements[int32](index) {
				copy(x[int(i)*b.Float:], value[k*b.Float:][:b.Float])
			}
			entry.Encode(s.sketcher, codes[row*b.RowBytes:][:b.RowBytes], x)
		}
	})
	return Response{Args: [][]byte{codes}}
}

// ToLittleEndian puts the bytes of each word in that order.
func ToLittleEndian(words []uint64) {
	for i, word := range words {
		binary.LittleEndian.PutUint64((*[8]byte)(unsafe.Pointer(&words[i]))[:], word)
	}
}

// search takes codes and dense queries, and runs the queries on all cores. It returns
// Neighbours rows for each query, as int32, and their distances. A row is −1 if there is none.
func (s *server) search(entry Entry, r Request) Response {
	codes, queries, size, k := r.Args[0], r.Args[1], entry.InputBytes, r.Neighbours
	n := len(queries) / size
	rows, distances, errs := aligned(make([]byte, 4*n*k)), aligned(make([]byte, 4*n*k)), make([]error, n)
	share(n, func(_, lo, hi int) {
		nearest := make([]int, k)
		for q := lo; q < hi; q++ {
			var found int
			found, errs[q] = entry.Nearest(s.sketcher, nearest, elements[float32](distances)[q*k:][:k], codes, queries[q*size:][:size])
			for i, row := range nearest {
				if i >= found {
					row = -1
				}
				elements[int32](rows)[q*k+i] = int32(row)
			}
		}
	})
	err := errors.Join(errs...)
	if err != nil {
		return Response{Err: err.Error()}
	}
	return Response{Args: [][]byte{rows, distances}}
}
