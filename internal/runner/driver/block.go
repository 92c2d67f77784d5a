package driver

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"unsafe"
)

// Block asks for the features of many rows, on all cores. The request's arguments
// are the dense rows; or the indices, the values, and where each row ends in them.
type Block struct {
	Rows     int
	Float    int // bytes
	RowBytes int // of features, of scores or of a code
	// Codes asks for the code or the sign bits of each row, in place of its features. They are always returned.
	Codes bool
	// Targets, unless it is 0, asks for that many scores of the model for each row, in place of its features.
	Targets int
	// From and To, unless To is 0, are the bytes of each row's features to return.
	From, To int
	// File, if set, takes the features at Offset. That spares a large output the pipe.
	File   string
	Offset int64
	// Shared, if set, is a file that the parent has mapped. The features are left in it.
	Shared string
}

// A mapping is the file of [Block.Shared] that was last used.
type mapping struct {
	path    string
	memory  []byte
	release func()
}

// room returns memory for the features of a block.
func (s *server) room(b Block) (features []byte, err error) {
	size := b.Rows * b.RowBytes
	if b.Shared == "" {
		if len(s.features) < size {
			s.features = make([]byte, size)
		}
		return s.features[:size], nil
	}
	if m := &s.shared; m.path != b.Shared {
		if m.release != nil {
			m.release()
		}
		if m.memory, m.release, err = Map(b.Shared); err != nil {
			return nil, err
		}
		m.path = b.Shared
	}
	return s.shared.memory[:size], nil
}

// sketchBlock returns the features, or in Numbers the first row that has one that is not finite.
func (s *server) sketchBlock(entry Entry, r Request) Response {
	b := r.Block
	features, err := s.room(b)
	if err != nil {
		return Response{Err: err.Error()}
	}
	var file *os.File
	if b.File != "" {
		if file, err = os.OpenFile(b.File, os.O_WRONLY, 0); err != nil {
			return Response{Err: err.Error()}
		}
		reserve(file, b.Offset, int64(len(features)))
	}

	bad, errs := make([]int, workersFor(b.Rows)), make([]error, workersFor(b.Rows))
	share(b.Rows, func(w, lo, hi int) {
		dst := features[lo*b.RowBytes : hi*b.RowBytes]
		if b.Targets > 0 {
			predictRows(entry, s.sketcher, r, dst, lo, hi)
		} else {
			sketchRows(entry, s.sketcher, r, dst, lo, hi)
		}
		if bad[w] = firstNotFinite(dst, b.Float); bad[w] >= 0 {
			bad[w] = lo + bad[w]/b.RowBytes
		} else if file != nil {
			_, errs[w] = file.WriteAt(dst, b.Offset+int64(lo*b.RowBytes))
		}
	})
	if file != nil {
		errs, features = append(errs, file.Close()), nil
	}
	for _, row := range bad {
		if row >= 0 {
			return Response{Numbers: []float64{float64(row)}}
		}
	}
	for _, err := range errs {
		if err != nil {
			return Response{Err: fmt.Sprint(errors.Unwrap(err))}
		}
	}
	if b.Shared != "" {
		features = nil
	}
	if b.To > 0 {
		kept := features[:0]
		for row := range b.Rows {
			kept = append(kept, features[row*b.RowBytes:][b.From:b.To]...)
		}
		features = kept
	}
	return Response{Args: [][]byte{features}}
}

func workersFor(rows int) int { return min(runtime.GOMAXPROCS(0), rows) }

// share gives each worker its part of the rows, and waits for all.
func share(rows int, work func(worker, lo, hi int)) {
	workers := workersFor(rows)
	var wg sync.WaitGroup
	for w := range workers {
		wg.Add(1)
		go func() {
			defer wg.Done()
			work(w, w*rows/workers, (w+1)*rows/workers)
		}()
	}
	wg.Wait()
}

// sparseRow returns the memory of the indices and of the values of one row.
func sparseRow(r Request, row int) (index, value []byte) {
	ends := elements[int32](r.Args[2])
	start, end := 0, int(ends[row])
	if row > 0 {
		start = int(ends[row-1])
	}
	return r.Args[0][4*start : 4*end], r.Args[1][r.Block.Float*start : r.Block.Float*end]
}

func sketchRows(entry Entry, sketcher any, r Request, dst []byte, lo, hi int) {
	b := r.Block
	if len(r.Args) == 1 {
		size := len(r.Args[0]) / b.Rows
		entry.Repeat(sketcher, 1, [][]byte{dst, r.Args[0][lo*size : hi*size]})
		return
	}
	for row := lo; row < hi; row++ {
		index, value := sparseRow(r, row)
		entry.Repeat(sketcher, 1, [][]byte{dst[(row-lo)*b.RowBytes:], index, value})
	}
}

func predictRows(entry Entry, sketcher any, r Request, dst []byte, lo, hi int) {
	dense, size := len(r.Args) == 1, len(r.Args[0])/r.Block.Rows
	for row := lo; row < hi; row++ {
		var index, value []byte
		if dense {
			value = r.Args[0][row*size:][:size]
		} else {
			index, value = sparseRow(r, row)
		}
		entry.Predict(sketcher, dst[(row-lo)*r.Block.RowBytes:], index, value, dense)
	}
}

// firstNotFinite returns the offset of the first NaN or Inf, or -1.
// Adding 1 to an exponent of all ones carries into the sign bit.
func firstNotFinite(memory []byte, float int) int {
	exponents, ones, signs := uint64(0x7ff<<52), uint64(1<<52), uint64(1<<63)
	if float == 4 {
		exponents, ones, signs = 0x7f800000_7f800000, 0x00800000_00800000, 0x80000000_80000000
	}
	var carries uint64
	for _, word := range elements[uint64](memory) {
		carries |= word&exponents + ones
	}
	from := len(memory) &^ 7 // An odd float32 is left.
	if carries&signs != 0 {
		from = 0
	}
	for at := from; at < len(memory); at += float {
		if v := element(memory[at:], float); v-v != 0 {
			return at
		}
	}
	return -1
}

func element(memory []byte, float int) float64 {
	if float == 4 {
		return float64(elements[float32](memory)[0])
	}
	return elements[float64](memory)[0]
}

func elements[T any](memory []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/int(unsafe.Sizeof(*new(T))))
}
