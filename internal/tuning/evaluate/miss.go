package evaluate

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

// bandBytes bounds the features that are held at once. If there are more, the rows
// are sketched again for each band of columns, which costs far less than their products.
const bandBytes = 192 << 20

// A comparer finds K̂ − K for one seed after another, in the same memory.
type comparer interface {
	// miss returns a matrix that is valid until the next call.
	miss(seed uint64) (*mat.SymDense, error)
}

func (d *Sample) comparer(p *runner.Process, sketcher int, exact *mat.SymDense) (comparer, error) {
	s := p.Specs[sketcher]
	if int64(len(d.Data))*int64(runner.FeatureFloats(s)) > 1<<33 {
		return nil, fmt.Errorf("%s: %d rows of %d features would take hours to compare: give -sample fewer rows",
			s.Place("output"), len(d.Data), s.Output)
	}
	if s.Precision == spec.Float64 {
		return newBanded[float64](d, p, sketcher, exact, bandBytes/8), nil
	}
	return newBanded[float32](d, p, sketcher, exact, bandBytes/4), nil
}

// banded adds up ZZᵀ a band of columns at a time.
type banded[T runner.Float] struct {
	process  *runner.Process
	sketcher int
	blocks   []*runner.Block[T]

	exact, sum *mat.SymDense
	width      int // of a band
	stride     int // between its rows
	band       []T
}

func newBanded[T runner.Float](d *Sample, p *runner.Process, sketcher int, exact *mat.SymDense, floats int) *banded[T] {
	n, features := len(d.Data), runner.FeatureFloats(p.Specs[sketcher])
	b := &banded[T]{process: p, sketcher: sketcher, exact: exact, sum: mat.NewSymDense(n, nil)}
	b.width = min(features, max(1, floats/n/linalg.Side)*linalg.Side)
	b.stride = b.width + 16 // At a power of two, all rows would compete for a few lines of the cache.
	b.band = make([]T, n*b.stride)
	// A dense matrix is read once for each block, so a block should have a few dozen rows.
	rows := min((1<<23)/features, (1<<21)/b.width)
	for chunk := range slices.Chunk(d.Data, max(1, rows)) {
		block := &runner.Block[T]{Source: d.Source}
		for _, row := range chunk {
			block.Add(row)
		}
		b.blocks = append(b.blocks, block)
	}
	return b
}

func (b *banded[T]) miss(seed uint64) (*mat.SymDense, error) {
	remote, err := runner.Fastest[T](b.process, b.sketcher, seed)
	if err != nil {
		return nil, err
	}
	b.sum.ScaleSym(-1, b.exact)
	features := runner.FeatureFloats(b.process.Specs[b.sketcher])
	for lo := 0; lo < features; lo += b.width {
		width, row := min(b.width, features-lo), 0
		for _, block := range b.blocks {
			z, err := remote.Columns(block, lo, lo+width)
			if err != nil {
				return nil, err
			}
			for columns := range slices.Chunk(z, width) {
				kept := b.band[row*b.stride:][:b.stride]
				clear(kept[copy(kept, columns):])
				row++
			}
		}
		scale, products := shrink(b.band), linalg.NewSymmetric(b.exact.SymmetricDim())
		linalg.AddGram(context.Background(), products, width, linalg.ReaderOf(b.band, b.stride))
		products.AddTo(b.sum, scale*scale)
		runtime.GC() // Otherwise the garbage of the pipe grows as large as all that is in use.
	}
	return b.sum, nil
}

// shrink divides z by a power of two near its largest entry, and returns that power.
// The squares of float32 features could otherwise leave its range.
func shrink[T runner.Float](z []T) float64 {
	var largest float64
	for _, v := range z {
		size := math.Abs(float64(v))
		if size > largest {
			largest = size
		}
	}
	_, exponent := math.Frexp(largest)
	if -16 < exponent && exponent < 16 {
		return 1
	}
	inverse := math.Ldexp(1, -exponent)
	for i, v := range z {
		z[i] = T(float64(v) * inverse)
	}
	return 1 / inverse
}
