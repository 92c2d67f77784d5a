// Package batches checks a sketcher's calls on many rows: the shares of
// SketchParallel, its cancelling, and the stores of a batch that outgrows the cache.
//
// Those take tens of megabytes and a live context, so they run in the sketcher's
// own process. The runner copies this source into its scratch module, so it uses
// the standard library alone and the language of Go 1.22.
package batches

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"unsafe"
)

// Load says what to try.
type Load struct {
	X    []float64 // a few rows, which the batches repeat
	Rows int       // of the batch that workers share
	// Shared says that so many rows are more than one worker takes at a time.
	Shared  bool
	Workers []int
	// Large asks for a batch beyond the cache. Unless it is to be Whole, it is
	// cancelled after its first rows.
	Large, Whole bool
}

// Cache is the size of features, in bytes, above which a batch bypasses the cache.
const Cache = 32 << 20

type (
	feature interface {
		float32 | float64 | complex64 | complex128
	}
	float interface{ float32 | float64 }
)

type sketcher[F feature, T float] interface {
	Dims() (in, out int)
	SketchBatch(dst []F, x []T) error
	SketchParallel(ctx context.Context, dst []F, x []T, workers int) error
}

// Check requires that each row of a batch gets the features that it has in a small
// one. It returns what it has tried, which is "" if s lacks the methods.
func Check(s any, load Load) (tried string, err error) {
	defer func() {
		fault := recover()
		if fault != nil {
			err = fmt.Errorf("a batch crashed: %v", fault)
		}
	}()
	switch s := s.(type) {
	case sketcher[float32, float32]:
		return check(s, load)
	case sketcher[float64, float64]:
		return check(s, load)
	case sketcher[complex64, float32]:
		return check(s, load)
	case sketcher[complex128, float64]:
		return check(s, load)
	}
	return "", nil
}

type checker[F feature, T float] struct {
	sketcher[F, T]
	Load
	in, out int
	rows    []T // those of X, and a zero one
	want    []F // their features
	filled  int // rows of a batch, after which it is zero
}

// blank marks what no call has written.
const blank = -0x1.23456p99

func check[F feature, T float](s sketcher[F, T], load Load) (string, error) {
	c := checker[F, T]{sketcher: s, Load: load, filled: load.Rows}
	c.in, c.out = s.Dims()
	for _, v := range load.X {
		c.rows = append(c.rows, T(v))
	}
	c.rows = append(c.rows, make([]T, c.in)...)
	c.want = make([]F, len(c.rows)/c.in*c.out)
	err := s.SketchBatch(c.want, c.rows)
	if err != nil {
		return "", err
	}
	x := c.fill(make([]T, c.Rows*c.in))
	err = errors.Join(c.whole(x, c.Workers...), c.refusals(), c.cancelled(x))
	tried := fmt.Sprintf("%d rows, also cancelled", c.Rows)
	if err != nil || !c.Large {
		return tried, err
	}

	// A long input would make this batch gigabytes, so only its first rows are filled.
	size := int(unsafe.Sizeof(T(0)))
	rows := max(c.Rows, Cache/(c.out*int(unsafe.Sizeof(F(0))))+1)
	if c.Whole {
		c.filled = min(rows, max(c.Rows, Cache/(c.in*size)+1))
	}
	memory, release := zeros(int64(rows)*int64(c.in)*int64(size), c.filled*c.in*size)
	if memory == nil {
		return tried + "; no room for a batch past the cache", nil
	}
	defer release()
	x = c.fill(unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), rows*c.in))
	if c.Whole {
		return tried + "; past the cache", c.whole(x, 3)
	}
	return tried + "; the first rows past the cache", c.stopped(x, c.blanks(x))
}

// source returns which of the few rows a row of a batch repeats. The pattern has
// no period, so features that land in another share are seen.
func (c checker[F, T]) source(row int) int {
	last := len(c.rows)/c.in - 1
	if row >= c.filled {
		return last
	}
	return bits.OnesCount(uint(row)) % last
}

func (c checker[F, T]) fill(x []T) []T {
	for row := range c.filled {
		copy(x[row*c.in:][:c.in], c.rows[c.source(row)*c.in:])
	}
	return x
}

// blanks returns room for the features of x, at the start of a cache line.
func (c checker[F, T]) blanks(x []T) []F {
	size := len(x) / c.in * c.out
	dst := make([]F, size+16)
	dst = dst[-uintptr(unsafe.Pointer(&dst[0]))%64/unsafe.Sizeof(dst[0]):][:size]
	erase(dst)
	return dst
}

func erase[F feature](dst []F) {
	for i := range dst {
		dst[i] = blank
	}
}

func written[F feature](z []F) bool {
	return slices.ContainsFunc(z, func(v F) bool { return v != blank })
}

// isNaN works for complex numbers too: only NaN is unequal to itself.
func isNaN[F feature](v F) bool {
	same := v
	return v != same
}

// compare requires that a row has its features.
func (c checker[F, T]) compare(call string, dst []F, row int) error {
	want := c.want[c.source(row)*c.out:]
	for i, v := range dst[row*c.out:][:c.out] {
		switch w := want[i]; {
		case v == w || isNaN(v) && isNaN(w):
		case v == blank:
			return fmt.Errorf("%s leaves row %d of %d unwritten", call, row, len(dst)/c.out)
		default:
			return fmt.Errorf("%s gives %v at %d of row %d of %d, but a small batch gives %v", call, v, i, row, len(dst)/c.out, w)
		}
	}
	return nil
}

// whole tries SketchBatch, and SketchParallel with each number of workers.
func (c checker[F, T]) whole(x []T, workers ...int) error {
	dst := c.blanks(x)
	finished := func(call string, err error) error {
		// The last rows come first, as a worker that was not waited for is still on them.
		for row := len(x)/c.in - 1; row >= 0 && err == nil; row-- {
			err = c.compare(call, dst, row)
		}
		erase(dst)
		return err
	}
	err := finished("SketchBatch", c.SketchBatch(dst, x))
	for i := 0; i < len(workers) && err == nil; i++ {
		err = finished("SketchParallel", c.SketchParallel(context.Background(), dst, x, workers[i]))
	}
	return err
}

// refusals requires that a wrong call is an error, and writes nothing.
func (c checker[F, T]) refusals() error {
	dst, x, ctx := c.blanks(c.rows), c.rows, context.Background()
	shared := make([]F, c.in+c.out)
	erase(shared)
	for _, call := range []struct {
		name string
		err  error
	}{
		{"SketchBatch with a short dst", c.SketchBatch(dst[1:], x)},
		{"SketchBatch with a short x", c.SketchBatch(dst, x[1:])},
		{"SketchBatch with x inside dst", c.SketchBatch(shared[:c.out], unsafe.Slice((*T)(unsafe.Pointer(&shared[0])), c.in))},
		{"SketchParallel with a short dst", c.SketchParallel(ctx, dst[1:], x, 1)},
		{"SketchParallel with -1 workers", c.SketchParallel(ctx, dst, x, -1)},
	} {
		if call.err == nil {
			return fmt.Errorf("%s gives no error", call.name)
		}
	}
	if written(dst) || written(shared) {
		return errors.New("a batch that was refused wrote to dst")
	}
	return nil
}
