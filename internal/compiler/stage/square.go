package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Square is the stage that multiplies x by a small square matrix, whose columns are padded to whole vectors.
type Square struct{ Len, Lanes int }

// Name implements [Stage].
func (Square) Name() string { return "SquareMatrix" }

func (s Square) String() string {
	return "multiplies " + plural(s.Len, "input") + " by a square matrix"
}

// Formula implements [Stage].
func (s Square) Formula() string {
	return fmt.Sprintf("dst[j] = Σₖ matrix[%s + j] × x[k], for j, k < %d", times(s.Gap(), "k"), s.Len)
}

// Gap returns the floats from one column to the next.
func (s Square) Gap() int { return roundUp(s.Len, s.Lanes) }

// Params implements [Stage].
func (s Square) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(s.Len), param.X.Read(s.Len), param.Matrix.Read(s.Len * s.Gap())}
}

func (s Square) emit(e emitter) {
	band := 4 * e.Lanes
	e.sweep("band", s.Len, band, each(band, param.Dst, param.Matrix), func(n int) {
		// Even and odd columns have sums of their own, which hides the latency of a multiply-add.
		sums := make([][2]machine.Vector, ceilDiv(n, e.Lanes))
		for i := range sums {
			sums[i] = [2]machine.Vector{named(e, e.Zero(), "even", i), named(e, e.Zero(), "odd", i)}
		}
		e.sweep("pair", s.Len, 2, strides{param.X: 2, param.Matrix: 2 * s.Gap()}, func(columns int) {
			for k := range columns {
				x := named(e, e.Broadcast(e.at(param.X, k)), "input")
				for i, sum := range sums {
					e.MulAddTo(sum[k], x, e.at(param.Matrix, k*s.Gap()+i*e.Lanes))
				}
			}
		})
		for i, sum := range sums {
			e.storeFirst(n-i*e.Lanes, e.Add(sum[0], sum[1]), param.Dst, i*e.Lanes)
		}
	})
}
