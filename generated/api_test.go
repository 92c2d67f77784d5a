package generated_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sketchgen/sketchgen/generated"
)

const in, out = generated.TabularInputDim, generated.TabularOutputDim

func Example() {
	s := generated.NewTabular()
	x, y := [in]float32{0.5, 0.1, -0.2}, [in]float32{0.4, 0.3, 0.1}
	var zx, zy [out]float32
	s.Sketch(&zx, &x)
	s.Sketch(&zy, &y)

	var estimate float32
	for i := range zx {
		estimate += zx[i] * zy[i]
	}
	fmt.Printf("estimate %.2f, kernel %.2f\n", estimate, s.Kernel(&x, &y))
	// Output: estimate 2.43, kernel 2.14
}

func rows(n int) []float32 {
	x := make([]float32, n*in)
	for i := range x {
		x[i] = float32(i%17-8) / 32
	}
	return x
}

func TestErrorsNameBothNumbers(t *testing.T) {
	s, x := generated.NewTabular(), rows(3)
	dst := slices.Repeat([]float32{7}, 3*out)
	z := (*[out]float32)(dst)
	for want, err := range map[string]error{
		"x has length 83, which is not a whole number of rows of 28": s.SketchBatch(dst, x[1:]),
		"dst has length 768, but needs 512":                          s.SketchBatch(dst, x[in:]),
		"dst has length 767, but needs 768":                          s.SketchParallel(t.Context(), dst[1:], x, 2),
		"dst and x overlap":                                          s.SketchBatch(z[:], dst[out-1:][:in]),
		"workers is -1":                                              s.SketchParallel(t.Context(), dst, x, -1),
		"index has 2 entries, but value has 1":                       s.SketchSparse(z, []int32{0, 1}, x[:1]),
		"index[1] is 28, but the input has length 28":                s.SketchSparse(z, []int32{0, 28}, x[:2]),
		"index[0] is -5, but the input has length 28":                s.SketchSparse(z, []int32{-5}, x[:1]),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if slices.ContainsFunc(dst, func(v float32) bool { return v != 7 }) {
		t.Error("a refused call wrote to dst")
	}
	if err := errors.Join(s.SketchBatch(nil, nil), s.SketchParallel(t.Context(), nil, nil, 0), s.SketchBatch(z[:], dst[out:][:in])); err != nil {
		t.Errorf("no rows, and slices that only touch, are valid: %v", err)
	}
}

func TestSketchMayOverwriteItsInput(t *testing.T) {
	s, x := generated.NewTabular(), rows(1)
	var want, got [out]float32
	s.Sketch(&want, (*[in]float32)(x))
	copy(got[:], x)
	if s.Sketch(&got, (*[in]float32)(got[:])); got != want {
		t.Error("the features differ")
	}
}

func TestCallersArraysStayOnTheStack(t *testing.T) {
	s := generated.NewTabular()
	if n := testing.AllocsPerRun(100, func() {
		var x [in]float32
		var z [out]float32
		s.Sketch(&z, &x)
		if err := s.SketchBatch(z[:], x[:]); err != nil {
			t.Fatal(err)
		}
	}); n != 0 {
		t.Errorf("%v allocations a call", n)
	}
}

func TestOneSketcherOnManyGoroutines(t *testing.T) {
	const count = 1001
	s, x, want := generated.NewTabular(), rows(count), make([]float32, count*out)
	if err := s.SketchBatch(want, x); err != nil {
		t.Fatal(err)
	}
	var wg sync.WaitGroup
	for _, workers := range []int{0, 1, 2, 7, 1 << 30} {
		wg.Go(func() {
			got := make([]float32, len(want))
			if err := s.SketchParallel(t.Context(), got, x, workers); err != nil || !slices.Equal(got, want) {
				t.Errorf("%d workers give other features, or the error %v", workers, err)
			}
		})
	}
	wg.Wait()
}

// fuse is a context that ends after it has been asked a number of times.
type fuse struct {
	context.Context
	left atomic.Int32
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelling(t *testing.T) {
	const count = 5000
	s, x := generated.NewTabular(), rows(count)
	for _, asks := range []int32{0, 3} {
		ctx, dst := &fuse{Context: t.Context()}, make([]float32, count*out)
		ctx.left.Store(asks)
		err := s.SketchParallel(ctx, dst, x, 2)
		if started, finished := dst[0] != 0, dst[len(dst)-1] != 0; !errors.Is(err, context.Canceled) || started != (asks > 0) || finished {
			t.Errorf("cancelled at ask %d: error %v, first row written %v, last row written %v", asks, err, started, finished)
		}
	}
}

func ExampleAngles_EstimateBits() {
	s := generated.NewAngles()
	x, y := [generated.AnglesInputDim]float32{1, 0}, [generated.AnglesInputDim]float32{1, 1}
	var a, b [generated.AnglesWords]uint64
	s.SketchBits(&a, &x)
	s.SketchBits(&b, &y)
	fmt.Printf("estimate %.1f, kernel %.1f\n", s.EstimateBits(&a, &b), s.Kernel(&x, &y))
	// Output: estimate 0.5, kernel 0.5
}

// A matrix product takes rows in tiles and blocks, so try counts around both.
func TestEveryBatchSizeGivesTheSameRows(t *testing.T) {
	const in, out, most = generated.FourierInputDim, generated.FourierOutputDim, 290
	s, x, want := generated.NewFourier(), rows(5 * most)[:most*in], make([]float32, most*out)
	for r := range most {
		s.Sketch((*[out]float32)(want[r*out:]), (*[in]float32)(x[r*in:]))
	}
	for _, n := range []int{3, 4, 5, 6, 7, 11, 12, 13, 25, 264, 265, 269, 276, most} {
		got := make([]float32, n*out)
		if err := s.SketchBatch(got, x[:n*in]); err != nil || !slices.Equal(got, want[:n*out]) {
			t.Errorf("a batch of %d rows differs, or has the error %v", n, err)
		}
	}
}

// If assembly held up the collector, its first cycle would outlast the batch.
func TestCollectorRunsDuringABatch(t *testing.T) {
	s := generated.NewFourier()
	in, out := s.Dims()
	if testing.Short() || s.Backend() == "go" {
		t.Skip("is for assembly at full speed")
	}
	x, dst := make([]float32, 20000*in), make([]float32, 20000*out)
	// An emulator would take minutes over that many rows, so it gets what it can do in a few seconds.
	count := 0
	for start := time.Now(); count < 20000 && time.Since(start) < 3*time.Second; count += 100 {
		if err := s.SketchBatch(dst[:100*out], x[:100*in]); err != nil {
			t.Fatal(err)
		}
	}
	x, dst = x[:count*in], dst[:count*out]
	started, done := make(chan struct{}), make(chan error, 1)
	go func() {
		close(started)
		done <- s.SketchBatch(dst, x)
	}()
	cycles := 0
	for <-started; len(done) == 0; cycles++ {
		runtime.GC()
	}
	if err := <-done; err != nil || cycles < 3 {
		t.Errorf("%d collections ended during the batch, with the error %v", cycles, err)
	}
}

// A batch beyond the cache is written by other instructions, unless it is unaligned.
func TestLargeBatchGivesTheSameRows(t *testing.T) {
	const count = 33000
	s, x, want := generated.NewTabular(), rows(count), make([]float32, count*out)
	for r := range count {
		s.Sketch((*[out]float32)(want[r*out:]), (*[in]float32)(x[r*in:]))
	}
	for offset := range 2 {
		one, two := make([]float32, len(want)+offset)[offset:], make([]float32, len(want)+offset)[offset:]
		if err := errors.Join(s.SketchBatch(one, x), s.SketchParallel(t.Context(), two, x, 2)); err != nil || !slices.Equal(one, want) || !slices.Equal(two, want) {
			t.Errorf("at offset %d, the features differ, or there is the error %v", offset, err)
		}
	}
}
