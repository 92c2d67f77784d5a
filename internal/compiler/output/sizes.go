package output

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/batches"
)

// The methods of this file size the generated tests: large enough to take every
// path, and small enough to take a moment.

// Slow reports whether a row takes a millisecond or so.
func (k *sketcher) Slow() bool { return k.rowWork()+int64(k.craft) > 1<<19 }

// Shares returns the rows of so many shares of a worker.
func (k *sketcher) Shares(n int) int { return n * k.Share() }

// ManyRows returns the rows of several shares and a part of another.
func (k *sketcher) ManyRows() int {
	slow := k.matrix || k.Tree.Parts() != nil || k.Slow()
	if slow {
		return k.Shares(2) + (k.Share()+1)/2
	}
	return k.Shares(12) + (k.Share()+1)/2
}

// LargeRows returns the rows of the smallest batch that bypasses the cache, or 0 if
// that would be slow or take much memory.
func (k *sketcher) LargeRows() int {
	rows := int64(batches.Cache/(k.Portable.Output.Len*k.Float.Size()) + 1)
	work := k.rowWork() + int64(max(1, k.polynomial().Degree))*int64(k.craft)
	if rows*work > 1<<29 || rows*int64(k.InputDim()) > 1<<26 {
		return 0
	}
	return int(rows)
}

// Padding returns how many entries make a sparse row long. Hashing changes its way
// after about √(inputs × buckets) of them.
func (k *sketcher) Padding() int {
	m := float64(k.Output)
	return int(min(1<<22, 2*math.Sqrt(float64(k.InputDim())*m)+64*m))
}
